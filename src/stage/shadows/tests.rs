//! What the maps are aimed at, and when they are kept.

use std::sync::Arc;

use glam::Vec3;

use crate::stage::Stage;

fn stage(objects: &str, lights: &str) -> Stage {
    Stage::from_ron(&format!(
        "(version: 1, objects: [(shape: Sphere(), position: (0, 1, 0)), {objects}], lights: [{lights}])"
    ))
}

#[test]
fn a_huge_floor_takes_none_of_the_map() {
    for floor in [
        "(shape: Plane(size: (9000, 9000)))",
        "(shape: Plane(size: (9000, 9000)), position: (0, 0.5, 0))",
        "(shape: Cube(size: (900, 2, 900)), position: (0, -1, 0)), (shape: Cube(size: (900, 90, 1)), position: (0, 45, -5))",
    ] {
        let maps = stage(floor, "(kind: Directional, direction: (0, -1, -0.01)), (kind: Point, position: (0, 12, 0))")
            .shadow_maps(2048);
        // The ball's box is 2 wide, and its top is 10 below the lamp.
        for (light, half_height) in [(0, 1.0), (1, 0.1)] {
            // A wall can shade the floor, so it has a coarse map of its own.
            let (face, coarse) = maps.faces_of(light).split_first().unwrap();
            assert_eq!(coarse.is_empty(), floor.contains("Plane"), "{floor}: {coarse:?}");
            assert!((1.0..1.05).contains(&(face.viewpoint.half_height / half_height)), "{floor}: {face:?}");
        }
    }
}

#[test]
fn large_casters_get_a_second_map_and_a_lamp_among_objects_a_cube() {
    let terrain = stage("(shape: Torus(radius: 100, tube: 9))", "(kind: Directional)").shadow_maps(512);
    assert_eq!(
        terrain.faces_of(0).iter().map(|face| face.viewpoint.half_height > 100.0).collect::<Vec<_>>(),
        [false, true]
    );
    let among = stage("(shape: Sphere(), position: (8, 1, 0))", "(kind: Point, position: (4, 1, 0))").shadow_maps(512);
    let faces: Vec<_> = among.faces_of(0).iter().map(|face| (face.viewpoint.forward, face.side)).collect();
    assert_eq!(faces, [(Vec3::X, 256), (Vec3::NEG_X, 256)]);
}

#[test]
fn a_face_is_kept_until_its_own_light_or_an_object_moves() {
    let mut stage = stage("", "(kind: Point), (kind: Directional)");
    let mut last = stage.shadow_maps(64);
    let mut kept = |stage: &Stage| {
        let old = std::mem::replace(&mut last, stage.shadow_maps(64));
        [0, 1].map(|light| Arc::ptr_eq(&old.faces_of(light)[0], &last.faces_of(light)[0]))
    };
    (stage.viewpoint.position, stage.lights[0].color) = (Vec3::ONE, Vec3::X);
    assert_eq!(kept(&stage), [true, true]);
    stage.lights[0].position.x += 1.0;
    assert_eq!(kept(&stage), [false, true]);
    stage.instances[0].world_from_mesh.translation.x += 1.0;
    assert_eq!(kept(&stage), [false, false]);
}
