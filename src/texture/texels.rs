//! Pictures in memory, each with its chain of reduced copies.

use std::io::{BufRead, Seek};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, ensure};
use glam::{UVec2, Vec4};
use image::{DynamicImage, ImageDecoder, ImageReader};
use rayon::prelude::*;

use crate::picture::{decode, encode};
use crate::scene::{Encoding, limits};

/// Deep heights take 16 bytes a texel, so larger pictures than this are reduced to 8 bits like the rest.
const MOST_DEEP_TEXELS: u64 = 4096 * 4096;

static LINEAR_FROM_SRGB: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f32 / 255.0, Encoding::Srgb)));

/// What a picture's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// sRGB colours.
    Color,
    /// Linear values.
    Data,
    /// Linear values whose slopes matter, so that 8 bits would show as terraces.
    Heights,
}

impl Reading {
    /// The reading of each of a material's maps, in order.
    pub const OF_MAPS: [Self; 6] = [Self::Color, Self::Data, Self::Data, Self::Heights, Self::Data, Self::Data];
    /// The same for all of its maps.
    pub const OF_ALL_MAPS: [Self; 11] = {
        use Reading::{Color, Data, Heights};
        [Color, Data, Data, Heights, Data, Data, Data, Data, Color, Color, Data]
    };
}

/// RGBA texels, row by row from the top.
#[derive(Debug)]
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

    /// These texels of a picture of size `from`, averaged in linear light down to size `to`.
    fn reduced(&self, from: UVec2, to: UVec2) -> Self {
        let means = (0..to.x * to.y).into_par_iter().with_min_len(1 << 14).map(|index| {
            let at = UVec2::new(index % to.x, index / to.x);
            let (first, end) = (at * from / to, (at + 1) * from / to);
            let block = (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| y * from.x + x));
            block.map(|index| self.get(index as usize)).sum::<Vec4>() / (end - first).element_product() as f32
        });
        match self {
            Self::Srgb(_) => Self::Srgb(means.map(|mean| to_bytes(mean, Encoding::Srgb)).collect()),
            Self::Bytes(_) => Self::Bytes(means.map(|mean| to_bytes(mean, Encoding::Linear)).collect()),
            Self::Floats(_) => Self::Floats(means.collect()),
        }
    }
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
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut levels = vec![texels];
        for level in 0..size.max_element().ilog2() {
            levels.push(levels[level as usize].reduced(level_size(size, level), level_size(size, level + 1)));
        }
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), size, levels }
    }

    /// Reads a picture file, whatever its name says that it is.
    pub fn decode(file: impl BufRead + Seek, reading: Reading) -> anyhow::Result<Self> {
        let mut reader = ImageReader::new(file).with_guessed_format()?;
        reader.format().context("it is not a PNG or JPEG picture")?;
        reader.no_limits();
        let decoder = reader.into_decoder()?;
        let ((width, height), most) = (decoder.dimensions(), limits::TEXTURE_SIDE);
        ensure!(
            width.min(height) > 0 && width.max(height) <= most,
            "it has {width}×{height} texels, and the limit on texture size is 1 to {most} a side"
        );
        Ok(Self::from_image(DynamicImage::from_decoder(decoder)?, reading))
    }

    /// The texture of a decoded picture.
    pub fn from_image(image: DynamicImage, reading: Reading) -> Self {
        let size = UVec2::new(image.width(), image.height());
        let deep = image.color().bytes_per_pixel() > image.color().channel_count();
        let bytes = |image: DynamicImage| bytemuck::cast_slice(image.into_rgba8().as_raw()).to_vec();
        let texels = match reading {
            Reading::Color => Texels::Srgb(bytes(image)),
            Reading::Heights if deep && size.as_u64vec2().element_product() <= MOST_DEEP_TEXELS => {
                let words = image.into_rgba16();
                Texels::Floats(words.pixels().map(|texel| Vec4::from(texel.0.map(f32::from)) / 65535.0).collect())
            }
            Reading::Data | Reading::Heights => Texels::Bytes(bytes(image)),
        };
        Self::new(size, texels)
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
