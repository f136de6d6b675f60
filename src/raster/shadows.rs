//! How much of each light reaches a sample, by the view's shadow maps.

use std::sync::Arc;

use glam::Vec3;

use crate::lanes::{Isa, LANES, Mask, Wide, Wide3};
use crate::optics::{Incident, PosedLight, Visibility};
use crate::scene::{Color, ShadowMap};
use crate::stage::Face;

/// Faces with their depths.
type Drawn = Vec<(Arc<Face>, Arc<Vec<f32>>)>;

/// The shadow maps of the lights that are on in a view; none if it asks for none.
#[derive(Default)]
pub struct Shadows {
    /// How they are read.
    pub settings: ShadowMap,
    /// By each light's place in the scene's list.
    pub lights: Vec<(usize, Drawn)>,
}

impl Shadows {
    /// Whether nothing is shadowed.
    pub fn is_empty(&self) -> bool {
        self.lights.is_empty()
    }

    /// The share of `light` that reaches `point`, whose triangle has `normal` on the side that is lit.
    pub fn visibility(&self, light: &PosedLight, point: Vec3, normal: Vec3) -> f32 {
        let mut faces = self.lights.iter().filter(|(index, _)| *index == light.index).flat_map(|(_, faces)| faces);
        faces.find_map(|(face, depths)| face.visibility(depths, point, normal, &self.settings)).unwrap_or(1.0)
    }

    /// The share of all `lights` together that reaches there, each counted by how it would light a matte surface with
    /// normal `n`. It scales light that was summed at vertices, where the lights can no longer be told apart.
    pub fn mean_visibility(&self, lights: &[PosedLight], point: Vec3, normal: Vec3, n: Vec3) -> Color {
        let (mut lost, mut total) = (Vec3::ZERO, Vec3::splat(1e-30));
        for light in lights {
            let incident = light.incident(point);
            let weight = light.color * (incident.falloff * n.dot(incident.to_light).max(0.0) + 1e-6);
            lost += weight * (1.0 - self.visibility(light, point, normal));
            total += weight;
        }
        1.0 - lost / total
    }
}

/// [`Shadows::visibility`] for a packet of samples.
pub struct ShadowLookup<'a, I: Isa> {
    /// The maps.
    pub shadows: &'a Shadows,
    /// Where the samples are.
    pub points: Wide3<I>,
    /// Their triangles' normals.
    pub normals: &'a [Vec3; LANES],
}

impl<I: Isa> Visibility<Wide3<I>> for ShadowLookup<'_, I> {
    #[inline(always)]
    fn of(&mut self, light: &PosedLight, _: &Incident<Wide3<I>>, facing: Mask<I>) -> Wide<I> {
        let mut visibility = Wide::from(1.0);
        if !self.shadows.is_empty() {
            for lane in facing.lanes() {
                visibility[lane] = self.shadows.visibility(light, self.points.lane(lane), self.normals[lane]);
            }
        }
        visibility
    }
}
