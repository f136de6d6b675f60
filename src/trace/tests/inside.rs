//! Media, nested glass and caustics.

use std::f32::consts::PI;

use super::*;

/// A surface that gives off 1 and reflects nothing.
const GLOW: &str =
    r#""glow": (emissive: (1, 1, 1), ambient: (0, 0, 0), diffuse: (0, 0, 0), specular: (0, 0, 0), specular_weight: 0)"#;

fn with_caustics(samples: u32, depth: u32) -> View {
    View { caustics: true, ..path(samples, depth) }
}

#[test]
fn absorption_follows_beer_and_lambert() {
    let stage = stage(&format!(
        r#"{PINPOINT}, materials: {{{GLOW}, "m": (transmission: 1, ior: 1, absorption: (0, 0.5, 2))}},
        objects: [(shape: Plane(), material: "glow"), (shape: Cube(size: (1, 0.8, 1)), material: "m", position: (0, 1, 0))]"#
    ));
    let want = (-0.8 * Vec3::new(0.0, 0.5, 2.0)).exp();
    for stage in [stage.clone(), triangulated(stage)] {
        for view in [ray(1), path(4, 8)] {
            assert!(mean(&render(&stage, &view, 2)).abs_diff_eq(want, 1e-4), "{:?}", view.renderer);
        }
        let RayTree { rays, .. } = Tracer::default().ray_tree(&stage, &ray(1), UVec2::ONE, UVec2::ZERO);
        assert_eq!(rays.iter().map(|ray| ray.medium).collect::<Vec<_>>(), [None, Some(1), None]);
        assert!(rays[1].transmittance.abs_diff_eq(want, 1e-4));
    }
}

#[test]
fn coloured_glass_casts_a_coloured_shadow() {
    let stage = stage(&format!(
        r#"{PINPOINT}, materials: {{{GREY}, "m": (transmission: 1, ior: 1, absorption: (0, 0.5, 2))}},
        lights: [(kind: Directional)],
        objects: [(shape: Plane(), material: "grey"), (shape: Cube(), material: "m", position: (0, 4, 0))]"#
    ));
    assert!(mean(&render(&stage, &ray(1), 2)).abs_diff_eq(0.5 * Vec3::new(0.0, -0.5, -2.0).exp(), 1e-4));
}

#[test]
fn the_smaller_object_fills_an_overlap_wherever_the_camera_is() {
    // The large block spans heights 1 to 3, and the small one 2.5 to 3.5.
    let large = r#"(shape: Cube(size: (2, 2, 2)), material: "a", position: (0, 2, 0))"#;
    let small = r#"(shape: Cube(), material: "b", position: (0, 3, 0))"#;
    for (height, in_large, in_small) in [(5.0, 1.5, 1.0), (2.75, 1.5, 0.25), (2.0, 1.0, 0.0)] {
        for objects in [[large, small], [small, large]] {
            let stage = stage(&format!(
                r#"camera: (position: (0.1, {height}, 0.2), target: (0.1, 0, 0.2), up: (0, 0, -1), projection: Orthographic(height: 0.001)),
                materials: {{{GLOW}, "a": (transmission: 1, ior: 1, absorption: (1, 0, 0)), "b": (transmission: 1, ior: 1, absorption: (0, 1, 0))}},
                objects: [(shape: Plane(), material: "glow"), {}]"#,
                objects.join(",")
            ));
            for (stage, view) in
                [(stage.clone(), ray(1)), (stage.clone(), path(2, 8)), (triangulated(stage), path(2, 8))]
            {
                let got = mean(&render(&stage, &view, 2));
                assert!(got.abs_diff_eq((-Vec3::new(in_large, in_small, 0.0)).exp(), 1e-4), "{height}: {got}");
            }
        }
    }
}

#[test]
fn a_surface_refracts_by_the_indices_on_its_two_sides() {
    let stage = stage(
        r#"camera: (position: (-1, 1.5, 0), target: (0, 0.5, 0)),
        materials: {"water": (transmission: 1, ior: 1.33), "glass": (transmission: 1, ior: 1.6)},
        objects: [(shape: Cube(), material: "glass"), (shape: Sphere(radius: 9), material: "water")]"#,
    );
    let RayTree { rays, .. } = Tracer::default().ray_tree(&stage, &ray(1), UVec2::ONE, UVec2::ZERO);
    let inside = rays.iter().find(|ray| ray.kind == RayKind::Refracted && ray.parent == Some(0)).unwrap();
    assert_eq!((rays[0].medium, inside.medium), (Some(1), Some(0)));
    assert!((inside.direction.x - 0.5_f32.sqrt() * 1.33 / 1.6).abs() < 1e-5);
}

#[test]
fn blocks_that_share_a_face_are_one_block() {
    let block =
        |depth: f32, z: f32| format!(r#"(shape: Cube(size: (2, 2, {depth})), position: (0, 0, {z}), material: "m"),"#);
    let of = |objects: String| {
        stage(&format!(
            r#"camera: (position: (1, 1, 4)), background: (0.4, 0.4, 0.4), materials: {{"m": (transmission: 1)}}, objects: [{objects}]"#
        ))
    };
    for stage in [of(block(1.0, 0.5) + &block(1.0, -0.5)), of(block(1.0, -0.5) + &block(1.0, 0.5))] {
        for stage in [stage.clone(), triangulated(stage)] {
            let picture = render(&stage, &path(16, 128), 16);
            assert_near(mean(&picture), 0.4, 0.003);
            assert!(picture.pixels.iter().all(|pixel| (pixel.x - 0.4).abs() < 0.03));
        }
    }
}

#[test]
fn a_medium_that_absorbs_nothing_vanishes_in_a_white_furnace() {
    for medium in ["scattering: (3, 3, 3), anisotropy: 0.7", "scattering: (0, 1, 8), anisotropy: -0.4"] {
        let stage = stage(&format!(
            r#"background: (1, 1, 1), camera: (position: (0, 0, 3), projection: Orthographic(height: 1)),
            materials: {{"m": (transmission: 1, ior: 1.3, {medium}), "air": (transmission: 1, ior: 1)}},
            objects: [(shape: Sphere(), material: "m"), (shape: Sphere(radius: 0.4), material: "air", position: (0.7, 0, 0))]"#
        ));
        assert_near(mean(&render(&stage, &path(256, 256), 12)), 1.0, 0.02);
        // No path weighs more than the three channels together.
        assert!(render(&stage, &path(1, 256), 48).pixels.iter().all(|pixel| pixel.element_sum() < 3.01));
    }
}

#[test]
fn a_deep_medium_reflects_what_chandrasekhar_says() {
    // Head on, under a uniform sky: 1 − H(1)·√(1 − albedo). "Radiative Transfer", 1950, table XI.
    let want = Vec3::new(1.0 - 1.2513 * 0.5_f32.sqrt(), 1.0 - 1.5982 * 0.2_f32.sqrt(), 1.0 - 1.8501 * 0.1_f32.sqrt());
    let stage = stage(&format!(
        r#"{PINPOINT}, background: (1, 1, 1),
        materials: {{"m": (transmission: 1, ior: 1, scattering: (5, 16, 27), absorption: (5, 4, 3))}},
        objects: [(shape: Cube(size: (20, 20, 20)), material: "m", position: (0, -10, 0))]"#
    ));
    let got = mean(&render(&stage, &path(2048, 2), 6));
    assert!(got.abs_diff_eq(want, 0.006), "{got}, {want}");
}

#[test]
fn a_lamp_in_thin_fog_scatters_once_by_the_phase_function() {
    // The ray passes 1 from the lamp, 10 each way. With falloff 1/d², it gathers σ·π·∫ phase(θ) dθ.
    for g in [0.0_f32, 0.6] {
        let phase = |theta: f32| (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * theta.cos()).powf(1.5));
        let (first, span) = (0.1_f32.atan(), PI - 2.0 * 0.1_f32.atan());
        let integral =
            (0..1000).map(|step| phase(first + span * (step as f32 + 0.5) / 1000.0) * span / 1000.0).sum::<f32>();
        let stage = stage(&format!(
            r#"camera: (position: (0, 1, 15), target: (0, 1, 0), projection: Orthographic(height: 0.001)),
            materials: {{"m": (transmission: 1, ior: 1, scattering: (0.002, 0.002, 0.002), anisotropy: {g})}},
            objects: [(shape: Cube(size: (20, 20, 20)), material: "m")],
            lights: [(kind: Point, position: (0, 0, 0), attenuation: (0, 0, 1))]"#
        ));
        assert_near(mean(&render(&stage, &path(16_384, 1), 4)), 0.002 * PI * integral, 0.04);
    }
}

#[test]
fn photons_carry_light_through_a_slab_and_off_a_mirror() {
    // A slab passes (1 − R) / (1 + R) head on. The mirror shows the lamp's image 4 + 2 above the floor.
    let slab = r#"(shape: Cube(size: (1, 0.2, 1)), material: "glass", position: (0, 3, 0))"#;
    let mirror = r#"(shape: Plane(size: (1, 1)), material: "mirror", position: (0, 5, 0))"#;
    let upward =
        "kind: Spot(angle: 30, exponent: 0), position: (0, 4, 0), direction: (0, 1, 0), attenuation: (0, 0, 1)";
    for (object, light, depth, want) in [(slab, "kind: Directional", 6, 0.96 / 1.04), (mirror, upward, 2, 1.0 / 36.0)] {
        let stage = stage(&format!(
            r#"camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Orthographic(height: 0.6)), lights: [({light})],
            materials: {{{GREY}, "glass": (transmission: 1), "mirror": (reflection: 1)}},
            objects: [(shape: Plane(), material: "grey"), {object}]"#
        ));
        assert_near(mean(&render(&stage, &with_caustics(8, depth), 16)), 0.5 * want, 0.02);
        assert_eq!(mean(&render(&stage, &with_caustics(4, 1), 4)), Vec3::ZERO);
        assert_eq!(mean(&render(&stage, &path(4, depth), 4)), Vec3::ZERO);
    }
}

#[test]
fn a_lamp_with_no_size_lights_what_a_small_area_light_does() {
    // A spot with exponent 1 and falloff 1/d² is what an area light shrinks to.
    let under = |kind: &str, camera: &str, material: &str| {
        stage(&format!(
            r#"camera: ({camera}), lights: [(kind: {kind}, position: (0, 4, 0), attenuation: (0, 0, 1), intensity: 10)],
            materials: {{{GREY}, "m": (transmission: 1, {material})}},
            objects: [(shape: Plane(), material: "grey"), (shape: Sphere(radius: 0.7), material: "m", position: (0, 1, 0))]"#
        ))
    };
    let (floor, ball) = (
        "position: (0, 0.2, 0), up: (0, 0, -1), projection: Orthographic(height: 2)",
        "position: (3, 1, 0), target: (0, 1, 0), projection: Orthographic(height: 0.9)",
    );
    for (camera, material) in [(floor, "ior: 1.5"), (ball, "ior: 1.3, scattering: (3, 3, 3), absorption: (0, 0.3, 1)")]
    {
        let want = mean(&render(&under("Area(size: (0.5, 0.5))", camera, material), &path(4096, 12), 16));
        let lamp = under("Spot(angle: 90, exponent: 1)", camera, material);
        let got = mean(&render(&lamp, &with_caustics(16, 12), 48));
        assert!((got / want - 1.0).abs().max_element() < 0.05, "{material}: {got}, {want}");
        assert!(mean(&render(&lamp, &path(16, 12), 16)).x < 0.7 * want.x);
    }
}

#[test]
fn caustics_are_the_same_however_they_are_asked_for() {
    let (stage, view, request) = (stage(MEDLEY), with_caustics(6, 4), Request::new(12, 10));
    let (mut tracer, progress, mut last) = (Tracer::default(), Progress::default(), None);
    let picture = tracer.render(&stage, &view, &request, &progress).unwrap();
    tracer.refine(&stage, &view, &request, &progress, &mut |picture, _| last = Some(picture.clone()));
    assert_eq!(tracer.pixel(&stage, &view, &request, UVec2::new(3, 7)), picture.at(3, 7));
    assert!(last == Some(picture));
}
