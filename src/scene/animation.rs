//! Animation as a pure function of the authored pose and the time.

use std::f64::consts::TAU;

use glam::{Affine3A, EulerRot, Quat, Vec3};
use serde::{Deserialize, Serialize};

use super::{Color, defaults};

/// A motion of a light, an object or the camera.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Animation {
    /// Turns position and direction about an axis, right-handed.
    Orbit {
        /// A point on the axis.
        #[serde(default)]
        center: Vec3,
        /// The axis's direction.
        #[serde(default = "axis")]
        axis: Vec3,
        /// Seconds per turn. A negative period turns the other way.
        #[serde(default = "slow")]
        period: f32,
    },
    /// Swings the position by offset·sin(2π·time/period).
    BackAndForth {
        /// The farthest it strays, to either side.
        #[serde(default = "offset")]
        offset: Vec3,
        /// Seconds per round trip.
        #[serde(default = "quick")]
        period: f32,
    },
    /// Multiplies a light's intensity, an object's size or the camera's zoom by 1 + amount·sin(2π·time/period).
    Pulse {
        /// From 0 to 1.
        #[serde(default = "amount")]
        amount: f32,
        /// Seconds per beat.
        #[serde(default = "quick")]
        period: f32,
    },
    /// Replaces values by straight lines between keys.
    Keyframes {
        /// The keys, in any order.
        #[serde(default)]
        keys: Vec<Key>,
        /// Starts again after the last key, rather than staying there.
        #[serde(default = "yes")]
        repeat: bool,
    },
}

defaults! {
    axis: Vec3 = Vec3::Y;
    slow: f32 = 8.0;
    quick: f32 = 4.0;
    offset: Vec3 = Vec3::new(2.0, 0.0, 0.0);
    amount: f32 = 0.5;
    yes: bool = true;
}

/// Values at one moment. A value that no key sets stays as authored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Key {
    /// The moment, in seconds.
    pub time: f32,
    /// The position of anything.
    pub position: Option<Vec3>,
    /// An object's rotation, in degrees. 0 to 720 is two turns.
    pub rotation: Option<Vec3>,
    /// An object's scale.
    pub scale: Option<Vec3>,
    /// A light's direction.
    pub direction: Option<Vec3>,
    /// A light's colour.
    pub color: Option<Color>,
    /// A light's intensity.
    pub intensity: Option<f32>,
    /// The camera's target.
    pub target: Option<Vec3>,
}

impl Animation {
    /// Each kind, at its defaults.
    pub fn all() -> [Self; 4] {
        [
            Self::Orbit { center: Vec3::ZERO, axis: axis(), period: slow() },
            Self::BackAndForth { offset: offset(), period: quick() },
            Self::Pulse { amount: amount(), period: quick() },
            Self::Keyframes { keys: Vec::new(), repeat: yes() },
        ]
    }

    /// The kind, for people.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Orbit { .. } => "Orbit",
            Self::BackAndForth { .. } => "Back and forth",
            Self::Pulse { .. } => "Pulse",
            Self::Keyframes { .. } => "Keyframes",
        }
    }

    /// Its keys; none unless it is keyframes.
    pub fn keys(&self) -> &[Key] {
        if let Self::Keyframes { keys, .. } = self { keys } else { &[] }
    }

    /// Its keys, to change.
    pub fn keys_mut(&mut self) -> &mut [Key] {
        if let Self::Keyframes { keys, .. } = self { keys } else { &mut [] }
    }

    /// Seconds until it repeats or rests.
    pub fn duration(&self) -> f32 {
        match self {
            Self::Orbit { period, .. } | Self::BackAndForth { period, .. } | Self::Pulse { period, .. } => period.abs(),
            Self::Keyframes { keys, .. } => keys.iter().map(|key| key.time).fold(0.0, f32::max),
        }
    }
}

/// Everything that an animation can change. Lights, objects and the camera each read their own part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// Where it is.
    pub position: Vec3,
    /// An object's rotation in degrees, before `turn`.
    pub rotation: Vec3,
    /// An object's scale, before `pulse`.
    pub scale: Vec3,
    /// The way a light shines.
    pub direction: Vec3,
    /// A light's colour.
    pub color: Color,
    /// A light's intensity, before `pulse`.
    pub intensity: f32,
    /// What the camera looks at.
    pub target: Vec3,
    /// How far orbits have turned it. `position`, `direction` and `target` include this already.
    pub turn: Quat,
    /// The factor from pulses.
    pub pulse: f32,
}

impl Pose {
    /// At the origin, unturned and unscaled.
    pub const REST: Self = Self {
        position: Vec3::ZERO,
        rotation: Vec3::ZERO,
        scale: Vec3::ONE,
        direction: Vec3::NEG_Y,
        color: Vec3::ONE,
        intensity: 1.0,
        target: Vec3::ZERO,
        turn: Quat::IDENTITY,
        pulse: 1.0,
    };

    /// This pose after each of `animations` in turn, at `time`.
    pub fn animated(mut self, animations: &[Animation], time: f32) -> Self {
        // Whole turns are dropped in double precision, so that late frames are as exact as early ones.
        let phase = |period: f32| (TAU * (f64::from(time) / f64::from(period)).fract()) as f32;
        for animation in animations {
            match *animation {
                Animation::Orbit { center, axis, period } => {
                    let turn = Quat::from_axis_angle(axis.normalize_or(Vec3::Y), phase(period));
                    self.position = center + turn * (self.position - center);
                    self.target = center + turn * (self.target - center);
                    self.direction = turn * self.direction;
                    self.turn = turn * self.turn;
                }
                Animation::BackAndForth { offset, period } => self.position += offset * phase(period).sin(),
                Animation::Pulse { amount, period } => self.pulse *= 1.0 + amount * phase(period).sin(),
                Animation::Keyframes { ref keys, repeat } => {
                    let end = animation.duration();
                    self.follow(keys, if repeat && end > 0.0 && time != end { time.rem_euclid(end) } else { time });
                }
            }
        }
        self
    }

    /// An object's whole rotation.
    pub fn orientation(&self) -> Quat {
        let radians = self.rotation.map(|degrees| (degrees % 360.0).to_radians());
        self.turn * Quat::from_euler(EulerRot::ZYX, radians.z, radians.y, radians.x)
    }

    /// An object's whole scale.
    pub fn pulsed_scale(&self) -> Vec3 {
        // A pulse or a pair of keys can pass through zero, where normals would have no inverse to go by.
        (self.scale * self.pulse).map(|factor| if factor == 0.0 { 1e-6 } else { factor })
    }

    /// An object's transform.
    pub fn world_from_object(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.pulsed_scale(), self.orientation(), self.position)
    }

    fn follow(&mut self, keys: &[Key], time: f32) {
        let track = |value: fn(&Key) -> Option<Vec3>| between_keys(keys, time, value);
        self.position = track(|key| key.position).unwrap_or(self.position);
        self.rotation = track(|key| key.rotation).unwrap_or(self.rotation);
        self.scale = track(|key| key.scale).unwrap_or(self.scale);
        self.color = track(|key| key.color).unwrap_or(self.color);
        self.target = track(|key| key.target).unwrap_or(self.target);
        self.intensity = track(|key| key.intensity.map(Vec3::splat)).map_or(self.intensity, |value| value.x);
        // Halfway between opposite directions there is none.
        self.direction = track(|key| key.direction.and_then(Vec3::try_normalize))
            .and_then(Vec3::try_normalize)
            .unwrap_or(self.direction);
    }
}

/// One value at `time`, from the keys that set it.
fn between_keys(keys: &[Key], time: f32, value: fn(&Key) -> Option<Vec3>) -> Option<Vec3> {
    let set = || keys.iter().filter_map(|key| Some((key.time, value(key)?)));
    let before = set().filter(|key| key.0 <= time).max_by(|a, b| a.0.total_cmp(&b.0));
    let after = set().filter(|key| key.0 > time).min_by(|a, b| a.0.total_cmp(&b.0));
    match (before, after) {
        (Some((start, from)), Some((end, to))) => Some(from.lerp(to, (time - start) / (end - start))),
        (only, None) | (None, only) => only.map(|key| key.1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(animation: Animation, time: f32) -> Pose {
        Pose { position: Vec3::X, direction: Vec3::Z, ..Pose::REST }.animated(&[animation], time)
    }

    #[test]
    fn a_quarter_orbit_about_y_takes_x_to_minus_z() {
        let orbit = Animation::Orbit { center: Vec3::ZERO, axis: 3.0 * Vec3::Y, period: 8.0 };
        for time in [2.0, 80_002.0] {
            let pose = at(orbit.clone(), time);
            assert!(pose.position.abs_diff_eq(Vec3::NEG_Z, 1e-6) && pose.direction.abs_diff_eq(Vec3::X, 1e-6));
        }
    }

    #[test]
    fn swings_and_pulses_start_as_authored_and_peak_after_a_quarter_period() {
        let swing = Animation::BackAndForth { offset: Vec3::Y, period: 4.0 };
        assert_eq!(at(swing.clone(), 0.0).position, Vec3::X);
        assert!(at(swing, 1.0).position.abs_diff_eq(Vec3::new(1.0, 1.0, 0.0), 1e-6));
        assert!((at(Animation::Pulse { amount: 0.5, period: 4.0 }, 3.0).pulse - 0.5).abs() < 1e-6);
    }

    #[test]
    fn keys_interpolate_each_value_alone_in_any_order() {
        let keys = vec![
            Key { time: 4.0, position: Some(Vec3::splat(8.0)), ..Key::default() },
            Key { time: 1.0, intensity: Some(3.0), ..Key::default() },
            Key { time: 0.0, position: Some(Vec3::ZERO), ..Key::default() },
        ];
        let repeated = at(Animation::Keyframes { keys: keys.clone(), repeat: true }, 5.0);
        assert_eq!((repeated.position, repeated.intensity, repeated.direction), (Vec3::splat(2.0), 3.0, Vec3::Z));
        assert_eq!(at(Animation::Keyframes { keys, repeat: false }, 5.0).position, Vec3::splat(8.0));
    }

    #[test]
    fn rotation_goes_about_x_then_y_then_z() {
        let pose = Pose { rotation: Vec3::new(90.0, 90.0, 0.0), ..Pose::REST };
        // About X, Y goes to Z; about Y, Z goes to X.
        assert!((pose.orientation() * Vec3::Y).abs_diff_eq(Vec3::X, 1e-6));
    }
}
