//! Panes on a real device: drawn together or alone, and their lines.

use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};

use super::sharing::groups;
use super::{Gpu, Overlay, PaneJob, PaneOutcome};
use crate::environment::EnvironmentLight;
use crate::picture::{Progress, Request};
use crate::scene::{
    Channel, Choice, Distribution, Environment, Interpolation, Lighting, Shading, ShadowMap, ToneMap, View,
};
use crate::stage::Stage;

/// A row of 64 pixels is the 256 bytes that a copy needs.
const SIZE: UVec2 = UVec2::new(64, 48);

fn jobs(pins: &str, views: &[View]) -> Vec<PaneJob> {
    let stage = Arc::new(Stage::from_ron(&format!(
        r#"(version: 1, camera: (position: (0, 1.5, 4)),
        materials: {{"m": (color_map: (source: UvGrid), bump_map: (source: Wood()), roughness_map: (source: Ramp()))}},
        objects: [
            (shape: Sphere(segments: 8), position: (-1, 0, 0), {pins}),
            (shape: Torus(segments: 9), material: "m", position: (1, 0, 0), rotation: (60, 0, 0)),
            (shape: Plane(size: (5, 4)), material: "m", position: (0, -1, 0), rotation: (180, 0, 0)),
        ],
        lights: [(kind: Point, position: (-2, 3, 4)), (kind: Directional, intensity: 0.3)])"#
    )));
    let line = [Vec3::new(-3.0, 0.3, 0.0), Vec3::new(3.0, 0.5, 0.0)].map(|end| (end, Vec4::ONE));
    let overlay = Overlay { clipping: false, wireframe: true, lines: Arc::new(vec![line]), backmost: 0 };
    let job =
        |view: &View| PaneJob { stage: stage.clone(), view: view.clone(), picture: None, overlay: overlay.clone() };
    views.iter().map(job).collect()
}

/// The bytes of each pane, drawn by one call.
fn draw(gpu: &mut Gpu, jobs: &[&PaneJob]) -> Vec<Vec<u8>> {
    let view = |_| gpu.pane_texture(SIZE).create_view(&Default::default());
    let views: Vec<_> = jobs.iter().map(view).collect();
    assert_eq!(gpu.draw_panes(jobs, &views.iter().collect::<Vec<_>>()), vec![PaneOutcome::Drawn; jobs.len()]);
    let read = |view: &wgpu::TextureView| {
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = &gpu.device.buffer(&vec![0u32; SIZE.element_product() as usize], usage).unwrap();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.x), ..Default::default() };
        let (texture, mut encoder) = (view.texture(), gpu.device.wgpu.create_command_encoder(&Default::default()));
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        gpu.device.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        gpu.wait().unwrap();
        buffer.get_mapped_range(..).to_vec()
    };
    views.iter().map(read).collect()
}

#[test]
fn panes_drawn_together_look_as_they_do_alone() {
    let view = |lighting, shading| View { lighting, shading, ..View::default() };
    let ggx = View { distribution: Distribution::Ggx, ..view(Lighting::CookTorrance, Shading::Phong) };
    let views = [
        View { exponent_scale: 0.1, ..view(Lighting::BlinnPhong, Shading::Phong) },
        view(Lighting::Phong, Shading::Gouraud),
        view(Lighting::Phong, Shading::Flat),
        ggx,
        view(Lighting::CookTorrance, Shading::Gouraud),
        view(Lighting::CookTorrance, Shading::Flat),
    ];
    let mut gpu = Gpu::headless().unwrap();
    for (pins, passes) in
        [("", vec![vec![0, 1, 3, 4], vec![2, 5]]), ("shading: Flat", vec![vec![0, 1], vec![2, 5], vec![3, 4]])]
    {
        let jobs = jobs(pins, &views);
        let jobs: Vec<_> = jobs.iter().collect();
        assert_eq!(groups(&jobs), passes);
        let together = draw(&mut gpu, &jobs);
        for (pane, job) in jobs.iter().enumerate() {
            let alone = &draw(&mut gpu, &[job])[0];
            assert!(alone.iter().zip(&together[pane]).all(|(a, b)| a.abs_diff(*b) <= 1), "pane {pane}, {pins}");
            assert!(together[..pane].iter().all(|other| other != alone), "pane {pane} is a copy, {pins}");
        }
    }
}

#[test]
fn a_backmost_line_shows_only_where_no_surface_is() {
    let job = jobs("", &[View { samples: Some(1), ..View::default() }]).remove(0);
    let across = [Vec3::new(-3.0, 0.8, 2.0), Vec3::new(3.0, 0.8, 2.0)].map(|end| (end, Vec4::W + Vec4::Y));
    let mut gpu = Gpu::headless().unwrap();
    let [bare, in_place, backmost] = [(0, 0), (1, 0), (1, 1)].map(|(count, backmost)| {
        let overlay = Overlay { clipping: false, wireframe: false, lines: Arc::new(vec![across; count]), backmost };
        draw(&mut gpu, &[&PaneJob { overlay, ..job.clone() }]).remove(0)
    });
    let green = |bytes: &[u8]| bytes.chunks(4).map(|pixel| pixel == [0, 255, 0, 255]).collect::<Vec<_>>();
    let crossed = green(&in_place);
    let in_the_open: Vec<_> =
        crossed.iter().zip(bare.chunks(4)).map(|(&on, under)| on && *under == bare[..4]).collect();
    assert!(in_the_open.contains(&true) && in_the_open != crossed, "the line crosses both kinds of pixel");
    assert_eq!(green(&backmost), in_the_open);
}

#[test]
fn panes_that_differ_in_more_than_lighting_are_drawn_apart() {
    let plain = View::default();
    for other in [
        View { samples: Some(1), ..plain.clone() },
        View { muted_lights: vec![1], ..plain.clone() },
        View { shadow_map: Some(ShadowMap::default()), ..plain.clone() },
        View { channel: Channel::Normals, ..plain.clone() },
        View { interpolation: Interpolation::Affine, ..plain.clone() },
    ] {
        let jobs = jobs("", &[plain.clone(), other, plain.clone()]);
        assert_eq!(groups(&jobs.iter().collect::<Vec<_>>()), [vec![0, 2], vec![1]]);
    }
}

#[test]
fn a_pane_waits_for_its_shaders_without_blocking_and_then_looks_the_same() {
    let (job, mut gpu) = (jobs("", &[View::default()]).remove(0), Gpu::headless().unwrap());
    let (sender, compiled) = std::sync::mpsc::channel();
    gpu.compile_in_background(move || sender.send(()).unwrap_or_default());
    let texture = gpu.pane_texture(SIZE).create_view(&Default::default());
    while gpu.draw_panes(&[&job], &[&texture]) == [PaneOutcome::Compiling] {
        compiled.recv().unwrap();
    }
    assert_eq!(draw(&mut gpu, &[&job]), draw(&mut Gpu::headless().unwrap(), &[&job]));
}

fn job_of(stage: &Stage, view: &View) -> PaneJob {
    PaneJob { stage: Arc::new(stage.clone()), view: view.clone(), picture: None, overlay: Overlay::default() }
}

/// The mean and the greatest difference, in levels of 255, between a pane and a capture of the same.
fn pane_error(gpu: &mut Gpu, stage: &Stage, view: &View) -> (f32, u8) {
    let view = View { samples: Some(1), ..view.clone() };
    let pane = draw(gpu, &[&job_of(stage, &view)]).remove(0);
    let captured = gpu.capture(stage, &view, &Request::new(SIZE.x, SIZE.y), &Progress::default()).unwrap().unwrap();
    let captured = captured.encoded(stage.display(&view));
    let errors: Vec<_> =
        pane.chunks(4).zip(captured.pixels()).flat_map(|(a, b)| [0, 1, 2].map(|i| a[i].abs_diff(b[i]))).collect();
    (errors.iter().map(|&error| f32::from(error)).sum::<f32>() / errors.len() as f32, errors.into_iter().max().unwrap())
}

#[test]
fn a_pane_is_tone_mapped_as_a_picture_is_and_marks_what_clips() {
    let (mut stage, mut gpu) = (Stage::clone(&jobs("", &[View::default()])[0].stage), Gpu::headless().unwrap());
    (stage.exposure, stage.background) = (1.5, Vec3::new(0.1, 0.2, 0.3));
    for &tone_map in ToneMap::ALL {
        stage.tone_map = tone_map;
        assert!(pane_error(&mut gpu, &stage, &View::default()).1 <= 1, "{tone_map:?}");
    }
    stage.tone_map = ToneMap::None;
    let job = job_of(&stage, &View { samples: Some(1), ..View::default() });
    let marking = PaneJob { overlay: Overlay { clipping: true, ..Overlay::default() }, ..job.clone() };
    let [plain, marked] = [&job, &marking].map(|job| draw(&mut gpu, &[job]).remove(0));
    let clips: Vec<_> = plain.chunks(4).map(|pixel| pixel[..3].contains(&255)).collect();
    let changes: Vec<_> = plain.chunks(4).zip(marked.chunks(4)).map(|(a, b)| a != b).collect();
    assert!(clips.contains(&true) && clips.iter().zip(changes).filter(|(a, b)| *a != b).count() <= 3);
}

#[test]
fn a_moving_pane_is_close_to_the_environments_integral() {
    let stage = Stage::from_ron(
        r#"(version: 1, camera: (position: (0, 0, 2.7)), environment: (path: "builtin:overcast", rotation: 30),
        materials: {"m": (diffuse: (0.5, 0.1, 0.1), specular_weight: 0.6, f0: (0.9, 0.7, 0.3), roughness: 0.2)},
        objects: [(shape: Sphere(), material: "m")])"#,
    );
    let mut gpu = Gpu::headless().unwrap();
    // One round lookup stands less well for Ward's elliptical highlight.
    let round = [Lighting::Phong, Lighting::BlinnPhong, Lighting::CookTorrance].map(|lighting| (lighting, 4.0));
    for (lighting, levels) in round.into_iter().chain([(Lighting::library("ward"), 8.0)]) {
        let error = pane_error(&mut gpu, &stage, &View { lighting, ..View::default() });
        assert!(error.0 < levels, "{lighting:?}: {error:?}");
    }
}

#[test]
fn a_shadow_map_is_drawn_once_for_all_panes_and_not_again_for_the_camera() {
    let shadowed = View { shadow_map: Some(ShadowMap { size: 64, ..ShadowMap::default() }), ..View::default() };
    let views = [shadowed.clone(), View { shading: Shading::Flat, ..shadowed }];
    let (mut stage, mut gpu) = (Stage::clone(&jobs("", &views)[0].stage), Gpu::headless().unwrap());
    let mut faces_after = |stage: &Stage| {
        draw(&mut gpu, &[&job_of(stage, &views[0]), &job_of(stage, &views[1])]);
        gpu.shadow_faces_drawn()
    };
    assert_eq!(faces_after(&stage), 2);
    stage.viewpoint.position.x += 1.0;
    assert_eq!(faces_after(&stage), 2);
    stage.lights[0].position.x += 1.0;
    assert_eq!(faces_after(&stage), 3);
}

#[test]
fn panes_in_many_submissions_are_the_panes_in_one() {
    let views = [View::default(), View { shading: Shading::Gouraud, ..View::default() }];
    let jobs = jobs("", &views);
    let mut gpu = Gpu::headless().unwrap();
    let whole = draw(&mut gpu, &[&jobs[0], &jobs[1]]);
    gpu.budget = 3e5;
    assert!(draw(&mut gpu, &[&jobs[0], &jobs[1]]) == whole);
}

#[test]
fn turning_the_environment_uploads_nothing() {
    let mut stage = Stage::from_ron(r#"(version: 1, environment: (path: "builtin:white"))"#);
    let (mut gpu, map) = (Gpu::headless().unwrap(), stage.environment.clone().unwrap().map);
    for rotation in [0.0, 40.0] {
        stage.environment = Some(EnvironmentLight::new(map.clone(), &Environment { rotation, ..Environment::new("") }));
        draw(&mut gpu, &[&job_of(&stage, &View::default())]);
    }
    assert_eq!(gpu.environments_uploaded(), 1);
}
