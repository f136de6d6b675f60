//! The promises of the lessons on light inside objects.

use glam::{Vec3, vec3};

use super::{Shot, gap, mean};

/// The mean of the pixels of `pane` within `radius` pixels of `point`.
fn around(shot: &Shot, pane: usize, point: Vec3, radius: f32) -> Vec3 {
    mean(&near(shot, pane, point, radius))
}

fn near(shot: &Shot, pane: usize, point: Vec3, radius: f32) -> Vec<Vec3> {
    let (picture, center) = (shot.pane(pane), shot.pixel(point));
    let places = (0..picture.size.y).flat_map(|y| (0..picture.size.x).map(move |x| glam::uvec2(x, y)));
    places.filter(|at| at.as_vec2().distance(center) < radius).map(|at| picture.at(at.x, at.y)).collect()
}

pub fn under_the_surface(step: usize, a: &Shot, b: &Shot) -> bool {
    let head = |shot: &Shot, pane| around(shot, pane, vec3(0.0, 1.45, 0.0), 8.0);
    let (before, after) = (head(a, 1), head(b, 1));
    match step {
        1 => all!(head(b, 0).x < 0.15 * head(a, 0).x, after.x > 3.0 * head(b, 0).x, after.x > 2.0 * after.z),
        2 => all!(after.x < 0.6 * before.x, head(a, 0) == head(b, 0)),
        _ => all!(after.x > 1.5 * before.x),
    }
}

pub fn ice_in_water(step: usize, a: &Shot, b: &Shot) -> bool {
    let ball = |shot: &Shot| near(shot, 0, a.scene.objects[1].position, 22.0);
    let shows = |shot: &Shot| gap(&ball(shot), &ball(&shot.with("objects/Ice/position/y", "50")));
    match step {
        1 => all!(shows(a) > 0.1, shows(b) < 0.4 * shows(a)),
        2 => all!(shows(b) > 2.5 * shows(a)),
        3 => {
            let rays = b.probed(0).rays;
            ["Water", "Ice"].into_iter().all(|name| all!(rays.iter().any(|ray| ray.medium.as_deref() == Some(name))))
        }
        _ => {
            let [shadow, focus] = [vec3(1.25, 0.0, 0.2), vec3(0.3, 0.0, -0.15)];
            let lit = |shot: &Shot, point| around(shot, 1, point, 2.5).y;
            all!(lit(b, shadow) > 1.3 * lit(a, shadow), b.pane(0) == a.pane(0), lit(b, focus) > 0.0)
        }
    }
}
