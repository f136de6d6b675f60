//! Many lights, environments, and rays that travel alone.

use super::*;
use crate::scene::Lighting;

#[test]
fn choosing_among_many_lights_gives_their_sum() {
    let kinds = ["Point", "Spot(angle: 70)", "Area(size: (0.01, 0.01))", "Point", "Directional"];
    let falloffs = ["(0, 0, 1)", "(1, 0, 0)", "(1, 0.5, 0)"];
    for count in [5, 37, 200] {
        let light = |i: usize| {
            let [x, y, z, power] = [1.0, 2.3, 3.7, 5.1].map(|rate| (rate * i as f32).sin());
            let (kind, falloff, position) = (kinds[i % 5], falloffs[i % 3], (4.0 * x, 2.0 + 3.0 * y, 4.0 * z));
            format!("(kind: {kind}, position: {position:?}, attenuation: {falloff}, intensity: {}),", power * power)
        };
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}}}, objects: [(shape: Plane(), material: "grey")], lights: [{}]"#,
            (0..count).map(light).collect::<String>()
        ));
        assert_near(mean(&render(&stage, &path(512, 1), 4)), mean(&render(&stage, &ray(1), 1)).x, 0.005);
    }
}

#[test]
fn single_rays_meet_what_packets_meet() {
    // Reflected rays travel as packets in the ray tracer, and alone in the path tracer.
    let shapes = ["Torus(segments: 24)", "Sphere()", "Cube()", "Cone(segments: 30)"];
    for count in [4, 60] {
        let object = |i: usize| {
            let [x, y, z, turn] = [1.0, 2.3, 3.7, 5.1].map(|rate| (rate * i as f32).sin());
            let (position, rotation) = ((2.0 * x, 8.0 + 2.0 * y, 2.0 * z), (180.0 * turn, 90.0 * x, 0));
            format!(
                r#"(shape: {}, material: "{}", position: {position:?}, rotation: {rotation:?}),"#,
                shapes[i % 4],
                i % 3
            )
        };
        let unlit = |(name, color)| format!(r#""{name}": (unlit: true, diffuse: {color}),"#);
        let stage = stage(&format!(
            r#"camera: (position: (0, 1, 0), up: (0, 0, -1), projection: Orthographic(height: 6)), ambient: (0, 0, 0),
            materials: {{"mirror": (reflection: 1), {}}}, objects: [(shape: Plane(), material: "mirror"), {}]"#,
            ["(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)"].into_iter().enumerate().map(unlit).collect::<String>(),
            (0..count).map(object).collect::<String>()
        ));
        let want = render(&stage, &ray(64), 24);
        assert!(mean(&want).min_element() > 0.01);
        assert_eq!(share_unlike(&render(&stage, &path(64, 1), 24), &want, 0.12), 0.0);
    }
}

#[test]
fn both_tracers_shadow_an_environment_alike() {
    for sky in ["sky", "studio"] {
        let stage = stage(&format!(
            r#"environment: (path: "builtin:{sky}", rotation: 40), ambient: (0, 0, 0),
            camera: (position: (0, 0.5, 0), up: (0, 0, -1), projection: Orthographic(height: 6)),
            objects: [(shape: Plane()), (shape: Sphere(radius: 1.2), position: (0, 1.8, 0))]"#
        ));
        let whitted = View { lighting: Lighting::CookTorrance, ..ray(4) };
        let (want, open) = (mean(&render(&stage, &path(256, 1), 16)), View { shadows: false, ..whitted.clone() });
        let got = mean(&render(&stage, &whitted, 16));
        assert!((got / want - 1.0).abs().max_element() < 0.03, "{sky}: {got}, {want}");
        assert!(mean(&render(&stage, &open, 16)).x > 1.05 * got.x);
    }
}

#[test]
fn a_path_under_the_sun_finds_the_integral_with_no_fireflies() {
    let stage = stage(&format!(
        r#"{PINPOINT}, environment: (path: "builtin:sky"), materials: {{{GREY}}}, objects: [(shape: Plane(), material: "grey")]"#
    ));
    // The sum over the map's own texels, with the cosine.
    let map = &stage.environment.as_ref().unwrap().map.levels()[0];
    let row = |y: u32| {
        let cos = (std::f32::consts::PI * (y as f32 + 0.5) / map.size.y as f32).cos();
        map.row(y).iter().sum::<Vec3>() * map.solid_angle(y) * cos.max(0.0)
    };
    let want = 0.5 * (0..map.size.y).map(row).sum::<Vec3>() / std::f32::consts::PI;
    let picture = render(&stage, &path(64, 1), 16);
    assert!((mean(&picture) / want - 1.0).abs().max_element() < 0.01, "{}, {want}", mean(&picture));
    assert!(picture.pixels.iter().all(|pixel| (*pixel / want).max_element() < 1.25));
}
