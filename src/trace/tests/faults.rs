//! Faults that are common in tracers.

use super::*;
use crate::stage::Viewpoint;

/// A lit scene, `scale` times as large and moved by `shift` along each axis.
fn still_life(scale: f32, shift: f32) -> Stage {
    let at = |x: f32, y: f32, z: f32| format!("{:?}", (x * scale + shift, y * scale + shift, z * scale + shift));
    let object =
        |what: &str, x, y, z| format!("({what}, position: {}, scale: {:?})", at(x, y, z), (scale, scale, scale));
    let objects = [
        object("shape: Plane(size: (30, 30))", 0.0, 0.0, 0.0),
        object(r#"shape: Sphere(), material: "glass""#, -1.5, 1.0, 1.0),
        object(r#"shape: Cube(), material: "mirror", rotation: (0, 30, 0)"#, 1.5, 0.5, 1.0),
        object("shape: Torus(segments: 16), rotation: (50, 0, 20)", 0.0, 1.0, -1.0),
    ];
    stage(&format!(
        r#"camera: (position: {}, target: {}), materials: {{"glass": (transmission: 0.8), "mirror": (reflection: 0.5)}},
        objects: [{}], lights: [(kind: Point, position: {})]"#,
        at(0.0, 3.0, 7.0),
        at(0.0, 0.5, 0.0),
        objects.join(","),
        at(4.0, 3.0, 2.0)
    ))
}

#[test]
fn size_and_place_change_nothing() {
    for view in [ray(1), path(1, 3)] {
        let want = render(&still_life(1.0, 0.0), &view, 64);
        assert!(mean(&want).x > 0.05);
        for (scale, shift) in [(1e3, 0.0), (1e-3, 0.0), (1e6, 0.0), (1e-5, 0.0), (1.0, 1e5)] {
            let unlike = share_unlike(&render(&still_life(scale, shift), &view, 64), &want, 0.01);
            assert!(unlike < 0.003, "{:?} at {scale} and {shift}: {unlike}", view.renderer);
        }
    }
}

#[test]
fn a_vast_sphere_is_as_good_a_ground_as_a_plane() {
    let on = |ground: &str| {
        stage(&format!(
            "camera: (position: (0, 0.4, 0.3)), lights: [(kind: Directional, direction: (-1, -0.2, 0))],
            objects: [({ground}), (shape: Sphere(radius: 0.01), position: (0.1, 0.01, 0))]"
        ))
    };
    for view in [ray(1), path(1, 2)] {
        let want = render(&on("shape: Plane()"), &view, 64);
        for radius in [5e3, 1e6] {
            let ground = on(&format!("shape: Sphere(radius: {radius}), position: (0, -{radius}, 0)"));
            assert!(share_unlike(&render(&ground, &view, 64), &want, 0.01) < 0.002, "{radius}");
        }
    }
}

#[test]
fn shadow_rays_stop_at_the_light_even_on_a_ceiling() {
    for (height, view) in [2.5, 3.0].into_iter().flat_map(|height| [(height, ray(1)), (height, path(4, 1))]) {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}}}, lights: [(kind: Point, position: (4, {height}, 0))],
            objects: [(shape: Plane(), material: "grey"), (shape: Plane(size: (20, 20)), position: (0, 3, 0))]"#
        ));
        let picture = render(&stage, &view, 8);
        picture.pixels.iter().for_each(|&pixel| assert_near(pixel, 0.5 * height / f32::hypot(4.0, height), 1e-3));
    }
}

#[test]
fn no_ray_slips_between_triangles() {
    let mut stage = triangulated(stage(
        r#"background: (1, 1, 1), ambient: (0, 0, 0),
        objects: [(shape: Sphere(segments: 12), rotation: (13, 57, 101), scale: (1, 2.3, 0.7))]"#,
    ));
    let (instance, mut tracer) = (stage.instances[0].clone(), Tracer::default());
    let mesh = instance.geometry.mesh();
    // From inside, aim a bundle a few roundings wide at each corner and the middle of each edge.
    for [a, b, _] in (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)) {
        for target in [a, a.midpoint(b)] {
            let position = Vec3::new(0.1, 0.2, -0.05);
            let forward = (instance.world_from_mesh.transform_point3(target) - position).normalize();
            let (right, up) = forward.any_orthonormal_pair();
            stage.viewpoint =
                Viewpoint { position, forward, right, up, half_height: 3e-7, distance: 1.0, ..stage.viewpoint };
            let picture = tracer.render(&stage, &ray(1), &Request::new(8, 8), &Progress::default()).unwrap();
            assert_eq!(mean(&picture), Vec3::ZERO, "{target}");
        }
    }
}

#[test]
fn a_coarse_smooth_mesh_does_not_shadow_itself() {
    let stage = triangulated(stage(&format!(
        r#"materials: {{{GREY}}}, objects: [(shape: Sphere(radius: 2, segments: 10), material: "grey")],
        lights: [(kind: Directional, direction: (-1, -0.4, -0.2))]"#
    )));
    let unshadowed = render(&stage, &View { shadows: false, ..ray(1) }, 64);
    assert!(mean(&unshadowed).x > 0.03);
    assert!(share_unlike(&render(&stage, &ray(1), 64), &unshadowed, 0.02) < 0.002);
}

#[test]
fn roulette_loses_no_direct_light() {
    // A light at the centre of a hollow sphere: each bounce adds the albedo once more.
    let stage = stage(&format!(
        r#"{PINPOINT}, materials: {{{GREY}}}, objects: [(shape: Sphere(radius: 3), material: "grey")],
        lights: [(kind: Point, position: (0, 0, 0))]"#
    ));
    for depth in [1, 2, 4, 30] {
        assert_near(mean(&render(&stage, &path(1024, depth), 4)), 1.0 - 0.5_f32.powi(depth as i32), 3e-3);
    }
}

#[test]
fn extreme_scenes_give_no_nan() {
    for material in [
        "roughness: 0, f0: (1, 1, 1), specular_weight: 1, shininess: 0",
        "roughness: 0, f0: (0, 0, 0), diffuse: (0, 0, 0), shininess: 1e9",
        "transmission: 1, ior: 1",
        "transmission: 0.5, reflection: 0.5, abbe: 0.001",
        "back_face: Unlit",
    ] {
        // Everything glows, so a sample that came to NaN and was dropped would show as black.
        let stage = stage(&format!(
            r#"background: (1, 1, 1), camera: (position: (0, 0, 5), projection: Orthographic(height: 3)),
            materials: {{"m": (emissive: (2, 2, 2), {material})}},
            objects: [
                (shape: Sphere(), material: "m"), (shape: Plane(), material: "m"), (shape: Cube(), material: "m"),
                (shape: Cone(segments: 3), material: "m", scale: (1, 1e-6, 1), rotation: (90, 0, 0)),
            ],
            lights: [
                (kind: Point, position: (0, 0, 1), attenuation: (0, 0, 1)), (kind: Area(), position: (0, 0, 0)),
                (kind: Spot(angle: 90, exponent: 0), position: (1, 0, 0)),
            ]"#
        ));
        for view in [View { lighting: crate::scene::Lighting::CookTorrance, ..ray(1) }, ray(1), path(1, 8)] {
            let picture = render(&stage, &view, 63);
            assert!(picture.pixels.iter().all(|pixel| pixel.is_finite() && pixel.min_element() >= 1.0), "{material}");
        }
    }
}
