//! Orbit, pan, zoom and framing. Each takes the camera and gives a moved one.

use glam::{Quat, Vec2, Vec3};

use crate::geometry::Bounds;
use crate::scene::{Animation, Camera, Projection};
use crate::stage::Viewpoint;

/// The view stops this many radians short of straight up or down, where `up` would say nothing.
const POLE_MARGIN: f32 = 0.01;
/// The share of the picture that framed boxes take. What is in a box seldom reaches its corners.
const FILL: f32 = 0.95;

fn at_rest(camera: &Camera) -> Viewpoint {
    Viewpoint::new(camera, &camera.rest())
}

/// Moves the eye and target, as `change` says. While `time` is on one of the camera's keys, that key moves instead.
pub fn moved(camera: &Camera, time: f32, change: impl Fn(&mut Camera)) -> Camera {
    let mut moved = camera.clone();
    change(&mut moved);
    for key in super::keyframes::keys_to_edit(moved.animations.iter_mut().flat_map(Animation::keys_mut), time) {
        let (position, target) = (key.position.unwrap_or(camera.position), key.target.unwrap_or(camera.target));
        let mut keyed = Camera { position, target, animations: Vec::new(), ..*camera };
        change(&mut keyed);
        (key.position, key.target) = (key.position.and(Some(keyed.position)), key.target.and(Some(keyed.target)));
    }
    moved
}

/// Turns about the target by `radians`: sideways about `up`, and up or down.
pub fn orbit(camera: &mut Camera, radians: Vec2) {
    let (offset, up) = (camera.position - camera.target, camera.up.normalize_or(Vec3::Y));
    let from_pole = offset.angle_between(up);
    let tilt = (from_pole - radians.y).clamp(POLE_MARGIN, std::f32::consts::PI - POLE_MARGIN) - from_pole;
    let turn = Quat::from_axis_angle(up, -radians.x) * Quat::from_axis_angle(at_rest(camera).right, tilt);
    camera.position = camera.target + turn * offset;
}

/// Slides the view by `shift` in the world, measured along the picture's right and up.
pub fn pan(camera: &mut Camera, shift: Vec2) {
    let viewpoint = at_rest(camera);
    let shift = shift.x * viewpoint.right + shift.y * viewpoint.up;
    camera.position += shift;
    camera.target += shift;
}

/// Makes the scene look `factor` times larger.
pub fn zoom(camera: &mut Camera, factor: f32) {
    match &mut camera.projection {
        Projection::Perspective { .. } => camera.position = camera.target + (camera.position - camera.target) / factor,
        Projection::Orthographic { height } => *height /= factor,
    }
}

/// Fills a pane `aspect` times as wide as it is tall with `boxes`, from the same direction. A mere point is centred, at
/// the same distance.
pub fn frame(camera: &mut Camera, boxes: &[Bounds], aspect: f32) {
    let (viewpoint, bounds) = (at_rest(camera), boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union));
    let radius = 0.5 * bounds.size().length();
    // The camera's field of view spans the pane's shorter side.
    let room = FILL * Vec2::new(aspect.max(1.0), aspect.recip().max(1.0));
    // For each corner: the half-height of the view that just holds it, and how far it lies beyond the centre.
    let corners = boxes.iter().flat_map(Bounds::corners).map(|corner| {
        let offset = corner - bounds.center();
        let across = Vec2::new(offset.dot(viewpoint.right), offset.dot(viewpoint.up));
        ((across.abs() / room).max_element(), offset.dot(viewpoint.forward))
    });
    let distance = match &mut camera.projection {
        _ if radius == 0.0 => viewpoint.distance,
        Projection::Perspective { .. } => {
            corners.map(|(half, beyond)| half / viewpoint.half_height - beyond).fold(1.05 * radius, f32::max)
        }
        Projection::Orthographic { height } => {
            *height = 2.0 * corners.map(|(half, _)| half).fold(0.01 * radius, f32::max);
            4.0 * radius
        }
    };
    camera.target = bounds.center();
    camera.position = camera.target - distance * viewpoint.forward;
}

/// Looks at the target from the side that `direction` points to.
pub fn look_from(camera: &mut Camera, direction: Vec3) {
    let up = camera.up.normalize_or(Vec3::Y);
    let lean = if direction.dot(up).abs() > 0.999 {
        POLE_MARGIN * if up.z.abs() > 0.9 { Vec3::NEG_Y } else { Vec3::Z }
    } else {
        Vec3::ZERO
    };
    camera.position = camera.target + camera.position.distance(camera.target) * (direction + lean).normalize();
}

/// The other kind of projection, showing as much at the target as this one does.
pub fn other_projection(camera: &Camera) -> Projection {
    let Viewpoint { half_height, distance, .. } = at_rest(camera);
    match camera.projection {
        Projection::Perspective { .. } => Projection::Orthographic { height: 2.0 * half_height * distance },
        Projection::Orthographic { .. } => {
            Projection::Perspective { fov_y: (2.0 * (half_height / distance).atan().to_degrees()).clamp(1.0, 150.0) }
        }
    }
}
