//! What an environment and a shadowed light add to a frame of a moving GPU pane.

use glam::{Vec2, Vec3};

use super::panes::{FRAMES, SIZE, frame_ms, scene};
use crate::gpu::Gpu;
use crate::scene::{Animation, Environment, Lighting, Object, Scene, ShadowMap, Shape, View};

/// Prints the figures.
pub fn run() -> anyhow::Result<()> {
    println!("device: {}", crate::gpu::adapter()?.get_info().name);
    let (mut gpu, mut light_moves) = (Gpu::headless()?, scene());
    light_moves.lights.truncate(1);
    let wall = Object::new(Shape::Plane { size: Vec2::new(12.0, 8.0), segments: 1 });
    light_moves.objects.push(Object { position: -1.5 * Vec3::Z, rotation: 90.0 * Vec3::X, ..wall });
    let mut camera_moves = light_moves.clone();
    camera_moves.lights[0].animations.clear();
    camera_moves.camera.animations = vec![Animation::BackAndForth { offset: Vec3::X, period: 8.0 }];
    let under_sky = Scene { environment: Some(Environment::new("builtin:sky")), ..camera_moves.clone() };
    for lighting in [Lighting::Phong, Lighting::CookTorrance] {
        let plain = View { lighting, ..View::default() };
        let shadowed = View { shadow_map: Some(ShadowMap::default()), ..plain.clone() };
        let mut measure = |scene: &Scene, view: &View| {
            let before = gpu.shadow_faces_drawn();
            (frame_ms(&mut gpu, scene, std::slice::from_ref(view), SIZE), gpu.shadow_faces_drawn() - before)
        };
        let (base, _) = measure(&camera_moves, &plain);
        println!("{lighting:?}: {base:.1} ms a frame with one light");
        for (name, scene, view) in [
            ("with an environment", &under_sky, &plain),
            ("with its shadows, the camera moving", &camera_moves, &shadowed),
            ("with its shadows, the light moving", &light_moves, &shadowed),
        ] {
            let (time, maps) = measure(scene, view);
            println!(
                "  {name}: {time:.1} ms, {:.2}x (goal 2x); {maps} maps drawn in {} frames",
                time / base,
                FRAMES + 3
            );
        }
    }
    Ok(())
}
