//! Draws into memory, in linear floats, with no window.

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};
use wgpu::{TextureFormat, TextureUsages};

use super::device::Device;
use super::frame::Lighting;
use super::pipelines::Output;
use super::resources::Gpu;
use super::submissions::Viewport;
use super::targets::{Attachments, DEPTH_FORMAT};
use super::uniforms::FrameData;
use super::variant::{EnvironmentKind, PassKind};
use crate::environment::Passes;
use crate::picture::{Picture, Progress, Request, sample_offset};
use crate::scene::View;
use crate::stage::{ShadingContext, Stage};

/// Larger pictures are drawn in tiles, which keeps them within any device's limits.
const TILE: u32 = 2048;

impl Gpu {
    /// The picture of `stage` in `view`; none if it was cancelled.
    ///
    /// Each sample is a pass of its own, shifted within the pixel, so they lie where the CPU renderers' do.
    pub fn capture(
        &mut self,
        stage: &Stage,
        view: &View,
        request: &Request,
        progress: &Progress,
    ) -> anyhow::Result<Option<Picture>> {
        self.pipelines.begin_picture();
        self.guarded(|gpu| {
            let (size, samples, context) = (request.size, view.sample_count(), ShadingContext::new(stage, view));
            let mut lighting = Lighting { shadows: gpu.shadows(stage, &context)?, integral_pass: None };
            let environment = context.environment.as_ref().map(|_| EnvironmentKind::Integral);
            let kind =
                PassKind { environment, shadows: lighting.shadows.as_ref().map(|it| it.kind), ..PassKind::default() };
            let passes = environment.map_or(samples, |_| Passes::count(samples));
            let batches = gpu.batch(stage, std::slice::from_ref(&context), kind, size.y)?;
            // Not every device blends 32-bit floats, and not every OpenGL driver draws them.
            let blends = batches.list.iter().any(|batch| batch.variant.blended);
            let is_opengl = gpu.device.wgpu.adapter_info().backend == wgpu::Backend::Gl;
            let format = if blends || is_opengl { TextureFormat::Rgba16Float } else { TextureFormat::Rgba32Float };
            let surfaces = gpu.surfaces(&batches, Output { format, samples: 1, panes: 1 })?;
            let tile = Tile::new(&gpu.device, size.min(UVec2::splat(TILE)), format);
            let steps = |length: u32| (0..length).step_by(TILE as usize);
            let corners: Vec<_> = steps(size.y).flat_map(|y| steps(size.x).map(move |x| UVec2::new(x, y))).collect();
            let mut picture = Picture::filled(size, Vec3::ZERO);
            progress.begin(corners.len() as u64 * u64::from(passes));
            for (corner, pass) in corners.into_iter().flat_map(|corner| (0..passes).map(move |i| (corner, i))) {
                let crop = crop(corner.as_vec2() + sample_offset(pass % samples, samples) - 0.5, tile.size, size);
                lighting.integral_pass = Some(pass);
                let frame =
                    gpu.frame(&context, FrameData::new(&context, size, 1.01 * context.depth_range.1, crop), &lighting)?;
                let mut submissions = gpu.begin_pass(&tile.attachments, context.background, surfaces.cost(tile.size));
                submissions.progress = Some(progress);
                surfaces.record(&mut submissions, &Viewport { corner: UVec2::ZERO, size: tile.size, frame });
                if progress.is_cancelled() {
                    return Ok(None);
                }
                tile.add_to(&gpu.device, submissions.end(), &mut picture, corner, 1.0 / passes as f32)?;
                progress.advance(1);
            }
            Ok(Some(picture))
        })
    }
}

/// Maps the `tile` at `corner` of a picture of `size` onto the whole of clip space.
fn crop(corner: Vec2, tile: UVec2, size: UVec2) -> Mat4 {
    let (tile, size) = (tile.as_vec2(), size.as_vec2());
    let shift = (size - 2.0 * corner - tile) / tile;
    Mat4::from_translation(Vec3::new(shift.x, -shift.y, 0.0)) * Mat4::from_scale((size / tile).extend(1.0))
}

/// A target, and the buffer through which it is read.
struct Tile {
    size: UVec2,
    row_bytes: u32,
    attachments: Attachments,
    readback: wgpu::Buffer,
}

impl Tile {
    fn new(device: &Device, size: UVec2, format: TextureFormat) -> Self {
        let view = |format, usage| {
            device.texture(size, format, 1, TextureUsages::RENDER_ATTACHMENT | usage).create_view(&Default::default())
        };
        let row_bytes = (size.x * size_of::<Vec4>() as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let readback = device.wgpu.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(row_bytes * size.y),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let (color, depth) = (view(format, TextureUsages::COPY_SRC), view(DEPTH_FORMAT, TextureUsages::empty()));
        Self { size, row_bytes, attachments: Attachments { colors: vec![(color, None)], depth }, readback }
    }

    /// Runs `encoder`, then adds `weight` times the tile to `picture` at `corner`.
    fn add_to(
        &self,
        device: &Device,
        mut encoder: wgpu::CommandEncoder,
        picture: &mut Picture,
        corner: UVec2,
        weight: f32,
    ) -> anyhow::Result<()> {
        let texture = self.attachments.colors[0].0.texture();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.row_bytes), ..Default::default() };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout },
            texture.size(),
        );
        device.queue.submit([encoder.finish()]);
        let (sender, receiver) = std::sync::mpsc::channel();
        self.readback.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        device.wait()?;
        receiver.recv()??;
        let bytes = self.readback.get_mapped_range(..);
        let rows = picture.pixels.chunks_mut(picture.size.x as usize).skip(corner.y as usize);
        for (row, source) in rows.zip(bytes.chunks(self.row_bytes as usize)) {
            let row = row[corner.x as usize..].iter_mut().take(self.size.x as usize);
            if texture.format() == TextureFormat::Rgba32Float {
                let texels = bytemuck::cast_slice::<u8, [f32; 4]>(source);
                row.zip(texels).for_each(|(pixel, texel)| *pixel += weight * Vec3::from_slice(texel));
            } else {
                let widened = |texel: &[u16; 4]| {
                    Vec3::from_slice(&texel.map(|bits| half::f16::from_bits(bits).min(half::f16::MAX).to_f32()))
                };
                row.zip(bytemuck::cast_slice(source)).for_each(|(pixel, texel)| *pixel += weight * widened(texel));
            }
        }
        drop(bytes);
        self.readback.unmap();
        Ok(())
    }
}
