//! Counting the pixels where a lighting model from a file gives a result that no light can have.

use std::fmt;

use glam::{UVec2, Vec3};

use crate::optics::MARK;
use crate::picture::{Progress, Request};
use crate::raster;
use crate::scene::{Channel, Renderer, Shading, View};
use crate::stage::Stage;

/// Larger pictures are counted at about this many pixels.
const MOST_PIXELS: f32 = 160_000.0;

/// How many pixels have each kind of invalid result, under the lights' direct light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InvalidPixels {
    /// Not a number.
    pub nan: u64,
    /// Infinite.
    pub infinite: u64,
    /// Below 0.
    pub negative: u64,
    /// Whether these were scaled up from a smaller picture.
    pub is_estimate: bool,
}

impl InvalidPixels {
    /// Counts them in a picture of `size`; none if it was cancelled. It costs nothing where all models are built in.
    pub fn count(stage: &Stage, view: &View, size: UVec2, progress: &Progress) -> Option<Self> {
        if stage.instances.iter().all(|instance| view.lighting_for(instance.lighting).is_built_in()) {
            return Some(Self::default());
        }
        let pixels = size.as_vec2().element_product();
        let small = (size.as_vec2() * (MOST_PIXELS / pixels).sqrt().min(1.0)).ceil().as_uvec2();
        let mut stage = Stage { background: Vec3::ZERO, ..stage.clone() };
        stage.lights.iter_mut().for_each(|light| light.color = Vec3::ONE);
        let mut view = View { samples: Some(1), mark_invalid: true, channel: Channel::Color, ..view.clone() };
        if std::mem::replace(&mut view.renderer, Renderer::Zbuffer).traces() {
            view.shading = Shading::Phong;
        }
        let picture = raster::render(&stage, &view, &Request { size: small, seed: 0 }, progress)?;
        let count = |kinds: &[[bool; 3]]| {
            let marked = |pixel: &&Vec3| kinds.contains(&pixel.cmpgt(Vec3::splat(1e-6 * MARK)).into());
            (picture.pixels.iter().filter(marked).count() as f32 * pixels / picture.pixels.len() as f32).round() as u64
        };
        Some(Self {
            nan: count(&[[true, false, true], [true; 3]]),
            infinite: count(&[[true, true, false]]),
            negative: count(&[[false, true, true]]),
            is_estimate: small != size,
        })
    }

    /// Whether there is any.
    pub fn any(&self) -> bool {
        self.nan + self.infinite + self.negative > 0
    }
}

/// As in "NaN at 12 pixels, negative at 1 pixel".
impl fmt::Display for InvalidPixels {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let about = if self.is_estimate { "about " } else { "" };
        let kinds = [("NaN", self.nan), ("infinite", self.infinite), ("negative", self.negative)];
        let phrase = |(kind, count): (&str, u64)| {
            (count > 0).then(|| format!("{kind} at {about}{count} pixel{}", if count == 1 { "" } else { "s" }))
        };
        out.write_str(&kinds.into_iter().filter_map(phrase).collect::<Vec<_>>().join(", "))
    }
}
