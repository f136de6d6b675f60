//! The path tracer.

use std::f32::consts::PI;

use super::*;

#[test]
fn what_absorbs_nothing_vanishes_in_a_white_furnace() {
    for material in
        ["", "reflection: 1", "transmission: 1", "reflection: 0.3, transmission: 0.4", "transmission: 1, abbe: 9"]
    {
        let stage = stage(&format!(
            r#"background: (1, 1, 1), camera: (position: (0, 1, 3)),
            materials: {{"m": (diffuse: (1, 1, 1), specular_weight: 0, {material})}},
            objects: [(shape: Sphere(), material: "m"), (shape: Cube(size: (4, 1, 4)), material: "m", position: (0, -1.6, 0))]"#
        ));
        assert_near(mean(&render(&stage, &path(128, 256), 12)), 1.0, 0.01);
    }
}

#[test]
fn a_glowing_room_sums_its_bounces() {
    for shape in ["Sphere(radius: 4)", "Cube(size: (8, 6, 7))"] {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{"m": (emissive: (1, 1, 1), diffuse: (0.5, 0.5, 0.5), specular_weight: 0)}},
            objects: [(shape: {shape}, material: "m", scale: (1, 0.8, -1.5), rotation: (10, 20, 30))]"#
        ));
        assert_near(mean(&render(&stage, &path(1024, 3), 4)), 1.875, 0.005);
    }
}

#[test]
fn extended_lights_give_their_form_factors() {
    // A 2 by 2 square, 3 above: four times the form factor of a rectangle over its corner.
    let side = 1.0 / 10_f32.sqrt();
    let square = 4.0 / PI * side * side.atan();
    let glowing = |what: &str| format!(r#"({what}, material: "glow", position: (0, 3, 0))"#);
    for (object, light, want) in [
        (String::new(), "(kind: Area(size: (2, 2)), position: (0, 3, 0), intensity: 4)", PI * square),
        (String::new(), "(kind: Area(), position: (0, 3, 0), direction: (0, 1, 0))", 0.0),
        (glowing("shape: Plane(size: (2, 2))"), "", 5.0 * square),
        (glowing("shape: Sphere(radius: 0.6)"), "", 5.0 * 0.04),
    ] {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}, "glow": (emissive: (5, 5, 5))}}, lights: [{light}],
            objects: [(shape: Plane(), material: "grey"), {object}]"#
        ));
        assert_near(mean(&render(&stage, &path(256, 1), 4)), 0.5 * want, 0.005);
    }
}

#[test]
fn glass_reflects_its_fresnel_share() {
    let stage = stage(&format!(
        r#"{PINPOINT}, materials: {{"glass": (transmission: 1), "glow": (emissive: (1, 1, 1), diffuse: (0, 0, 0), specular_weight: 0)}},
        objects: [(shape: Cube(), material: "glass"), (shape: Plane(), material: "glow", position: (0, 3, 0))]"#
    ));
    // Both faces of a slab, head on: 2R / (1 + R), with R = 4%.
    assert_near(mean(&render(&stage, &path(4096, 16), 4)), 0.08 / 1.04, 0.02);
}

#[test]
fn blue_bends_more_than_red() {
    // Seen at 45° through a water line, a emissive floor ends where the middle of the spectrum lands.
    let through = |abbe: f32| {
        let stage = stage(&format!(
            r#"camera: (position: (-1, 1, 0), projection: Orthographic(height: 0.001)),
            materials: {{"glass": (transmission: 1, abbe: {abbe}), "glow": (emissive: (1, 1, 1), diffuse: (0, 0, 0))}},
            objects: [(shape: Plane(), material: "glass"), (shape: Plane(), material: "glow", position: (-4.475, -1, 0))]"#
        ));
        mean(&render(&stage, &path(256, 1), 2))
    };
    assert_eq!(through(0.0), Vec3::ZERO);
    let split = through(5.0);
    assert!(split.z > 0.35 && split.x < 0.01, "{split}");
}

#[test]
fn a_lens_blurs_all_but_its_focus() {
    for (focus, want) in [(2.0, 1.0), (1.0, 0.25)] {
        // Focused halfway, the lens's disc falls on the floor at its own size, four times the square's area.
        let stage = stage(&format!(
            r#"camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Perspective(fov_y: 1), aperture: {}, focus_distance: {focus}),
            materials: {{"m": (emissive: (1, 1, 1))}}, objects: [(shape: Plane(size: (1, 1)), material: "m")]"#,
            (4.0 / PI).sqrt()
        ));
        assert_near(mean(&render(&stage, &path(1024, 1), 2)), want, 0.02);
    }
}
