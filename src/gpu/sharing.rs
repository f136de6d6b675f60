//! Which panes one pass can draw together. They see the same triangles, so those are placed and rasterised only once.

use std::sync::Arc;

use super::PaneJob;
use crate::scene::Shading;

/// The most colour targets of the panes' format that every device takes at once.
pub const MOST_PANES: usize = 4;
/// Each pane that lights vertices needs four of the sixteen varyings that every device has; six are common to all.
const MOST_VERTEX_LIT: usize = 2;

/// The places in `jobs` of the panes of each pass.
pub fn groups(jobs: &[&PaneJob]) -> Vec<Vec<usize>> {
    let vertex_lit: Vec<_> = jobs.iter().map(|job| lights_vertices(job)).collect();
    let mut groups = Vec::<Vec<usize>>::new();
    for (pane, job) in jobs.iter().enumerate() {
        let has_room = |group: &[usize]| {
            let members = group.iter().chain([&pane]);
            group.len() < MOST_PANES && members.filter(|&&member| vertex_lit[member]).count() <= MOST_VERTEX_LIT
        };
        match groups.iter_mut().find(|group| has_room(group) && differ_only_in_lighting(jobs[group[0]], job)) {
            Some(group) => group.push(pane),
            None => groups.push(vec![pane]),
        }
    }
    groups
}

fn lights_vertices(job: &PaneJob) -> bool {
    job.stage.instances.iter().any(|instance| instance.shading.unwrap_or(job.view.shading) != Shading::Phong)
}

fn differ_only_in_lighting(a: &PaneJob, b: &PaneJob) -> bool {
    // Flat shading draws another form of each mesh.
    let choices = |PaneJob { view, overlay, .. }: &PaneJob| {
        (view.shading == Shading::Flat, view.interpolation, view.channel, overlay.wireframe)
    };
    a.picture.is_none()
        && b.picture.is_none()
        && Arc::ptr_eq(&a.stage, &b.stage)
        && Arc::ptr_eq(&a.overlay.lines, &b.overlay.lines)
        && a.samples() == b.samples()
        && a.view.muted_lights == b.view.muted_lights
        && choices(a) == choices(b)
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, Vec3, Vec4};

    use super::*;
    use crate::gpu::{Gpu, Overlay, PANE_FORMAT};
    use crate::scene::{Channel, Distribution, Interpolation, Lighting, View};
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
        let overlay = Overlay { wireframe: true, lines: Arc::new(vec![line]) };
        let job =
            |view: &View| PaneJob { stage: stage.clone(), view: view.clone(), picture: None, overlay: overlay.clone() };
        views.iter().map(job).collect()
    }

    /// The bytes of each pane, drawn by one call.
    fn draw(gpu: &mut Gpu, jobs: &[&PaneJob]) -> Vec<Vec<u8>> {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let view = |_| gpu.texture(SIZE, PANE_FORMAT, 1, usage).create_view(&Default::default());
        let views: Vec<_> = jobs.iter().map(view).collect();
        gpu.draw_panes(jobs, &views.iter().collect::<Vec<_>>()).unwrap();
        let read = |view: &wgpu::TextureView| {
            let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
            let buffer = &crate::gpu::buffer(&gpu.device, &vec![0u32; SIZE.element_product() as usize], usage).unwrap();
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.x), ..Default::default() };
            let (texture, mut encoder) = (view.texture(), gpu.device.create_command_encoder(&Default::default()));
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
            gpu.queue.submit([encoder.finish()]);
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
    fn panes_that_differ_in_more_than_lighting_are_drawn_apart() {
        let plain = View::default();
        for other in [
            View { samples: Some(1), ..plain.clone() },
            View { muted_lights: vec![1], ..plain.clone() },
            View { channel: Channel::Normals, ..plain.clone() },
            View { interpolation: Interpolation::Affine, ..plain.clone() },
        ] {
            let jobs = jobs("", &[plain.clone(), other, plain.clone()]);
            assert_eq!(groups(&jobs.iter().collect::<Vec<_>>()), [vec![0, 2], vec![1]]);
        }
    }
}
