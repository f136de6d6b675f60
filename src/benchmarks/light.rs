//! What an environment and a shadowed light add to a frame of a moving GPU pane.

use glam::{Vec2, Vec3};

use super::panes::{FRAMES, SIZE, edited_frame_ms, frame_ms, scene};
use crate::gpu::Gpu;
use crate::scene::{Animation, Choice, Environment, Lighting, Object, Scene, Shading, ShadowMap, Shape, View};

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
    let frames = FRAMES + 3;
    for lighting in [Lighting::Phong, Lighting::CookTorrance] {
        let plain = [View { lighting, ..View::default() }];
        let shadowed = [View { shadow_map: Some(ShadowMap::default()), ..plain[0].clone() }];
        let base = frame_ms(&mut gpu, &camera_moves, &plain, SIZE);
        println!("{}: {base:.1} ms a frame with one light", lighting.label());
        let turn: fn(&mut Scene) = |scene| scene.environment.iter_mut().for_each(|it| it.rotation += 3.0);
        for (name, scene, views, edit) in [
            ("with an environment", &under_sky, &plain, None),
            ("with that being turned", &under_sky, &plain, Some(turn)),
            ("with its shadows, the camera moving", &camera_moves, &shadowed, None),
            ("with its shadows, the light moving", &light_moves, &shadowed, None),
        ] {
            let before = (gpu.environments_uploaded(), gpu.shadow_faces_drawn());
            let time = edited_frame_ms(&mut gpu, scene, views, SIZE, edit);
            let (uploads, maps) = (gpu.environments_uploaded() - before.0, gpu.shadow_faces_drawn() - before.1);
            println!(
                "  {name}: {time:.1} ms, {:.2}x (goal 2x); in {frames} frames, {uploads} environments built and {maps} \
                 shadow maps drawn",
                time / base
            );
        }
    }
    let views = [Shading::Flat, Shading::Gouraud, Shading::Phong].map(|shading| View {
        shading,
        shadow_map: Some(ShadowMap::default()),
        ..View::default()
    });
    let before = gpu.shadow_faces_drawn();
    frame_ms(&mut gpu, &light_moves, &views, SIZE / 2);
    println!(
        "three panes, the light moving: {} shadow maps drawn in {frames} frames",
        gpu.shadow_faces_drawn() - before
    );
    Ok(())
}
