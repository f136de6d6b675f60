//! The pane benchmark's scene under Bevy's own pipeline: with a fixed, minimal Phong shader, and with `StandardMaterial`.

use bevy::app::PluginsState;
use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::render::renderer::RenderDevice;
use bevy::shader::ShaderRef;
use bevy::window::ExitCondition;

use super::median_ms;
use super::panes::{FRAMES, SIZE, scene};
use crate::geometry::Primitive;
use crate::gpu::PANE_FORMAT;

const SHADER: Handle<Shader> = uuid_handle!("5a1de1ab-7c1e-4c53-9d0b-3f6f1f0c2a11");
const SOURCE: &str = "
#import bevy_pbr::{forward_io::VertexOutput, mesh_view_bindings::view}
@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> lights: mat4x4f;
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4f {
    let n = normalize(in.world_normal);
    let v = normalize(view.world_position - in.world_position.xyz);
    var color = vec3f(0.03);
    for (var i = 0; i < 4; i++) {
        let l = normalize(lights[i].xyz - in.world_position.xyz);
        if dot(n, l) > 0.0 {
            color += 0.3 * (0.7 * dot(n, l) + 0.5 * pow(max(dot(reflect(-l, n), v), 0.0), 32.0));
        }
    }
    return vec4f(color, 1.0);
}";

#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct MinimalPhong {
    #[uniform(0)]
    lights: Mat4,
}

impl Material for MinimalPhong {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

/// Prints the peers' figures beside those that `ours` gives, in milliseconds. They take turns, as times drift.
pub fn run(mut ours: impl FnMut() -> f64) {
    let lights = Mat4::from_cols_array_2d(&std::array::from_fn(|i| scene().lights[i].position.extend(1.0).to_array()));
    let mut ratios: [f64; 5] = std::array::from_fn(|_| ours() / frame_ms(MinimalPhong { lights }, false));
    ratios.sort_by(f64::total_cmp);
    let [least, _, median, _, most] = ratios;
    println!("Bevy with a minimal Phong shader: ours takes {median:.2}x ({least:.2}-{most:.2}) as long (goal 1.1x)");
    let standard = frame_ms(StandardMaterial::default(), true);
    println!("Bevy with StandardMaterial: {standard:.1} ms; ours is {:.1}x faster (goal 10x)", standard / ours());
}

fn frame_ms<M: Material>(material: M, uses_bevy_lights: bool) -> f64 {
    let mut app = App::new();
    let windowless = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    let plugins =
        DefaultPlugins.set(windowless).disable::<bevy::winit::WinitPlugin>().disable::<bevy::log::LogPlugin>();
    app.add_plugins((plugins, MaterialPlugin::<MinimalPhong>::default()));
    while app.plugins_state() == PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();

    let (world, scene, sphere) = (app.world_mut(), scene(), Primitive::Sphere(48).mesh());
    world
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, Shader::from_wgsl(SOURCE, "minimal_phong.wgsl"))
        .expect("the id is fixed");
    let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::all())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, sphere.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, sphere.normals)
        .with_inserted_indices(Indices::U32(sphere.triangles.into_flattened()));
    let (mesh, material) = (world.add_asset::<Mesh>(mesh), world.add_asset::<M>(material));
    for object in &scene.objects {
        world.spawn((
            Mesh3d(mesh.clone()),
            MeshMaterial3d(material.clone()),
            Transform::from_translation(object.position),
        ));
    }
    for light in scene.lights.iter().filter(|_| uses_bevy_lights) {
        world.spawn((PointLight::default(), Transform::from_translation(light.position)));
    }
    let image = world.add_asset::<Image>(Image::new_target_texture(SIZE.x, SIZE.y, PANE_FORMAT, None));
    let plain = (Tonemapping::None, DebandDither::Disabled, Msaa::Off);
    world.spawn((
        Camera3d::default(),
        RenderTarget::from(image),
        Transform::from_translation(scene.camera.position),
        plain,
    ));

    let mut frame = |_| {
        app.update();
        app.world().resource::<RenderDevice>().poll(wgpu::PollType::wait_indefinitely()).expect("the device finishes");
    };
    // Bevy draws nothing until its pipelines have compiled, a few frames in.
    (0..10).for_each(&mut frame);
    median_ms(FRAMES, frame)
}
