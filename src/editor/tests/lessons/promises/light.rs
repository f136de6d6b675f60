//! The promises of the lessons on shadow maps, environments and tone curves.

use glam::{Vec3, vec3};

use super::super::shot::{Shot, gap, mean, peak};
use super::{apart, change};
use crate::picture::Display;

/// The share of `pixels` of which `test` holds.
fn share(pixels: &[Vec3], test: impl Fn(Vec3) -> bool) -> f32 {
    pixels.iter().filter(|&&pixel| test(pixel)).count() as f32 / pixels.len() as f32
}

pub fn shadow_maps(step: usize, a: &Shot, b: &Shot) -> bool {
    // On the floor, the map's pane less the traced one.
    let [before, after] = [a, b]
        .map(|shot| shot.object(0, 0).iter().zip(shot.object(1, 0)).map(|(map, ray)| map - ray).collect::<Vec<_>>());
    let (too_dark, too_light) = (|it: Vec3| it.x < -0.3, |it: Vec3| it.x > 0.3);
    let wrong = |errors: &[Vec3]| share(errors, too_dark) + share(errors, too_light);
    let behind_the_board = vec3(-0.72, 0.0, 0.75);
    let half_lit = |shot: &Shot| share(&shot.object(0, 0), |it| (0.15..0.45).contains(&it.x));
    match step {
        1 => all!(change(a, b, 1) > 0.005, wrong(&before) < 0.01, wrong(&after) < 0.01),
        2 => all!(share(&before, too_dark) < 0.02, share(&after, too_dark) > 0.15),
        3 => all!(
            a.color(0, behind_the_board).x < 0.1,
            b.color(0, behind_the_board).x > 0.5,
            b.color(1, behind_the_board).x < 0.1,
        ),
        4 => all!(wrong(&before) > 0.015, wrong(&after) < 0.004),
        _ => all!(half_lit(a) == 0.0, half_lit(b) > 0.02, change(a, b, 1) == 0.0),
    }
}

pub fn metals(step: usize, a: &Shot, b: &Shot) -> bool {
    let dark = |shot: &Shot, pane, object| share(&shot.object(pane, object), |it| it.x < 0.03);
    match step {
        1 => all!(dark(a, 0, 0) > 0.8, dark(a, 0, 1) < 0.5, dark(b, 0, 0) < 0.02, dark(b, 1, 0) < 0.2),
        2 => {
            let turned =
                |object| a.object(0, object).iter().zip(b.object(0, object)).map(|(a, b)| a - b).collect::<Vec<_>>();
            let [gold, plastic] = [0, 1].map(|object| peak(&turned(object)));
            all!(gold.x > 2.0 * gold.z, gold.y > 2.0, plastic.z > 0.7 * plastic.y, plastic.y > 0.1)
        }
        3 => {
            let bright = |shot: &Shot, pane| share(&shot.object(pane, 0), |it| it.x > 3.0);
            all!(bright(a, 0) > 0.02, bright(b, 0) < 0.2 * bright(a, 0), bright(b, 1) < 0.5 * bright(a, 1))
        }
        _ => {
            let sunlit = b.color(0, vec3(0.0, 0.0, 1.7)).x;
            let shaded = |pane| share(&b.object(pane, 2), |it| it.x < 0.3 * sunlit);
            all!(shaded(1) > shaded(0) + 0.05, apart(b, [0, 1], 0) > 0.02)
        }
    }
}

pub fn furnace(step: usize, a: &Shot, b: &Shot) -> bool {
    let albedo = |shot: &Shot, pane| mean(&shot.object(pane, 0)).x / 0.4;
    let is = |shot: &Shot, pane, want: f32| (albedo(shot, pane) - want).abs() < 0.015;
    match step {
        1 => all!((0..3).all(|pane| is(a, pane, 0.5) && is(b, pane, 1.0))),
        2 => all!(albedo(b, 0) > 1.2, is(b, 1, 1.0), is(b, 2, 1.0)),
        3 => all!(is(a, 1, 0.99), albedo(b, 1) < 0.7, is(b, 2, albedo(b, 1))),
        _ => all!(albedo(a, 2) < 0.95, is(b, 2, 1.0)),
    }
}

pub fn tone_curves(step: usize, a: &Shot, b: &Shot) -> bool {
    let shown = |shot: &Shot, pane: usize, object| {
        let display = Display::new(&shot.scene, &shot.scene.views[pane]);
        shot.object(pane, object).into_iter().map(|it| display.tone_mapped(it).min(Vec3::ONE)).collect::<Vec<_>>()
    };
    let clipped = |shot: &Shot, pane| share(&shown(shot, pane, 1), |it| it.x == 1.0);
    // Where green lies between blue and red: a quarter for the orange, and 1 for yellow.
    let hue = |it: Vec3| (it.y - it.z) / (it.x - it.z).max(1e-3);
    let yellow = |shot: &Shot, pane| share(&shown(shot, pane, 0), |it| it.x - it.z > 0.2 && hue(it) > 0.6);
    match step {
        1 => all!(clipped(a, 0) > 0.04, clipped(b, 0) < 0.005, clipped(a, 1) == 0.0, clipped(a, 3) == 0.0),
        2 => all!(yellow(a, 0) < 0.02, yellow(b, 0) > 0.3, yellow(b, 2) > 0.3, yellow(b, 3) == 0.0),
        3 => all!(
            clipped(b, 0) == 0.0,
            mean(&shown(b, 0, 0)).x < mean(&shown(a, 0, 0)).x,
            gap(&shown(b, 0, 0), &shown(b, 1, 0)) < 0.06
        ),
        _ => all!(b.probed(1).color == b.probed(2).color, b.probed(2).color == b.probed(3).color),
    }
}
