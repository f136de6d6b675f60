//! The shaders in every backend's language, and the renderer on the least device and on a failing one.

use std::process::Command;
use std::sync::Arc;

use glam::{UVec2, Vec3};
use naga::back::{glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage};

use super::adapter::{adapter, open_with};
use super::device::Device;
use super::resources::Gpu;
use super::shader::{material_source, overlay_source};
use super::variant::{DisplayKind, EnvironmentKind, PassKind, ShadowKind};
use crate::brdf::tests::measured::rgl;
use crate::picture::{Picture, Progress, Request};
use crate::scene::file::parse;
use crate::scene::{Channel, Choice, Lighting, Shading, ShadowMap, ToneMap, View, limits};
use crate::stage::{Assets, ShadingContext, Stage};

/// A scene with every kind of map, light and surface.
const EVERYTHING: &str = r#"(version: 1,
    materials: {
        "maps": (metallic: 0.5, color_map: (source: UvGrid), alpha_map: (source: Checker(), coordinates: Spherical),
            normal_map: (source: UvGrid, filter: Nearest), bump_map: (source: Wood()), shininess_map: (source: Ramp()),
            roughness_map: (source: Marble()), perceptual_roughness_map: (source: UvGrid, uv_set: 1),
            metallic_map: (source: UvGrid, coordinates: Cylindrical), specular_map: (source: UvGrid, wrap: Mirror),
            emissive_map: (source: UvGrid, coordinates: Planar), occlusion_map: (source: UvGrid, space: View)),
        "veil": (opacity: 0.5, back_face: Unlit),
    },
    objects: [(shape: Sphere()), (shape: Plane(), material: "maps"), (shape: Cube(), material: "veil", scale: (-1, 1, 1))],
    lights: [(kind: Point), (kind: Directional), (kind: Spot()), (kind: Area())],
    views: [
        (lighting: CookTorrance, distribution: Ggx, masking: Smith, fresnel: Schlick),
        (lighting: BlinnPhong, shading: Gouraud, interpolation: Affine), (shading: Flat), (channel: Masking),
        (lighting: Library(name: "ward"), shading: Gouraud, mark_invalid: true), (lighting: File(path: "loop.glsl")),
    ])"#;

const LOOP: &str = "uniform int count = 3;
    vec3 shade(vec3 L, vec3 V, vec3 N) {
        float sum = 0.0;
        for (int i = 0; i < count; i++) { sum += pow(dot(L, V), float(i % 2)) * acos(dot(N, L)) + atan(L.x, V.y); }
        return material.diffuse * abs(sum);
    }";

fn stage_in(folder: &std::path::Path, text: &str) -> (Stage, Vec<View>) {
    let (scene, assets) = (parse(text.as_bytes(), "test.ron").unwrap().scene, Assets::new(folder));
    assert_eq!(assets.load(&scene), []);
    (Stage::new(&scene, 0.0, &assets), scene.panes())
}

fn everything() -> (Stage, Vec<View>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("loop.glsl"), LOOP).unwrap();
    stage_in(folder.path(), EVERYTHING)
}

/// Runs a real compiler over `code`, which goes into a file with this `ending`.
#[track_caller]
fn compile(program: &str, arguments: &[&str], ending: &str, code: &[u8]) {
    // Only on Debian does `scripts/test` install them.
    if !cfg!(target_os = "linux") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("shader.{ending}"));
    std::fs::write(&path, code).unwrap();
    let output = Command::new(program).args(arguments).arg(&path).current_dir(&folder).output();
    let output = output.unwrap_or_else(|cause| panic!("{program}, from glslang-tools or spirv-tools: {cause}"));
    let said = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&said));
}

fn translate(module: &Module, info: &ModuleInfo, stage: ShaderStage, name: &str) {
    let ending = if stage == ShaderStage::Vertex { "vert" } else { "frag" };
    let pipeline = spv::PipelineOptions { shader_stage: stage, entry_point: name.into() };
    let words = spv::write_vec(module, info, &Default::default(), Some(&pipeline)).unwrap();
    compile("spirv-val", &["--target-env", "vulkan1.0"], "spv", bytemuck::cast_slice(&words));

    // wgpu numbers the bindings itself, so the map stays empty.
    for version in [glsl::Version::new_gles(300), glsl::Version::Desktop(330)] {
        let (mut text, options) = (String::new(), glsl::Options { version, ..Default::default() });
        let pipeline = glsl::PipelineOptions { shader_stage: stage, entry_point: name.into(), multiview: None };
        glsl::Writer::new(&mut text, module, info, &options, &pipeline, Default::default()).unwrap().write().unwrap();
        compile("glslangValidator", &[], ending, text.as_bytes());
    }

    let (mut text, options) = (String::new(), hlsl::Options::default());
    let pipeline = hlsl::PipelineOptions { entry_point: Some((stage, name.into())) };
    let names = hlsl::Writer::new(&mut text, &options, &pipeline).write(module, info, None).unwrap().entry_point_names;
    let written = names.into_iter().next().unwrap().unwrap();
    // glslang takes a call in a constant's value to come from the function above it, which may be the one called.
    let text = text.replacen("\nstatic const", "\nvoid above_the_constants() {}\nstatic const", 1);
    // Nor does it know HLSL's cast of 0 to an array.
    let text = text.replace(&format!(" = (float[{}])0;", limits::SHADOWED_LIGHTS), ";");
    compile(
        "glslangValidator",
        &["-D", "-V", "-Od", "--keep-uncalled", "-S", ending, "-e", &written],
        "hlsl",
        text.as_bytes(),
    );

    let options = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (_, written) = msl::write_string(module, info, &options, &Default::default()).unwrap();
    assert!(written.entry_point_names.iter().all(Result::is_ok), "{:?}", written.entry_point_names);
}

fn translate_all(source: &str, overrides: &[(&str, f64)]) {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    let values = overrides.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    for entry in &module.entry_points {
        let chosen = Some((entry.stage, entry.name.as_str()));
        let (module, info) = pipeline_constants::process_overrides(&module, &info, chosen, &values).unwrap();
        translate(&module, &info, entry.stage, &entry.name);
    }
}

/// Translates the shader of each batch of a pass that draws `views`.
fn translate_pass(gpu: &mut Gpu, stage: &Stage, views: &[View], pass: PassKind) {
    let contexts: Vec<_> = views.iter().map(|view| ShadingContext::new(stage, view)).collect();
    for batch in gpu.batch(stage, &contexts, pass, 1).unwrap().list {
        translate_all(&material_source(&batch.variant), &batch.variant.overrides());
    }
}

const DISPLAY: DisplayKind = DisplayKind { tone_map: Some(ToneMap::Neutral), undo_srgb: true, marks_clipping: true };

/// A pass under an environment and shadow maps: a moving pane's with the simplest maps, or else a picture's with the
/// most general.
fn real_light(is_moving: bool) -> PassKind {
    PassKind {
        display: if is_moving { DISPLAY } else { DisplayKind::default() },
        environment: Some(if is_moving { EnvironmentKind::Preview } else { EnvironmentKind::Integral }),
        shadows: Some(ShadowKind { lights: 4, many_faces: !is_moving, wide_pcf: !is_moving }),
        depth_only: false,
    }
}

#[test]
fn every_kind_of_surface_and_view_translates_to_every_backend() {
    let ((mut stage, views), mut gpu) = (everything(), Gpu::headless().unwrap());
    let plain = PassKind { display: DISPLAY, ..PassKind::default() };
    // Shared passes, then the views that share none.
    translate_pass(&mut gpu, &stage, &[0, 1, 4, 5].map(|view| views[view].clone()), plain);
    translate_pass(&mut gpu, &stage, &views[2..3], plain);
    stage.instances.truncate(1);
    stage.viewpoint.orthographic = true;
    for &channel in Channel::ALL {
        translate_pass(&mut gpu, &stage, &[View { channel, ..views[3].clone() }], plain);
    }
}

#[test]
fn environments_and_shadow_maps_translate_to_every_backend() {
    let ((mut stage, views), mut gpu) = (everything(), Gpu::headless().unwrap());
    translate_pass(&mut gpu, &stage, &[0, 1, 5].map(|view| views[view].clone()), real_light(true));
    translate_pass(&mut gpu, &stage, &views[4..5], real_light(false));
    translate_pass(&mut gpu, &stage, &views[..1], PassKind { depth_only: true, ..PassKind::default() });
    stage.instances.truncate(1);
    for view in [0, 2, 5] {
        translate_pass(&mut gpu, &stage, &views[view..=view], real_light(false));
    }
}

#[test]
fn library_models_and_measured_materials_translate_to_every_backend() {
    let ((mut stage, _), mut gpu) = (everything(), Gpu::headless().unwrap());
    stage.instances.truncate(1);
    // Too many to be written out one by one.
    stage.lights = stage.lights.repeat(3);
    let library: Vec<_> =
        Lighting::named().skip(Lighting::ALL.len()).map(|lighting| View { lighting, ..View::default() }).collect();
    library.chunks(4).for_each(|views| translate_pass(&mut gpu, &stage, views, PassKind::default()));

    let (folder, mut merl) = (tempfile::tempdir().unwrap(), [90_i32, 90, 180].map(i32::to_le_bytes).concat());
    merl.resize(merl.len() + 3 * 90 * 90 * 180 * size_of::<f64>(), 0);
    for (name, bytes, shading) in [("a_rgb.bsdf", rgl(), Shading::Phong), ("a.binary", merl, Shading::Gouraud)] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let (stage, views) = stage_in(
            folder.path(),
            &format!(
                r#"(version: 1, objects: [(shape: Cube())], lights: [(kind: Point)], views: [(lighting: File(path: "{name}"))])"#
            ),
        );
        let view = View { shading, ..views[0].clone() };
        translate_pass(&mut gpu, &stage, &[view], real_light(shading == Shading::Phong));
    }
}

#[test]
fn overlays_and_tone_curves_translate_to_every_backend() {
    for (panes, &curve) in (1..).zip(ToneMap::ALL) {
        translate_all(&overlay_source(panes, DisplayKind { tone_map: Some(curve), ..DISPLAY }), &[]);
    }
}

fn least_gpu() -> Gpu {
    let opened = open_with(&adapter().unwrap(), wgpu::Limits::downlevel_webgl2_defaults()).unwrap();
    Gpu::on(Arc::new(Device::owned(opened)))
}

fn draw(gpu: &mut Gpu, stage: &Stage, view: &View) -> anyhow::Result<Picture> {
    let view = View { samples: Some(1), ..view.clone() };
    Ok(gpu.capture(stage, &view, &Request::new(32, 32), &Progress::default())?.unwrap())
}

#[test]
fn everything_is_drawn_within_the_limits_of_webgl2() {
    let ((stage, views), mut least, mut full) = (everything(), least_gpu(), Gpu::headless().unwrap());
    for view in [&views[0], &views[4]] {
        assert_eq!(draw(&mut least, &stage, view).unwrap().pixels, draw(&mut full, &stage, view).unwrap().pixels);
    }
    let environment = Stage::from_ron(r#"(version: 1, environment: (path: "builtin:overcast"))"#).environment;
    let (stage, shadow_map) = (Stage { environment, ..stage }, Some(ShadowMap { size: 64, ..ShadowMap::default() }));
    let view = &View { shadow_map, ..views[4].clone() };
    assert_eq!(draw(&mut least, &stage, view).unwrap().pixels, draw(&mut full, &stage, view).unwrap().pixels);
}

#[test]
fn a_texture_past_the_devices_limit_is_reduced_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let halves = |x, _| image::Rgb(if x < 2500 { [255, 0, 0] } else { [0_u8, 0, 255] });
    image::RgbImage::from_fn(5000, 4, halves).save(folder.path().join("wide.png")).unwrap();
    let (stage, views) = stage_in(
        folder.path(),
        r#"(version: 1, camera: (position: (0, 5, 0), up: (0, 0, -1), projection: Orthographic(height: 2)),
            materials: {"m": (ambient: (1, 1, 1), color_map: (source: Image(path: "wide.png")))},
            objects: [(shape: Plane(size: (2, 2)), material: "m")])"#,
    );
    let mut gpu = least_gpu();
    let picture = draw(&mut gpu, &stage, &views[0]).unwrap();
    let at = |pixel: UVec2| picture.pixels[(32 * pixel.y + pixel.x) as usize];
    assert!(at(UVec2::new(8, 16)).abs_diff_eq(Vec3::X, 1e-3) && at(UVec2::new(24, 16)).abs_diff_eq(Vec3::Z, 1e-3));
    assert!(gpu.warning(&stage).unwrap().contains("5000x4"));
}

#[test]
fn a_lost_device_is_an_error() {
    let (stage, mut gpu) = (Stage::from_ron("(version: 1, objects: [(shape: Cube())])"), least_gpu());
    draw(&mut gpu, &stage, &View::default()).unwrap();
    gpu.device.wgpu.destroy();
    for _ in 0..2 {
        let error = draw(&mut gpu, &stage, &View::default()).unwrap_err().to_string();
        assert!(error.contains("graphics device was lost"), "{error}");
    }
    assert!(gpu.is_lost());
}
