//! A frame of GPU panes: 15 spheres of 48 segments under 4 moving point lights, in 1280×720 pixels.

use std::sync::Arc;

use bevy::prelude::{App, IntoScheduleConfigs, Update};
use glam::{UVec2, Vec3, vec3};

use super::median_ms;
use crate::gpu::{Gpu, PaneOutcome};
use crate::scene::{Animation, Camera, Light, LightKind, Lighting, Object, Scene, Shading, Shape, View};
use crate::viewport::{self, AnimationTime, DisplayedScene, PaneRequest, PaneRequests, Redraws};

/// The area that the panes share.
pub const SIZE: UVec2 = UVec2::new(1280, 720);
/// Frames measured.
pub const FRAMES: usize = 31;

/// The scene, which fills about half of the picture.
pub fn scene() -> Scene {
    let sphere = |i: i32| Object {
        position: 2.1 * vec3((i % 5 - 2) as f32, (i / 5 - 1) as f32, 0.0),
        ..Object::new(Shape::Sphere { radius: 1.0, segments: 48 })
    };
    let light = |(x, y)| Light {
        position: vec3(x, y, 6.0),
        intensity: 0.3,
        animations: vec![Animation::Orbit { center: Vec3::ZERO, axis: Vec3::Z, period: 8.0 }],
        ..Light::new(LightKind::Point)
    };
    Scene {
        camera: Camera { position: 8.5 * Vec3::Z, ..Camera::default() },
        objects: (0..15).map(sphere).collect(),
        lights: [(-5.0, 4.0), (5.0, 4.0), (-5.0, -4.0), (5.0, -4.0)].map(light).to_vec(),
        ..Scene::default()
    }
}

/// Milliseconds from posing the entities to the device having drawn every pane.
pub fn frame_ms(gpu: &mut Gpu, scene: &Scene, views: &[View], size: UVec2) -> f64 {
    edited_frame_ms(gpu, scene, views, size, None)
}

/// The same, where any `edit` changes the scene before each frame.
pub fn edited_frame_ms(gpu: &mut Gpu, scene: &Scene, views: &[View], size: UVec2, edit: Option<fn(&mut Scene)>) -> f64 {
    let mut app = App::new();
    let panes = views.iter().map(|view| Some(PaneRequest { view: view.clone(), step: None })).collect();
    let systems = (viewport::sync_entities(), viewport::animate(), viewport::assemble_stage, viewport::queue_redraws);
    app.add_plugins(viewport::plugin).add_systems(Update, systems.chain());
    let displayed = DisplayedScene { scene: Arc::new(scene.clone()), ..Default::default() };
    displayed.assets.load(scene);
    app.insert_resource(displayed);
    app.insert_resource(PaneRequests { size, panes, ..Default::default() });
    let texture = |_| gpu.pane_texture(size).create_view(&Default::default());
    let textures: Vec<_> = views.iter().map(texture).collect();
    median_ms(FRAMES, |frame| {
        app.world_mut().resource_mut::<AnimationTime>().0 = frame as f32 / 30.0;
        if let Some(edit) = edit {
            let mut displayed = app.world_mut().resource_mut::<DisplayedScene>();
            let mut scene = Scene::clone(&displayed.scene);
            edit(&mut scene);
            displayed.assets.load(&scene);
            displayed.scene = Arc::new(scene);
        }
        app.update();
        let redraws = &app.world().resource::<Redraws>().0;
        assert_eq!(redraws.len(), views.len(), "something moves, so every pane is drawn");
        let (jobs, textures): (Vec<_>, Vec<_>) = redraws.iter().map(|(index, job)| (job, &textures[*index])).unzip();
        assert!(gpu.draw_panes(&jobs, &textures).iter().all(|outcome| *outcome == PaneOutcome::Drawn));
        gpu.wait().expect("the device finishes");
    })
}

/// Prints the figures.
pub fn run() -> anyhow::Result<()> {
    println!("device: {}", crate::gpu::adapter()?.get_info().name);
    let mut gpu = Gpu::headless()?;
    let view = |lighting, shading, samples| View { lighting, shading, samples: Some(samples), ..View::default() };
    for (samples, name) in [(4, "4x MSAA"), (1, "no anti-aliasing")] {
        let views = [
            view(Lighting::Phong, Shading::Gouraud, samples),
            view(Lighting::Phong, Shading::Phong, samples),
            view(Lighting::BlinnPhong, Shading::Phong, samples),
            view(Lighting::CookTorrance, Shading::Phong, samples),
        ];
        let alone = views.each_ref().map(|view| frame_ms(&mut gpu, &scene(), std::slice::from_ref(view), SIZE));
        let four = frame_ms(&mut gpu, &scene(), &views, SIZE / 2);
        println!("{name}: one pane of Gouraud, Phong, Blinn-Phong, Cook-Torrance {alone:.1?} ms");
        let (to_phong, to_mean) = (four / alone[1], 4.0 * four / alone.iter().sum::<f64>());
        println!(
            "  those four in the same area {four:.1} ms: {to_phong:.2}x Phong, {to_mean:.2}x their mean (goal 1.5x)"
        );
    }
    #[cfg(feature = "bevy-peers")]
    super::bevy_peers::run(|| frame_ms(&mut gpu, &scene(), &[view(Lighting::Phong, Shading::Phong, 1)], SIZE));
    #[cfg(not(feature = "bevy-peers"))]
    println!("BEVY_PEERS=1 sets the last Phong pane beside Bevy's own materials");
    Ok(())
}
