//! What passes draw into.

use std::collections::HashMap;

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::device::Device;

/// The format of a pane's texture.
pub const PANE_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// Depth runs from 1 at the near plane to 0 far away.
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// The textures that one pass writes.
pub struct Attachments {
    /// For each pane, its colour, and where that is averaged to if it is multisampled.
    pub colors: Vec<(TextureView, Option<TextureView>)>,
    /// Depth.
    pub depth: TextureView,
}

/// The textures that passes need only while they run, kept from one frame to the next.
#[derive(Default)]
pub struct Scratch {
    size: UVec2,
    textures: HashMap<(TextureFormat, u32, usize), TextureView>,
}

impl Scratch {
    /// The attachments of a pass that draws into `textures`, which are of `size`.
    pub fn attachments(
        &mut self,
        device: &Device,
        textures: &[&TextureView],
        size: UVec2,
        samples: u32,
    ) -> Attachments {
        if std::mem::replace(&mut self.size, size) != size {
            self.textures.clear();
        }
        let mut scratch = |format, pane| {
            let texture = || device.texture(size, format, samples, TextureUsages::RENDER_ATTACHMENT);
            let view = || texture().create_view(&Default::default());
            self.textures.entry((format, samples, pane)).or_insert_with(view).clone()
        };
        let depth = scratch(DEPTH_FORMAT, 0);
        let color = |(pane, &texture): (usize, &&TextureView)| match samples {
            1 => (texture.clone(), None),
            _ => (scratch(PANE_FORMAT, pane), Some(texture.clone())),
        };
        Attachments { colors: textures.iter().enumerate().map(color).collect(), depth }
    }
}
