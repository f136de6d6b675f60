//! The ray tracer.

use super::*;

fn tree(stage: &Stage, view: &View) -> RayTree {
    Tracer::default().ray_tree(stage, view, UVec2::ONE, UVec2::ZERO)
}

#[test]
fn facing_mirrors_add_one_term_for_each_level_of_depth() {
    let stage = stage(&format!(
        r#"{PINPOINT}, ambient: (0, 0, 0), materials: {{"m": (emissive: (1, 1, 1), reflection: 0.5)}},
        objects: [(shape: Plane(), material: "m"), (shape: Plane(), material: "m", position: (0, 3, 0))]"#
    ));
    for (depth, reflections, want) in [(1, true, 1.0), (2, true, 1.5), (4, true, 1.875), (4, false, 1.0)] {
        assert_near(render(&stage, &View { depth, reflections, ..ray(1) }, 1).at(0, 0), want, 1e-6);
    }
}

#[test]
fn glass_bends_by_snell_and_reflects_totally_inside() {
    let stage = stage(
        r#"camera: (position: (-0.7, 1.5, 0), target: (0.3, 0.5, 0)), materials: {"m": (transmission: 1)},
        objects: [(shape: Cube(), material: "m")]"#,
    );
    let RayTree { rays, .. } = tree(&stage, &View { depth: 3, ..ray(1) });
    let inside = rays.iter().position(|ray| ray.kind == RayKind::Refracted).unwrap();
    assert!((rays[inside].direction.x - 0.5_f32.sqrt() / 1.5).abs() < 1e-5);
    // At 45°, glass of index 1.5 reflects 5.02%.
    assert!((rays[inside].weight - 0.9498).abs() < 1e-4);
    let next: Vec<_> = rays.iter().filter(|ray| ray.parent == Some(inside)).map(|ray| (ray.kind, ray.weight)).collect();
    assert_eq!(next, [(RayKind::Reflected, rays[inside].weight)]);
    assert_eq!(tree(&stage, &View { refractions: false, ..ray(1) }).rays.len(), 1);
}

#[test]
fn a_shadow_is_dimmed_once_by_each_surface() {
    for (shape, want) in [("Sphere()", 0.36), ("Cube()", 0.36), ("Plane()", 0.6)] {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}, "m": (transmission: 0.6)}}, lights: [(kind: Directional)],
            objects: [(shape: Plane(), material: "grey"), (shape: {shape}, material: "m", position: (0, 4, 0))]"#
        ));
        // The meshes are crossed exactly on an edge or a corner.
        for stage in [stage.clone(), triangulated(stage)] {
            let RayTree { rays, color } = tree(&stage, &ray(1));
            assert_near(color, 0.5 * want, 1e-5);
            assert_eq!((rays[1].kind, rays[1].object, rays[1].end), (RayKind::Shadow(0), Some(1), None));
            assert_near(Vec3::splat(rays[0].hit.as_ref().unwrap().shadows[0]), want, 1e-5);
            assert_near(tree(&stage, &View { shadows: false, ..ray(1) }).color, 0.5, 1e-5);
        }
    }
}

#[test]
fn holes_let_sight_and_light_through() {
    for (alpha, want) in [(0.0, 0.5), (1.0, 0.0)] {
        let stage = stage(&format!(
            r#"{PINPOINT}, lights: [(kind: Directional)], materials: {{{GREY}, "m": (
                ambient: (0, 0, 0), diffuse: (0, 0, 0), specular: (0, 0, 0), specular_weight: 0,
                alpha_map: (source: Ramp(colors: [{0:?}, {0:?}])),
            )}},
            objects: [(shape: Plane(), material: "grey"), (shape: Cube(), material: "m", position: (0, 1, 0))]"#,
            (alpha, alpha, alpha)
        ));
        for view in [ray(1), path(16, 1)] {
            assert_near(mean(&render(&stage, &view, 2)), want, 1e-4);
        }
    }
}

#[test]
fn vertex_colours_tint_the_diffuse_term() {
    let mut stage = stage(&format!(
        r#"{PINPOINT}, materials: {{{GREY}}}, lights: [(kind: Directional)],
        objects: [(shape: Plane(size: (4, 4)), material: "grey", position: (1, 0, 0.5))]"#
    ));
    let mut mesh = stage.instances[0].geometry.mesh().clone();
    mesh.colors = mesh.positions.iter().map(|position| Vec3::splat(position.x + 0.5)).collect();
    stage.instances[0].geometry = Arc::new(Geometry::from_mesh(mesh));
    for view in [ray(1), path(16, 1)] {
        assert_near(mean(&render(&stage, &view, 2)), 0.5 * 0.25, 1e-3);
    }
}

#[test]
fn supersampling_measures_how_much_of_a_pixel_is_covered() {
    let stage = stage(
        r#"camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Orthographic(height: 1)), ambient: (0, 0, 0),
        materials: {"m": (emissive: (1, 1, 1))}, objects: [(shape: Plane(), material: "m", position: (5.25, 0, 0))]"#,
    );
    for (view, want) in [(ray(1), 0.0), (ray(4), 0.25), (ray(20), 0.25), (path(64, 1), 0.25)] {
        assert_near(render(&stage, &view, 1).at(0, 0), want, 1e-6);
    }
}

#[test]
fn a_ray_tree_adds_up_to_its_pixel() {
    let (stage, view, mut tracer) = (stage(MEDLEY), ray(1), Tracer::default());
    let picture = render(&stage, &view, 14);
    for pixel in (0..14).flat_map(|x| (0..14).map(move |y| UVec2::new(x, y))) {
        let RayTree { rays, color } = tracer.ray_tree(&stage, &view, picture.size, pixel);
        assert_eq!(color, picture.at(pixel.x, pixel.y));
        assert!(rays.iter().map(|ray| ray.adds).sum::<Vec3>().abs_diff_eq(color, 1e-5));
        for ray in &rays[1..] {
            assert!(rays[ray.parent.unwrap()].end.unwrap().distance(ray.start) < 0.1);
        }
    }
}
