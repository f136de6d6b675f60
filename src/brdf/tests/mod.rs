//! Expected values are worked out by hand, or by the same formula in Rust.

mod errors;
mod language;
mod library;
pub mod measured;
mod sampling;

use glam::{Vec2, Vec3, vec3};

use super::{Directions, FileModel};
use crate::scene::Material;

/// N·L is 0.8, N·V is 0.6, and L·V is 0.48.
const AT: Directions =
    Directions { l: vec3(0.6, 0.0, 0.8), v: vec3(0.0, 0.8, 0.6), n: Vec3::Z, x: Vec3::X, y: Vec3::Y };

#[track_caller]
fn parse(name: &str, code: &str) -> FileModel {
    FileModel::parse(code.as_bytes(), name).unwrap_or_else(|error| panic!("{}\nin {code}", error.report()))
}

fn value(model: &FileModel) -> Vec3 {
    model.evaluate(&model.values(&Material::DEFAULT), &AT)
}

fn shade(body: &str) -> String {
    format!("vec3 shade(vec3 L, vec3 V, vec3 N) {{\n{body}\n}}\n")
}

fn polar(theta: f32, phi: f32) -> Vec3 {
    (Vec2::from_angle(phi) * theta.sin()).extend(theta.cos())
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, what: &str) {
    assert!(found.abs_diff_eq(expected, 2e-4 * expected.abs().max_element() + 1e-6), "{found}, not {expected}: {what}");
}
