//! A panorama with everything that the renderers derive from it.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{UVec2, Vec3};
use image::DynamicImage;
use rayon::prelude::*;

use super::harmonics::Irradiance;
use super::median_cut::{self, Cells};
use super::panorama::Panorama;
use super::sampling::Sampler;
use crate::picture::{decode, read};
use crate::scene::{Encoding, limits};

/// A mipmap is blurred by a Gaussian of about this many of its own texels.
const BLUR: f32 = 0.9;
/// Wider mipmaps than this serve only mirrors, and get a blur that is quicker to make.
const WIDEST_BLURRED: u32 = 2048;
/// Brighter texels are cut to this, so that sums of them stay finite.
const BRIGHTEST: f32 = 1e18;

/// An environment as its file has it. The GPU keys its copy by [`EnvironmentMap::id`].
pub struct EnvironmentMap {
    id: u64,
    levels: Vec<Panorama>,
    pub(super) sampler: Sampler,
    pub(super) cells: Cells,
    pub(super) irradiance: Irradiance,
}

impl std::fmt::Debug for EnvironmentMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "EnvironmentMap({})", self.levels[0].size)
    }
}

impl EnvironmentMap {
    /// The map of `panorama`. Negative and non-finite values count as 0.
    pub(super) fn new(mut panorama: Panorama) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let usable = |value: f32| if value > 0.0 && value.is_finite() { value.min(BRIGHTEST) } else { 0.0 };
        panorama.texels.par_iter_mut().for_each(|texel| *texel = texel.map(usable));
        let mut levels = vec![panorama];
        while let Some(last) = levels.last().filter(|last| last.size != UVec2::ONE) {
            // Blurs add in squares, and each level's texels are twice the last's.
            levels.push(last.halved(if last.size.x > 2 * WIDEST_BLURRED { 0.6 } else { 3_f32.sqrt() * BLUR }));
        }
        let within = |side| &levels[levels.partition_point(|level| level.size.max_element() > side)];
        // Sums over texels stand for integrals, so the texels must be small.
        let (reduced, least) = (within(1024), UVec2::new(256, 128));
        let enlarged = reduced.size.cmplt(least).any().then(|| reduced.size.max(least));
        let enlarged = enlarged.map(|size| Panorama::from_fn(size, |uv| reduced.bilinear(uv.x, uv.y)));
        let fine = enlarged.as_ref().unwrap_or(reduced);
        let (sampler, cells) = rayon::join(|| Sampler::new(within(2048)), || median_cut::cells(fine));
        let irradiance = Irradiance::new(&cells.list);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), levels, sampler, cells, irradiance }
    }

    /// Reads a picture file, whatever its name says that it is. Whole numbers are taken as sRGB.
    pub fn decode(bytes: &[u8]) -> anyhow::Result<Self> {
        let (side, pixels) = (limits::ENVIRONMENT_SIDE, u64::from(limits::ENVIRONMENT_SIDE).pow(2) / 2);
        let image = read::decode(bytes, read::Options { limit: "environment size", side, pixels, upright: true })?;
        anyhow::ensure!(!read::is_jpeg_cut_short(bytes), "it is cut short");
        let size = UVec2::new(image.width(), image.height());
        let texels = match image {
            DynamicImage::ImageRgb32F(image) => bytemuck::try_cast_vec(image.into_raw())
                .unwrap_or_else(|(_, values)| bytemuck::cast_slice(&values).to_vec()),
            DynamicImage::ImageRgba32F(image) => image.par_chunks(4).map(Vec3::from_slice).collect(),
            deep if deep.color().bytes_per_pixel() > deep.color().channel_count() => linear(&deep.into_rgb16(), 65535),
            image => linear(&image.into_rgb8(), 255),
        };
        Ok(Self::new(Panorama { size, texels }))
    }

    /// A number that no other map has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The full picture, then each blurred copy of half the size, down to one texel.
    pub fn levels(&self) -> &[Panorama] {
        &self.levels
    }

    /// The deviation, in radians, of the blur of level 0 if it had one. It doubles with each level.
    pub fn finest_blur(&self) -> f32 {
        BLUR * self.levels[0].texel_angle()
    }
}

fn linear<T: Copy + Into<usize> + Sync>(values: &[T], white: u32) -> Vec<Vec3> {
    let table: Vec<_> = (0..=white).map(|value| decode(value as f32 / white as f32, Encoding::Srgb)).collect();
    values.par_chunks(3).map(|rgb| Vec3::from([0, 1, 2].map(|channel| table[rgb[channel].into()]))).collect()
}
