//! The lessons on writing models: what a student types in each step, and what the step promises.

use glam::{Vec3, vec3};

use super::shot::{SIDE, Shot, area, gap, mean, peak};
use crate::analysis::directions::polar;
use crate::analysis::physics::{self, Specimen};
use crate::brdf::{Directions, ModelFiles};
use crate::editor::tests::User;

/// Makes the change that the step asks for, to the code as it stands.
pub fn solve(user: &mut User) {
    const HIGHLIGHT: &str = "vec3 R = 2.0 * dot(N, L) * N - L;
    color += material.specular * pow(max(dot(R, V), 0.0), material.shininess);
    return color;";
    let scene = user.scene();
    let path = scene.views[0].lighting.path().unwrap().as_str();
    let code = &scene.code[path];
    let (old, new) = match path {
        "first.glsl" => ("reflect(L", "reflect(-L"),
        "second.glsl" => ("(L + V) / 2.0", "normalize(L + V)"),
        "third.glsl" => ("dot(R, V)", "max(dot(R, V), 0.0)"),
        "fourth.glsl" => ("diffuse;", "diffuse / PI;"),
        _ if code.contains("diffuse;") => ("diffuse;", "diffuse * dot(N, L);"),
        _ if code.contains("vec3 R") => ("dot(R, V)", "dot(N, normalize(L + V))"),
        _ => ("return color;", HIGHLIGHT),
    };
    user.wait_for_text("Does not match");
    user.write_code(&code.replace(old, new));
}

/// How far the student's pane is from the reference.
fn error(shot: &Shot) -> f32 {
    gap(&shot.object(0, 0), &shot.object(1, 0))
}

fn is_mended(before: &Shot, after: &Shot) -> bool {
    error(before) > 3e-3 && error(after) < 1e-4
}

pub fn write_phong(step: usize, a: &Shot, b: &Shot) -> bool {
    is_mended(a, b) && (step != 3 || area(&b.object(0, 0)) > 2 * area(&a.object(0, 0)))
}

pub fn find_the_bug(step: usize, a: &Shot, b: &Shot) -> bool {
    let (wrong, right) = (a.object(0, 0), b.object(0, 0));
    is_mended(a, b)
        && match step {
            1 | 2 => peak(&wrong).y < 0.3 * peak(&right).y,
            3 => wrong.iter().any(|pixel| pixel.z > 1.0 && pixel.y < 1.0),
            _ => mean(&wrong).x > 2.0 * mean(&right).x,
        }
}

/// The highlight's height over its width.
fn stretch(shot: &Shot) -> f32 {
    let pixels = shot.pane(0).pixels;
    let half = 0.5 * peak(&pixels).y;
    let bright = || (0..SIDE * SIDE).filter(|&at| pixels[at as usize].y > half);
    let extent = |of: fn(u32) -> u32| (bright().map(of).max().unwrap() - bright().map(of).min().unwrap() + 1) as f32;
    extent(|at| at / SIDE) / extent(|at| at % SIDE)
}

pub fn anisotropy(step: usize, a: &Shot, b: &Shot) -> bool {
    let is_round = |shot| (stretch(shot) - 1.0).abs() < 0.2;
    match step {
        1 => is_round(a) && stretch(b) > 3.0 && peak(&b.pane(0).pixels).y < 0.5 * peak(&a.pane(0).pixels).y,
        2 => stretch(a) > 3.0 && stretch(b) < 0.4,
        3 => stretch(a) > 3.0 && is_round(b),
        _ => a.scene == b.scene,
    }
}

pub fn rough_diffuse(step: usize, a: &Shot, b: &Shot) -> bool {
    let rough = |shot: &Shot| {
        Specimen::new(&shot.scene.views[1], None, shot.scene.material("dust"), &ModelFiles::default()).unwrap()
    };
    let seen_from = |shot, azimuth| {
        let Specimen { model, values } = rough(shot);
        model.evaluate(&values, &Directions::local(polar(45.0, 180.0), polar(60.0, azimuth))).x
    };
    let albedo = |shot| {
        let Specimen { model, values } = rough(shot);
        physics::examine(&model, &physics::white_materials(&model, &values)).furnace[0].1[0].color.x
    };
    let gain = |point| b.color(1, point).x / b.color(0, point).x;
    match step {
        1 => error(a) < 1e-5 && gain(Vec3::Z) < 0.75 && gain(vec3(0.96, 0.0, 0.28)) > 1.5,
        2 => mean(&b.object(1, 0)).x < 0.75 * mean(&b.object(0, 0)).x,
        3 => (seen_from(a, 180.0) - seen_from(a, 0.0)).abs() < 1e-5 && seen_from(b, 180.0) > 1.4 * seen_from(b, 0.0),
        _ => albedo(a) < 0.75 && albedo(b) > 0.97,
    }
}
