//! The inspector's rows for what model files bring: metal, coverage and maps.

use super::*;
use crate::scene::{AlphaMode, Wrap};

const BALL: &str = r#"(version: 1, materials: {"m": ()}, objects: [(name: "Ball", shape: Sphere(), material: "m")])"#;

#[test]
fn metal_coverage_and_thin_glass_are_edited() {
    let mut user = User::new(BALL);
    user.click("Ball");
    user.fill("Metallic", "0.75");
    user.fill("Opacity", "0.5");
    user.choose(&["Unlit", "Mirror and glass"]);
    user.fill("Transmission", "1");
    user.click("Thin-walled");
    let material = &user.stage().instances[0].material.parameters;
    assert!(material.metallic == 0.75 && material.opacity == 0.5 && material.unlit && material.thin_walled);
}

#[test]
fn an_alpha_map_brings_its_own_rows() {
    let mut user = User::new(BALL);
    user.choose(&["Ball", "Textures", "Alpha map", "Checker"]);
    user.fill("Cut-off", "0.25");
    user.choose(&[
        "Invert",
        "Alpha mode",
        "Blend",
        "Placement and filter",
        "Wrap along V",
        "Clamp",
        "UV set",
        "Second",
    ]);
    user.fill("Turn", "30");
    let material = user.scene().materials["m"].clone();
    let map = material.alpha_map.unwrap();
    assert_eq!((material.alpha_cutoff, material.alpha_mode), (0.25, AlphaMode::Blend));
    assert_eq!((map.invert, map.wrap_v, map.uv_set, map.rotation), (true, Some(Wrap::Clamp), 1, 30.0));
}

#[test]
fn a_new_emissive_map_glows_at_once() {
    let mut user = User::new(BALL);
    user.choose(&["Ball", "Textures"]);
    assert!(!user.text().contains("Emissive map"));
    user.choose(&["More maps", "Emissive map", "Checker"]);
    let material = &user.scene().materials["m"];
    assert!(material.emissive_map.is_some() && material.emissive == Vec3::ONE);
}

#[test]
fn a_dropped_scan_joins_the_scene() {
    let mut user = User::new(BALL);
    let facet =
        "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid";
    std::fs::write(user.path("PART.STL"), facet).unwrap();
    user.drop_file("PART.STL");
    user.wait(|user| user.scene().objects.len() == 2);
    assert_eq!(user.scene().objects[1].name, "PART");
}

#[test]
fn a_medium_is_edited_as_a_colour_and_a_distance_or_as_coefficients() {
    let mut user = User::new(BALL);
    user.choose(&["Ball", "Mirror and glass"]);
    user.fill("Transmission", "1");
    user.choose(&["Inside", "Tinted"]);
    let tint = (-user.scene().materials["m"].absorption).exp();
    user.fill("Distance", "4");
    assert!(tint.x < 0.9 && (-4.0 * user.scene().materials["m"].absorption).exp().abs_diff_eq(tint, 1e-5));
    user.choose(&["Inside", "Cloudy"]);
    user.fill("Distance", "0.25");
    let material = user.scene().materials["m"].clone();
    assert!((material.absorption + material.scattering).abs_diff_eq(Vec3::splat(4.0), 1e-4));
    user.fill("Scattering", "9");
    assert_eq!(user.scene().materials["m"].scattering, material.scattering.with_x(9.0));
}

#[test]
fn a_new_path_pane_has_caustics_and_an_old_one_has_none() {
    let mut user = User::new("(version: 1, views: [(), (renderer: Path, samples: 1)])");
    user.choose(&["Renderer of pane 1", crate::scene::Choice::label(crate::scene::Renderer::Path)]);
    assert_eq!(user.scene().views.iter().map(|view| view.caustics).collect::<Vec<_>>(), [true, false]);
}
