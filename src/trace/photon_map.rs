//! Photons that mirrors and glass have turned, stored where they landed.
//!
//! Jensen, "Global Illumination using Photon Maps", 1996.

use glam::Vec3;

use super::bvh::{BuildItem, Bvh};
use super::wide_bvh::WideBvh;
use crate::lanes::{Isa, vectorized};
use crate::picture::Progress;
use crate::scene::Color;

/// A photon on a surface lights only points whose normals are within this cosine of its own.
const SAME_SURFACE: f32 = 0.5;

/// Light that is spread over a small disc of a surface, or a small ball of a medium.
#[derive(Clone, Copy, Debug)]
pub struct Photon {
    /// Where it landed.
    pub position: Vec3,
    /// How far it is spread.
    pub radius: f32,
    /// The way back along its path.
    pub to_light: Vec3,
    /// The true surface's normal on the side that it met; zero in a medium.
    pub normal: Vec3,
    /// The mean irradiance that it gives there, at right angles to its path.
    pub irradiance: Color,
    /// The medium that it came through.
    pub medium: f32,
    /// How many surfaces have turned it.
    pub depth: f32,
}

/// A point that gathers photons. The fields are as a [`Photon`]'s.
pub struct Receiver {
    /// Where it is.
    pub position: Vec3,
    /// The true normal of its lit side; zero in a medium.
    pub normal: Vec3,
    /// The medium on that side.
    pub medium: f32,
    /// The greatest depth of a photon that may join its path.
    pub depth_left: f32,
}

/// Photons in a BVH.
pub struct PhotonMap {
    bvh: WideBvh,
    photons: Vec<Photon>,
}

impl PhotonMap {
    /// The map of `photons`; none if it was cancelled.
    pub fn new(photons: &[Photon], progress: &Progress) -> Option<Self> {
        let item = |(photon, id): (&Photon, u32)| BuildItem {
            min: photon.position - photon.radius,
            id,
            max: photon.position + photon.radius,
        };
        let mut items: Vec<_> = photons.iter().zip(0..).map(item).collect();
        let bvh = WideBvh::new(&Bvh::new(&mut items, 8, progress)?, 8);
        Some(Self { bvh, photons: items.iter().map(|item| photons[item.id as usize]).collect() })
    }

    /// One of the photons that reach `at`, chosen in proportion to its light by `u` in 0..1, as its direction and the
    /// irradiance that stands for them all.
    #[inline(never)]
    pub fn sample<I: Isa>(&self, at: &Receiver, u: f32, room: &mut [Vec<u32>; 2]) -> Option<(Vec3, Color)> {
        vectorized!(I, {
            let (mut chosen, mut total, mut state) = (None, 0.0, u.to_bits());
            let in_medium = at.normal == Vec3::ZERO;
            self.bvh.leaves_around::<I>(at.position, room);
            for &leaf in &room[1] {
                let leaf = &self.bvh.leaves[leaf as usize];
                for photon in &self.photons[leaf.start as usize..leaf.end as usize] {
                    let (apart, reach) = (photon.position.distance_squared(at.position), photon.radius * photon.radius);
                    if apart >= reach || photon.medium != at.medium || photon.depth > at.depth_left {
                        continue;
                    }
                    // Epanechnikov's kernel hides the discs' edges. Scattering hides those of the balls.
                    let kernel = match in_medium {
                        true if photon.normal == Vec3::ZERO => 1.0,
                        false if photon.normal.dot(at.normal) > SAME_SURFACE => 2.0 * (1.0 - apart / reach),
                        _ => continue,
                    };
                    let weight = kernel * photon.irradiance.element_sum();
                    total += weight;
                    state = (state ^ state >> 15).wrapping_mul(0x2c1b_3c6d).wrapping_add(0x9e37_79b9);
                    if (state >> 8) as f32 / 16_777_216.0 * total < weight {
                        chosen = Some(photon);
                    }
                }
            }
            let photon = chosen?;
            Some((photon.to_light, photon.irradiance * (total / photon.irradiance.element_sum())))
        })
    }
}
