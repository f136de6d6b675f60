//! The camera and lights of a scene that is built around a model: the file's own, or else some that show it well.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use glam::{DVec3, Vec3, vec3};

use crate::geometry::import::{Model, ModelCamera};
use crate::scene::{Camera, Light, LightKind, Projection, Scene, limits};

const FIELD_OF_VIEW: f32 = 35.0;
/// How bright a file's lights may make a white surface at the model's centre before they are rescaled. Programs differ
/// by a factor of 683 in what they write, and expect the viewer to set an exposure.
const WORKABLE_BRIGHTNESS: RangeInclusive<f64> = 0.1..=2.0;

/// Where a model lies in its object's space.
pub struct Extent {
    /// The middle of its box.
    pub center: Vec3,
    /// The distance from there to the box's corners.
    pub radius: f32,
    /// The side that it is open to, if any.
    pub facing: Vec3,
    /// The point of the file's space that is the object's origin.
    pub origin: DVec3,
    /// The length in the file's space of one unit.
    pub unit: f64,
}

impl Extent {
    fn place(&self, point: DVec3) -> Vec3 {
        let most = Vec3::splat(0.25 * limits::MAGNITUDE);
        ((point - self.origin) / self.unit).as_vec3().max(-most).min(most)
    }
}

/// Sets the camera and lights of `scene`, and returns warnings of those that are left out.
pub fn stage(scene: &mut Scene, model: &Model, extent: &Extent) -> Vec<String> {
    let (&Extent { center, radius, .. }, mut warnings) = (extent, Vec::new());
    let back = model.cameras.first().map_or_else(|| way_to_camera(extent.facing), |camera| -camera.forward);
    let right = model.cameras.first().map_or(Vec3::Y, |camera| camera.up).cross(back).normalize();
    let up = back.cross(right);
    scene.camera = model.cameras.first().map(|camera| own_camera(camera, extent)).unwrap_or(Camera {
        position: center + back * 1.03 * radius / (0.5 * FIELD_OF_VIEW).to_radians().sin(),
        target: center,
        projection: Projection::Perspective { fov_y: FIELD_OF_VIEW },
        ..Camera::default()
    });
    let light = |name: &str, from: Vec3, intensity| Light {
        name: name.to_owned(),
        position: center + 1.3 * radius * from.normalize(),
        direction: -from.map(rounded),
        intensity,
        ..Light::new(LightKind::Directional)
    };
    scene.lights = own_lights(model, extent);
    if scene.lights.is_empty() {
        scene.lights = vec![light("Key", back - 0.6 * right + 0.5 * up, 0.8), light("Fill", 0.6 * back + right, 0.25)];
    }
    if let [first, _, ..] = &model.cameras[..] {
        let name = if first.name.is_empty() { String::new() } else { format!(", {:?},", first.name) };
        warnings.push(format!("its cameras other than the first{name} are left out"));
    }
    if model.lights.len() > limits::LIGHTS {
        warnings.push(format!("its lights past the limit of {} are left out", limits::LIGHTS));
    }
    warnings
}

fn own_camera(camera: &ModelCamera, extent: &Extent) -> Camera {
    let position = extent.place(camera.position);
    // The target is what the editor orbits about, so it is put at the model's depth.
    let depth = (extent.center - position).dot(camera.forward).max(0.1 * extent.radius).max(1e-3 * position.length());
    let projection = match camera.projection {
        Projection::Orthographic { height } => Projection::Orthographic {
            height: ((f64::from(height) / extent.unit) as f32).clamp(limits::SMALLEST, limits::MAGNITUDE),
        },
        perspective => perspective,
    };
    // A level camera keeps the usual up direction, so that orbiting it does not roll.
    let is_level = camera.up.y > 0.1 && camera.forward.cross(camera.up).y.abs() < 1e-4;
    let up = if is_level { Vec3::Y } else { camera.up };
    Camera { position, target: position + depth * camera.forward, up, projection, ..Camera::default() }
}

fn own_lights(model: &Model, extent: &Extent) -> Vec<Light> {
    // Our falloff is capped at 1, so it is made to reach that only very near the light.
    let near = 10_f64.powf((0.1 * f64::from(extent.radius)).log10().floor()).clamp(1e-4, 1.0);
    let mut brightness = 0.0;
    let convert = |(position, light): &(DVec3, Light)| {
        let mut light = Light { position: extent.place(*position), ..light.clone() };
        // An illuminance of π lux gives a white matte surface a radiance of 1.
        let (mut intensity, mut falloff) = (f64::from(light.intensity) / PI, 1.0);
        if light.kind != LightKind::Directional {
            light.attenuation = vec3(0.0, 0.0, near.powi(-2) as f32);
            intensity /= (near * extent.unit).powi(2);
            falloff = (near / f64::from(light.position.distance(extent.center).max(0.5 * extent.radius))).powi(2);
        }
        brightness += intensity * falloff * f64::from(light.color.max_element());
        (light, intensity)
    };
    let lights: Vec<_> = model.lights.iter().take(limits::LIGHTS).map(convert).collect();
    let exposure =
        if brightness == 0.0 || WORKABLE_BRIGHTNESS.contains(&brightness) { 1.0 } else { brightness.recip() };
    let exposed = |(light, intensity): (Light, f64)| Light {
        intensity: ((exposure * intensity) as f32).min(limits::MAGNITUDE),
        ..light
    };
    lights.into_iter().map(exposed).collect()
}

/// From the front, a little above and to the right; but a sheet or a room is seen from the side that it is open to.
fn way_to_camera(facing: Vec3) -> Vec3 {
    let (open, level) = (facing.abs().cmpgt(Vec3::splat(0.1)), facing.with_y(0.0).normalize_or(Vec3::Z));
    if facing.y.abs() > 0.9 {
        vec3(0.2, 1.0, 0.6).normalize()
    } else if open.x || open.z {
        (level + 0.2 * (Vec3::Y + Vec3::Y.cross(level))).normalize()
    } else {
        vec3(0.45, 0.35, 1.0).normalize()
    }
}

/// `value` to two significant figures, so that it reads well in a file.
pub fn rounded(value: f32) -> f32 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
