//! Coverage, panes, maps that glow, and smooth meshes with large faces.

use super::*;
use crate::geometry::Mesh;

const BLACK: &str = "ambient: (0, 0, 0), diffuse: (0, 0, 0), specular: (0, 0, 0), specular_weight: 0";

/// Gives the flat top of instance `index` normals that lean out, as those of a chamfered table do.
fn with_leaning_normals(mut stage: Stage, index: usize) -> Stage {
    let mesh = stage.instances[index].geometry.mesh().clone();
    let normals =
        mesh.positions.iter().zip(&mesh.normals).map(|(at, normal)| (0.6 * *at + *normal).normalize()).collect();
    stage.instances[index].geometry = Arc::new(Geometry::from_mesh(Mesh { normals, ..mesh }));
    stage
}

#[test]
fn opacity_is_the_share_of_sight_and_light_that_is_stopped() {
    for (height, want) in [(1.0, 0.5 * 0.7 * 0.7 + 0.3 * 0.2), (3.0, 0.5 * 0.7)] {
        let stage = stage(&format!(
            r#"{PINPOINT}, lights: [(kind: Directional)],
            materials: {{{GREY}, "m": ({BLACK}, opacity: 0.3, emissive: (0.2, 0.2, 0.2))}},
            objects: [(shape: Plane(), material: "grey"), (shape: Plane(size: (0.01, 0.01)), material: "m", position: (0, {height}, 0))]"#
        ));
        for view in [View { depth: 1, ..ray(1) }, path(1024, 1)] {
            assert_near(mean(&render(&stage, &view, 2)), want, 0.003);
        }
    }
}

#[test]
fn a_pane_bends_nothing_and_lets_lamps_through() {
    // At 45°, an index of 1.5 reflects 5.02%. The floor is so small that a bent ray would miss it.
    let stage = stage(&format!(
        r#"camera: (position: (-2, 2, 0), projection: Orthographic(height: 0.001)), lights: [(kind: Directional)],
        materials: {{{GREY}, "m": ({BLACK}, transmission: 1, thin_walled: true)}},
        objects: [(shape: Plane(size: (0.01, 0.01)), material: "grey"), (shape: Plane(), material: "m", position: (0, 1, 0))]"#
    ));
    assert_near(mean(&render(&stage, &ray(1), 2)), 0.5 * 0.9498, 1e-3);
    assert_near(mean(&render(&stage, &path(1024, 1), 2)), 0.5 * 0.9498 * 0.96, 3e-3);
}

#[test]
fn a_pane_dims_a_sky_and_a_large_light_alike() {
    // Both ways of finding the ceiling must agree on what the pane does, or their weights would not sum to 1.
    let with = |pane: &str| {
        stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}, "m": ({BLACK}, {pane})}},
            lights: [(kind: Area(size: (400, 400)), position: (0, 4, 0), intensity: 50930)],
            objects: [(shape: Plane(), material: "grey"), (shape: Plane(size: (999, 999)), material: "m", position: (0, 3, 0))]"#
        ))
    };
    for pane in ["opacity: 0.4", "transmission: 0.6, ior: 1, thin_walled: true"] {
        assert_near(mean(&render(&with(pane), &path(2048, 1), 4)), 0.5 * 0.6, 0.01);
    }
}

#[test]
fn a_glowing_map_lights_by_its_own_texels() {
    // Half of a 2 by 2 square, 3 above, glows.
    let side = 1.0 / 10_f32.sqrt();
    let square = 4.0 / std::f32::consts::PI * side * side.atan();
    let checker = "(source: Checker(colors: ((0, 0, 0), (1, 1, 1)), squares: 8))";
    for material in [
        format!("emissive: (5, 5, 5), emissive_map: {checker}"),
        format!("emissive: (5, 5, 5), alpha_map: {checker}"),
        format!("unlit: true, diffuse: (5, 5, 5), color_map: {checker}"),
    ] {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}, "m": ({material})}},
            objects: [(shape: Plane(), material: "grey"), (shape: Plane(size: (2, 2)), material: "m", position: (0, 3, 0))]"#
        ));
        assert_near(mean(&render(&stage, &path(1024, 1), 4)), 0.5 * 2.5 * square, 0.02);
    }
}

#[test]
fn paths_see_maps_unfiltered() {
    // A pixel spans many squares, yet each path sees just one.
    let stage = stage(&format!(
        r#"camera: (position: (0, 5000, 0), up: (0, 0, -1), projection: Orthographic(height: 2)),
        materials: {{"m": ({BLACK}, emissive: (1, 1, 1), emissive_map: (source: Checker(colors: ((0, 0, 0), (1, 1, 1)), squares: 512)))}},
        objects: [(shape: Plane(size: (2, 2)), material: "m")]"#
    ));
    let picture = render(&stage, &path(1, 1), 16);
    assert!(picture.pixels.iter().filter(|pixel| (0.01..0.99).contains(&pixel.x)).count() < 20);
    assert_near(mean(&render(&stage, &path(64, 1), 16)), 0.5, 0.03);
}

#[test]
fn a_large_smooth_face_keeps_the_shadows_on_it() {
    for slope in [1.0, 0.15] {
        let stage = stage(&format!(
            r#"{PINPOINT}, materials: {{{GREY}}}, lights: [(kind: Directional, direction: (1, -{slope}, 0))],
            objects: [(shape: Plane(size: (4, 4)), material: "grey"), (shape: Cube(size: (0.1, 0.2, 0.1)), position: (-0.15, 0.1, 0))]"#
        ));
        let stage = with_leaning_normals(stage, 0);
        assert!(mean(&render(&stage, &View { shadows: false, ..ray(1) }, 2)).x > 0.05);
        for view in [ray(1), path(4, 1)] {
            assert_eq!(mean(&render(&stage, &view, 2)), Vec3::ZERO);
        }
    }
}

#[test]
fn no_light_leaks_into_a_closed_box() {
    for rise in [-1.0, -0.1, 0.05, 0.2] {
        let stage = stage(&format!(
            r#"camera: (position: (0, 0.04, 0), up: (0, 0, -1), projection: Orthographic(height: 4)), materials: {{{GREY}}},
            lights: [(kind: Directional, direction: (1, {rise}, 0))],
            objects: [(shape: Cube(size: (4, 4, 4)), material: "grey", position: (0, -2, 0)), (shape: Cube(size: (4.2, 4.2, 4.2)), material: "grey", position: (0, -2, 0))]"#
        ));
        for view in [ray(1), path(4, 3)] {
            assert_eq!(mean(&render(&with_leaning_normals(stage.clone(), 0), &view, 16)), Vec3::ZERO, "{rise}");
        }
    }
}

#[test]
fn the_camera_s_distance_loses_no_thin_glass() {
    for distance in [5.0, 1e3, 1e5] {
        let stage = stage(&format!(
            r#"camera: (position: ({distance}, {distance}, {distance}), projection: Orthographic(height: 0.5)),
            materials: {{{GREY}, "m": ({BLACK}, transmission: 0.6, emissive: (0.3, 0.3, 0.3))}},
            objects: [(shape: Plane(), material: "grey"), (shape: Cube(size: (2, 0.01, 2)), position: (0, 0.005, 0), material: "m")]"#
        ));
        assert_near(mean(&render(&stage, &View { depth: 1, ..ray(1) }, 8)), 0.3, 1e-5);
        assert!(mean(&render(&stage, &path(1, 1), 8)).x > 0.2999);
    }
}

#[test]
fn a_zero_scale_flattens_a_shape_and_no_more() {
    for shape in ["Torus()", "Sphere()", "Cube()", "Cone()"] {
        let flat = |height: f32| {
            stage(&format!(
                r#"camera: (position: (0, 3, 4)), materials: {{{GREY}}}, lights: [(kind: Directional, direction: (0.2, -2, -1))],
                objects: [(shape: {shape}, rotation: (20, 0, 10), material: "grey", animations: [Keyframes(keys: [(time: 0, scale: (1, {height}, 1))])])]"#
            ))
        };
        for view in [ray(1), path(1, 1)] {
            let want = render(&flat(0.001), &view, 64);
            assert!(
                mean(&want).x > 0.005 && share_unlike(&render(&flat(0.0), &view, 64), &want, 0.1) < 0.004,
                "{shape}"
            );
        }
    }
}
