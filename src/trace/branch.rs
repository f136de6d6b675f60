//! A packet in the ray tracer's tree.

use super::rays::Rays;
use crate::lanes::{Isa, Wide, Wide3};

/// Why a ray was cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RayKind {
    /// From the camera.
    Eye,
    /// Towards a light: its place in the scene's list.
    Shadow(usize),
    /// Off a mirror or glass.
    Reflected,
    /// Through glass.
    Refracted,
    /// Straight on, past a surface that covers only part of its area.
    Continued,
}

/// Rays that have yet to be followed.
#[derive(Clone, Copy)]
pub struct Branch<I: Isa> {
    /// The rays.
    pub rays: Rays<I>,
    /// The share of their light that reaches the pixel; 0 where there is no ray.
    pub weight: Wide3<I>,
    /// The media in which they start.
    pub medium: Wide<I>,
    /// Why they were cast.
    pub kind: RayKind,
    /// The recorded ray that cast them.
    pub parent: Option<usize>,
    /// How many surfaces have turned them.
    pub depth: u32,
    /// How many they have passed.
    pub layers: u32,
}
