//! Applies a move, turn or stretch seen on the screen to authored values, through whatever animates them.

use glam::{DMat3, DQuat, DVec3, EulerRot, Quat, Vec3};

use crate::editor::state::keyframes::keys_to_edit;
use crate::editor::state::{Selection, tidy};
use crate::scene::{Animation, LightKind, Pose, Scene};

/// What a drag has done so far, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// What turns and stretches happen about.
    pub pivot: Vec3,
    /// The move.
    pub shift: Vec3,
    /// The turn.
    pub turn: Quat,
    /// The stretch along each item's own axes.
    pub stretch: Vec3,
}

impl Change {
    /// A move alone.
    pub fn shift(shift: Vec3) -> Self {
        Self { pivot: Vec3::ZERO, shift, turn: Quat::IDENTITY, stretch: Vec3::ONE }
    }

    /// This change as it must be made to authored values, for an item that orbits have brought to `pose`.
    fn authored(&self, pose: &Pose) -> Self {
        let (undo, arm) = (pose.turn.inverse(), pose.position - self.pivot);
        // Only an even stretch moves things apart, since an uneven one means something else along each item's axes.
        let spread = if self.stretch == Vec3::splat(self.stretch.x) { self.stretch.x } else { 1.0 };
        let turn = if self.turn == Quat::IDENTITY { self.turn } else { undo * self.turn * pose.turn };
        Self { shift: undo * (self.shift + self.turn * (spread * arm) - arm), turn, ..*self }
    }

    /// `length` is the size of things in view, which sets how many digits are worth keeping.
    fn position(&self, position: Vec3, length: f32) -> Vec3 {
        let moved = tidy(position + self.shift, length);
        Vec3::select(self.shift.abs().cmplt(Vec3::splat(1e-5 * length)), position, moved)
    }

    fn rotation(&self, degrees: Vec3, near: Vec3) -> Vec3 {
        if self.turn == Quat::IDENTITY {
            return degrees;
        }
        let radians = degrees.as_dvec3().map(f64::to_radians);
        let turned =
            self.turn.as_dquat().normalize() * DQuat::from_euler(EulerRot::ZYX, radians.z, radians.y, radians.x);
        tidy(euler_near(turned, near), 10.0)
    }

    fn direction(&self, direction: Vec3) -> Vec3 {
        if self.turn == Quat::IDENTITY { direction } else { tidy(self.turn * direction.normalize_or(Vec3::NEG_Y), 0.1) }
    }

    fn scale(&self, scale: Vec3) -> Vec3 {
        let stretched = tidy(scale * self.stretch, (scale * self.stretch).abs().min_element().max(1e-6));
        Vec3::select(self.stretch.cmpeq(Vec3::ONE), scale, stretched)
    }

    fn keys(&self, animations: &mut [Animation], time: f32, length: f32) {
        for key in keys_to_edit(animations.iter_mut().flat_map(Animation::keys_mut), time) {
            key.position = key.position.map(|position| self.position(position, length));
            key.rotation = key.rotation.map(|degrees| self.rotation(degrees, degrees));
            key.direction = key.direction.map(|direction| self.direction(direction));
            key.scale = key.scale.map(|scale| self.scale(scale));
        }
    }

    /// Sets what is selected in `scene` to its values in `start`, changed as they appear at `time`.
    pub fn apply(&self, scene: &mut Scene, start: &Scene, selection: &Selection, time: f32, length: f32) {
        for (index, mut object) in
            selection.objects().filter_map(|index| Some((index, start.objects.get(index)?.clone())))
        {
            let change = self.authored(&object.pose(time));
            object.position = change.position(object.position, length);
            object.rotation = change.rotation(object.rotation, scene.objects[index].rotation);
            object.scale = change.scale(object.scale);
            change.keys(&mut object.animations, time, length);
            scene.objects[index] = object;
        }
        for (index, mut light) in selection.lights().filter_map(|index| Some((index, start.lights.get(index)?.clone())))
        {
            let pose = light.pose(time);
            let mut change = self.authored(&pose);
            // Moving a directional light alone would change nothing, so it aims it.
            if light.kind == LightKind::Directional && self.shift != Vec3::ZERO && selection.items().len() == 1 {
                change.turn = pose.turn.inverse() * aim(&pose, self.shift, start.camera.target, length) * pose.turn;
            }
            light.position = change.position(light.position, length);
            light.direction = change.direction(light.direction);
            let widening = self.stretch.x * if self.stretch.x == self.stretch.y { 1.0 } else { self.stretch.y };
            match &mut light.kind {
                LightKind::Area { size } => *size = change.scale(size.extend(1.0)).truncate(),
                LightKind::Spot { angle, .. } if widening != 1.0 => {
                    *angle = (*angle * widening).clamp(1.0, 90.0).round()
                }
                _ => {}
            }
            change.keys(&mut light.animations, time, length);
            scene.lights[index] = light;
        }
    }
}

/// The turn that keeps a light at `pose` shining at one point as it moves by `shift`: the point on its axis that is as
/// far away as `target`. `length` is the size of things in view.
fn aim(pose: &Pose, shift: Vec3, target: Vec3, length: f32) -> Quat {
    let direction = pose.direction.normalize_or(Vec3::NEG_Y);
    let distance = pose.position.distance(target).max(0.2 * length);
    Quat::from_rotation_arc(direction, (distance * direction - shift).normalize_or(direction))
}

/// Of all the X, Y, Z angles that give `turn`, those nearest to `near`, so that the fields never jump.
fn euler_near(turn: DQuat, near: Vec3) -> Vec3 {
    let (m, near) = (DMat3::from_quat(turn), near.as_dvec3());
    let cos_y = m.x_axis.x.hypot(m.x_axis.y);
    let y = (-m.x_axis.z).atan2(cos_y);
    // At Y = ±90° only a sum or difference of X and Z is fixed, so Z stays as it was.
    let z = if cos_y < 1e-4 { near.z.to_radians() } else { m.x_axis.y.atan2(m.x_axis.x) };
    let rest = DMat3::from_rotation_y(-y) * DMat3::from_rotation_z(-z) * m;
    let first = DVec3::new(rest.y_axis.z.atan2(rest.y_axis.y), y, z).map(f64::to_degrees);
    let second = DVec3::new(first.x + 180.0, 180.0 - first.y, first.z + 180.0);
    let [first, second] = [first, second].map(|angles| angles + 360.0 * ((near - angles) / 360.0).round());
    if first.distance(near) <= second.distance(near) { first } else { second }.as_vec3()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::state::Item;
    use crate::scene::file;

    fn scene(text: &str) -> Scene {
        file::parse(text.as_bytes(), "test").unwrap().scene
    }

    #[test]
    fn rotation_fields_run_smoothly_through_90_degrees() {
        let start = scene("(version: 1, objects: [(shape: Cube(), rotation: (25, 0, 0))])");
        let mut now = start.clone();
        for degrees in (5..=400).step_by(5).map(|degrees| degrees as f32) {
            let change = Change { turn: Quat::from_rotation_y(degrees.to_radians()), ..Change::shift(Vec3::ZERO) };
            change.apply(&mut now, &start, &Selection::only(Item::Object(0)), 0.0, 1.0);
            assert!(
                now.objects[0].rotation.abs_diff_eq(Vec3::new(25.0, degrees, 0.0), 0.02),
                "{}",
                now.objects[0].rotation
            );
        }
    }

    #[test]
    fn an_orbiting_light_follows_the_drag_as_seen() {
        let start = scene("(version: 1, lights: [(kind: Point, position: (2, 0, 0), animations: [Orbit(period: 8)])])");
        let mut now = start.clone();
        // A quarter turn in, it is at −Z; dragging it further that way widens the orbit.
        Change::shift(Vec3::NEG_Z).apply(&mut now, &start, &Selection::only(Item::Light(0)), 2.0, 1.0);
        assert_eq!(now.lights[0].position, Vec3::new(3.0, 0.0, 0.0));
    }

    #[test]
    fn a_drag_on_a_key_moves_that_key_and_between_keys_the_path() {
        let start = scene(
            "(version: 1, lights: [(kind: Point, animations: [
                Keyframes(keys: [(time: 0, position: (0, 0, 0)), (time: 2, position: (4, 0, 0))])])])",
        );
        for (time, heights) in [(2.0, [0.0, 1.0]), (1.0, [1.0, 1.0])] {
            let mut now = start.clone();
            Change::shift(Vec3::Y).apply(&mut now, &start, &Selection::only(Item::Light(0)), time, 1.0);
            assert_eq!([0.0, 2.0].map(|time| now.lights[0].pose(time).position.y), heights);
        }
    }
}
