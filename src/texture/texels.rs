//! Pictures in memory, each with its chain of reduced copies.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{UVec2, Vec4};
use image::DynamicImage;
use rayon::prelude::*;

use crate::picture::{decode, encode, read};
use crate::scene::Encoding;

/// Floats take 16 bytes a texel, so larger pictures than this are reduced to 8 bits like the rest.
const MOST_DEEP_TEXELS: u64 = 4096 * 4096;

static LINEAR_FROM_SRGB: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f32 / 255.0, Encoding::Srgb)));

/// What a picture's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// Colours: sRGB, unless they are floats.
    Color,
    /// Linear values.
    Data,
    /// Linear values whose slopes matter, so that 8 bits would show as terraces.
    Heights,
}

impl Reading {
    /// The reading of each of a material's maps, in order.
    pub const OF_MAPS: [Self; 11] = {
        use Reading::{Color, Data, Heights};
        [Color, Data, Data, Heights, Data, Data, Data, Data, Color, Color, Data]
    };
}

/// RGBA texels, row by row from the top.
#[derive(Clone, Debug)]
pub enum Texels {
    /// sRGB colour and linear alpha.
    Srgb(Vec<[u8; 4]>),
    /// Linear.
    Bytes(Vec<[u8; 4]>),
    /// Linear, and unbounded.
    Floats(Vec<Vec4>),
}

impl Texels {
    #[inline]
    fn get(&self, index: usize) -> Vec4 {
        match self {
            Self::Srgb(texels) => {
                let ([r, g, b, a], linear) = (texels[index].map(usize::from), &*LINEAR_FROM_SRGB);
                Vec4::new(linear[r], linear[g], linear[b], a as f32 / 255.0)
            }
            Self::Bytes(texels) => Vec4::from(texels[index].map(f32::from)) / 255.0,
            Self::Floats(texels) => texels[index],
        }
    }

    /// The texels of `values`, stored as these are.
    fn like(&self, values: impl IndexedParallelIterator<Item = Vec4>) -> Self {
        let values = values.with_min_len(1 << 14);
        match self {
            Self::Srgb(_) => Self::Srgb(values.map(|value| to_bytes(value, Encoding::Srgb)).collect()),
            Self::Bytes(_) => Self::Bytes(values.map(|value| to_bytes(value, Encoding::Linear)).collect()),
            Self::Floats(_) => Self::Floats(values.collect()),
        }
    }

    /// These texels of a picture of size `from`, averaged in linear light down to size `to`. Each counts by its
    /// `weight`.
    fn reduced(&self, from: UVec2, to: UVec2, weight: impl Fn(usize) -> f32 + Sync) -> Self {
        self.like((0..to.x * to.y).into_par_iter().map(|index| {
            let add = |(sum, total), texel| (sum + weight(texel) * self.get(texel), total + weight(texel));
            let (sum, total) = block(index, from, to).fold((Vec4::ZERO, 0.0), add);
            if total > 0.0 { sum / total } else { sum }
        }))
    }
}

/// The texels of a picture of size `from` that lie under the one at `index` of its copy of size `to`.
fn block(index: u32, from: UVec2, to: UVec2) -> impl Iterator<Item = usize> + Clone {
    let at = UVec2::new(index % to.x, index / to.x);
    let (first, end) = (at * from / to, (at + 1) * from / to);
    (first.y..end.y).flat_map(move |y| (first.x..end.x).map(move |x| (y * from.x + x) as usize))
}

/// The texel of a picture of size `to` that is under the middle of the one at `index` of a picture of size `from`.
fn corresponding(index: u32, from: UVec2, to: UVec2) -> usize {
    let at = (2 * UVec2::new(index % from.x, index / from.x) + 1) * to / (2 * from);
    (at.y * to.x + at.x) as usize
}

/// A linear texel as bytes. Alpha is never curved.
pub fn to_bytes(texel: Vec4, encoding: Encoding) -> [u8; 4] {
    let encoded = texel.truncate().map(|value| encode(value, encoding)).extend(texel.w);
    encoded.to_array().map(|value| (255.0 * value + 0.5) as u8)
}

/// A picture and its mipmaps. The GPU keys its copy by [`Texture::id`].
#[derive(Debug)]
pub struct Texture {
    id: u64,
    size: UVec2,
    levels: Vec<Texels>,
}

impl Texture {
    /// The picture of `size` made of `texels`.
    pub fn new(size: UVec2, texels: Texels) -> Self {
        let mut levels = vec![texels];
        for level in 0..size.max_element().ilog2() {
            levels.push(levels[level as usize].reduced(level_size(size, level), level_size(size, level + 1), |_| 1.0));
        }
        Self::from_levels(size, levels)
    }

    fn from_levels(size: UVec2, levels: Vec<Texels>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), size, levels }
    }

    /// The texture of a decoded picture.
    pub fn from_image(image: DynamicImage, reading: Reading) -> Self {
        let size = UVec2::new(image.width(), image.height());
        let fits_floats = size.as_u64vec2().element_product() <= MOST_DEEP_TEXELS;
        let deep = image.color().bytes_per_pixel() > image.color().channel_count();
        let bytes = |image: DynamicImage| bytemuck::cast_slice(image.into_rgba8().as_raw()).to_vec();
        let texels = if read::is_float(&image) {
            // Only heights may be negative.
            let least = if reading == Reading::Heights { -1e9 } else { 0.0 };
            let (floats, finite) =
                (image.into_rgba32f(), |it: f32| if it.is_finite() { it.clamp(least, 1e9) } else { 0.0 });
            let storage = match reading {
                Reading::Color | Reading::Heights if fits_floats => Texels::Floats(Vec::new()),
                Reading::Color => Texels::Srgb(Vec::new()),
                _ => Texels::Bytes(Vec::new()),
            };
            storage.like(floats.par_chunks_exact(4).map(|texel| Vec4::from_slice(texel).map(finite)))
        } else if reading == Reading::Color {
            Texels::Srgb(bytes(image))
        } else if reading == Reading::Heights && deep && fits_floats {
            let words = image.into_rgba16();
            Texels::Floats(words.pixels().map(|texel| Vec4::from(texel.0.map(f32::from)) / 65535.0).collect())
        } else {
            Texels::Bytes(bytes(image))
        };
        Self::new(size, texels)
    }

    /// A copy in which no filter can find the colour of a texel that does not show; none if they all show fully.
    ///
    /// `mask` lies over this picture, and `visibility` says how much shows under each of its texels. Mipmaps are
    /// weighted by that, and hidden texels take the colour around them: the pull-push method of Gortler, Grzeszczuk,
    /// Szeliski and Cohen, "The Lumigraph", 1996.
    pub fn weighted_by(&self, mask: &Self, visibility: impl Fn(Vec4) -> f32 + Sync) -> Option<Self> {
        let size = |level: usize| level_size(self.size, level as u32);
        let indices = |level: usize| (0..size(level).element_product()).into_par_iter();
        let shown = |texel: usize| visibility(mask.levels[0].get(texel));
        // A finer mask may show a part of a texel. Rounding up keeps whatever shows at all.
        let weight = |index: u32| match mask.size.cmpge(self.size).all() {
            true => block(index, mask.size, self.size).map(shown).fold(0.0, f32::max),
            false => shown(corresponding(index, self.size, mask.size)),
        };
        let mut weights: Vec<Vec<u8>> = vec![indices(0).map(|index| (255.0 * weight(index)).ceil() as u8).collect()];
        if weights[0].iter().all(|&weight| weight == u8::MAX) || weights[0].iter().all(|&weight| weight == 0) {
            return None;
        }
        let mut levels = vec![self.levels[0].clone()];
        for level in 1..self.levels.len() {
            let (finer, from, to) = (&weights[level - 1], size(level - 1), size(level));
            levels.push(levels[level - 1].reduced(from, to, |texel| finer[texel].into()));
            let mean = |index| {
                let texels = block(index, from, to);
                texels.clone().map(|texel| usize::from(finer[texel])).sum::<usize>().div_ceil(texels.count()) as u8
            };
            weights.push(indices(level).map(mean).collect());
        }
        for level in (0..levels.len() - 1).rev() {
            let filled = |index: u32| match weights[level][index as usize] {
                0 => levels[level + 1].get(corresponding(index, size(level), size(level + 1))),
                _ => levels[level].get(index as usize),
            };
            levels[level] = levels[level].like(indices(level).map(filled));
        }
        Some(Self::from_levels(self.size, levels))
    }

    /// A number that no other texture has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The full picture's width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// The full picture, then each copy of half the size, down to one texel.
    pub fn levels(&self) -> &[Texels] {
        &self.levels
    }

    /// The linear value of one texel, counted from the top left.
    #[inline]
    pub fn fetch(&self, at: UVec2, level: u32) -> Vec4 {
        self.levels[level as usize].get((at.y * (self.size.x >> level).max(1) + at.x) as usize)
    }
}

/// The size of a picture's mipmap.
#[inline]
pub fn level_size(size: UVec2, level: u32) -> UVec2 {
    (size >> level).max(UVec2::ONE)
}
