//! A map as a scene uses it: turned, scaled, and seen behind the objects.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Vec2, Vec3, vec3};

use super::map::EnvironmentMap;
use super::median_cut::Cell;
use super::panorama::coordinates;
use crate::lanes::{Isa, Mask, Real, Wide, Wide3};
use crate::scene::{Backdrop, Color, Environment};

/// The deviation, in radians, of a blurred backdrop.
const BACKDROP_BLUR: f32 = 0.09;

/// An environment, in the world. The wide methods give 0 in lanes that are not `active`.
#[derive(Clone, Debug)]
pub struct EnvironmentLight {
    /// Its picture.
    pub map: Arc<EnvironmentMap>,
    /// Multiplies the picture.
    pub intensity: f32,
    /// What the camera sees of it.
    pub backdrop: Backdrop,
    /// What its rotation adds to a direction's U, from 0 to 1.
    pub shift: f32,
    /// The cosine and sine of its rotation.
    pub turn: Vec2,
}

/// A direction towards the environment, for each lane.
#[derive(Clone, Copy)]
pub struct EnvironmentSample<I: Isa> {
    /// Of length 1.
    pub direction: Wide3<I>,
    /// What arrives from there.
    pub radiance: Wide3<I>,
    /// Its density per solid angle. Where that is 0, the sample must be left out.
    pub pdf: Wide<I>,
}

impl EnvironmentLight {
    /// `map` as `environment` places it.
    pub fn new(map: Arc<EnvironmentMap>, &Environment { intensity, rotation, backdrop, .. }: &Environment) -> Self {
        let degrees = rotation.rem_euclid(360.0);
        Self { map, intensity, backdrop, shift: degrees / 360.0, turn: Vec2::from_angle(degrees.to_radians()) }
    }

    /// The radiance that arrives from `direction`.
    pub fn radiance(&self, direction: Vec3) -> Color {
        let [u, v] = self.coordinates(direction);
        self.intensity * self.map.levels()[0].bilinear(u, v)
    }

    /// [`EnvironmentLight::radiance`], and the pdf with which [`EnvironmentLight::sample`] gives `direction`.
    #[inline(always)]
    pub fn radiance_and_pdf<I: Isa>(&self, direction: Wide3<I>, active: Mask<I>) -> (Wide3<I>, Wide<I>) {
        let ([u, v], [x, _, z]) = (self.coordinates(direction), direction.0);
        let (radiance, mut density) = (self.map.levels()[0].bilinear_lanes([u, v], active), Wide::from(0.0));
        for lane in active.lanes() {
            density[lane] = self.map.sampler.density(u[lane], v[lane]);
        }
        (radiance * Wide::from(self.intensity), per_solid_angle(density, (x * x + z * z).sqrt()))
    }

    /// A direction for two numbers in 0..1, chosen in proportion to the light that comes from it.
    #[inline(always)]
    pub fn sample<I: Isa>(&self, [first, second]: [Wide<I>; 2], active: Mask<I>) -> EnvironmentSample<I> {
        let [u, v, density] = self.map.sampler.sample([first, second], active);
        let radiance = self.map.levels()[0].bilinear_lanes([u, v], active);
        let u = u - self.shift;
        let (cos_phi, sin_phi) = u.select(u.at_least(0.0), u + 1.0).cos_sin_turns();
        let (cos_theta, sin_theta) = v.mul_add(0.5, 0.5).cos_sin_turns();
        EnvironmentSample {
            direction: Wide3([sin_theta * sin_phi, cos_theta, -sin_theta * cos_phi]),
            radiance: radiance * Wide::from(self.intensity),
            pdf: per_solid_angle(density, sin_theta),
        }
    }

    /// What a camera's ray along `direction` sees if it hits nothing; none if the backdrop is hidden.
    pub fn backdrop(&self, direction: Vec3) -> Option<Color> {
        let [u, v] = self.coordinates(direction);
        Some(self.intensity * self.map.levels()[self.backdrop_level()?].bilinear(u, v))
    }

    /// The mipmap that the camera sees.
    pub fn backdrop_level(&self) -> Option<usize> {
        match self.backdrop {
            Backdrop::Sharp => Some(0),
            Backdrop::Blurred => Some(self.nearest_level((BACKDROP_BLUR / self.map.finest_blur()).log2())),
            Backdrop::Hidden => None,
        }
    }

    /// The colour of a white matte surface, as coefficients of the harmonics of its normal in the map's own space.
    pub fn irradiance(&self) -> [Color; 9] {
        self.map.irradiance.0.map(|coefficient| self.intensity * coefficient)
    }

    /// The map's `cell`, in the world.
    #[inline(always)]
    pub(super) fn place(&self, cell: &Cell) -> Cell {
        let (Vec3 { x, y, z }, Vec2 { x: cos, y: sin }) = (cell.direction, self.turn);
        Cell { direction: vec3(cos * x + sin * z, y, cos * z - sin * x), color: self.intensity * cell.color, ..*cell }
    }

    /// The map's U and V for a direction in the world.
    #[inline(always)]
    pub(super) fn coordinates<V: crate::lanes::Vector>(&self, direction: V) -> [V::Real; 2] {
        let [u, v] = coordinates(direction);
        let u = u + self.shift;
        [(u - 1.0).select(u.at_least(1.0), u), v]
    }

    #[inline(always)]
    pub(super) fn nearest_level(&self, level: f32) -> usize {
        ((level + 0.5) as usize).min(self.map.levels().len() - 1)
    }
}

/// From a density over U and V.
#[inline(always)]
fn per_solid_angle<I: Isa>(density: Wide<I>, sin_theta: Wide<I>) -> Wide<I> {
    density / (sin_theta.max(1e-7) * (2.0 * PI * PI))
}
