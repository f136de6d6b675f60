//! What every renderer is asked for, and how it is watched and stopped.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use glam::{UVec2, Vec2};

/// The picture wanted of a stage and a view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    /// Width and height, each at least 1.
    pub size: UVec2,
    /// Chooses the path tracer's random numbers.
    pub seed: u64,
}

impl Request {
    /// A picture of that size, with seed 0.
    pub fn new(width: u32, height: u32) -> Self {
        Self { size: UVec2::new(width, height), seed: 0 }
    }
}

/// Shared between a renderer and whoever waits for it.
#[derive(Debug, Default)]
pub struct Progress {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// Asks the renderer to stop soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether the renderer should stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Starts a picture that takes `total` units of work.
    pub fn begin(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Counts `units` as done.
    pub fn advance(&self, units: u64) {
        self.done.fetch_add(units, Relaxed);
    }

    /// How much of the current picture is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        (self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32).min(1.0)
    }
}

/// Where sample `index` of `count` lies within its pixel, in 0..1, for every renderer but the path tracer.
///
/// These are Hammersley points, centred in their strata: a single sample is at the pixel's centre.
pub fn sample_offset(index: u32, count: u32) -> Vec2 {
    let scrambled = (f64::from(index.reverse_bits()) / 2.0_f64.powi(32)) as f32;
    Vec2::new((index as f32 + 0.5) / count as f32, scrambled + 0.5 / count.next_power_of_two() as f32)
}
