//! The maps that are made by code. Scenes refer to them by name, so their pictures must never change.

use glam::{UVec2, Vec2, Vec3, vec2, vec3};

use super::map::EnvironmentMap;
use super::panorama::{Panorama, direction};
use crate::scene::{Choice, Color, choice};

choice! {
    /// An environment that is part of the program.
    Builtin {
        Studio = "Studio": "A dim room with three soft boxes.",
        Sky = "Sunny sky": "A blue sky with a small, very bright sun.",
        Overcast = "Overcast": "An even grey sky, three times as bright overhead as at the horizon.",
        White = "White furnace": "A radiance of 1 from everywhere: what loses no light vanishes in it.",
    }
}

impl Builtin {
    /// How a scene names it.
    pub fn path(self) -> String {
        format!("builtin:{}", self.flag())
    }

    /// The one that a scene names by `path`.
    pub fn at(path: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.path() == path)
    }

    /// Its picture.
    pub fn map(self) -> EnvironmentMap {
        let (width, radiance): (u32, fn(Vec3) -> Color) = match self {
            Self::Studio => (1024, studio),
            Self::Sky => (1024, sky),
            Self::Overcast => (512, overcast),
            Self::White => (64, |_| Vec3::ONE),
        };
        EnvironmentMap::new(Panorama::from_fn(UVec2::new(width, width / 2), |uv| radiance(direction(uv))))
    }
}

impl EnvironmentMap {
    /// A magenta checker, as for a missing texture.
    pub fn placeholder() -> Self {
        let is_dark = |uv: Vec2| (uv * vec2(16.0, 8.0)).as_uvec2().element_sum() % 2 == 1;
        Self::new(Panorama::from_fn(UVec2::new(256, 128), |uv| {
            vec3(1.0, 0.0, 1.0) * if is_dark(uv) { 0.05 } else { 1.0 }
        }))
    }
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn studio(d: Vec3) -> Color {
    // A rectangle that faces the middle of the room from 1 away, a little brighter at its own middle.
    let soft_box = |towards: Vec3, half_size: Vec2| {
        let axis = towards.normalize();
        let right = Vec3::Y.cross(axis).normalize();
        let at = vec2(d.dot(right), d.dot(axis.cross(right))).abs() / d.dot(axis).max(1e-6);
        smoothstep(0.012, -0.012, (at - half_size).max_element())
            * (1.0 - 0.2 * (at / half_size).length_squared()).max(0.0)
    };
    let room = vec3(0.1, 0.1, 0.105).lerp(vec3(0.17, 0.18, 0.2), smoothstep(-0.15, 0.7, d.y));
    room + vec3(8.0, 7.6, 7.0) * soft_box(vec3(-0.65, 0.6, 0.55), vec2(0.3, 0.22))
        + vec3(2.0, 2.2, 2.5) * soft_box(vec3(0.9, 0.25, 0.35), vec2(0.16, 0.4))
        + Vec3::splat(4.5) * soft_box(vec3(0.1, 0.85, -0.5), vec2(0.55, 0.09))
}

fn sky(d: Vec3) -> Color {
    let from_sun = d.distance(vec3(-0.55, 0.65, 0.52).normalize());
    let air = vec3(0.09, 0.19, 0.45).lerp(vec3(0.5, 0.56, 0.62), (1.0 - d.y.max(0.0)).powi(5));
    let glow = vec3(0.9, 0.8, 0.62) * (0.25 * (-from_sun / 0.35).exp() + 2.0 * (-from_sun / 0.04).exp());
    // About three times the real sun's width, so that it is round at this size of map.
    let sun = vec3(4200.0, 3850.0, 3300.0) * smoothstep(0.017, 0.011, from_sun);
    let ground = vec3(0.17, 0.15, 0.12).lerp(vec3(0.3, 0.32, 0.33), (20.0 * d.y.min(0.0)).exp());
    ground.lerp(air + glow + sun, smoothstep(-0.006, 0.006, d.y))
}

/// Moon and Spencer, "Illumination from a Non-Uniform Sky", 1942.
fn overcast(d: Vec3) -> Color {
    let clouds = vec3(1.08, 1.12, 1.18) * (1.0 + 2.0 * d.y.max(0.0)) / 3.0;
    vec3(0.13, 0.135, 0.12).lerp(clouds, smoothstep(-0.03, 0.01, d.y))
}
