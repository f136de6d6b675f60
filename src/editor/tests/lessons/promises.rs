//! What each step says will happen, measured on the scene before and after the student has done it.

use glam::{Vec2, Vec3, vec2, vec3};

use super::shot::{SIDE, Shot, area, gap, jump, mean, peak};
use crate::analysis::probe::Purpose;
use crate::scene::{Curve, Material};

/// Whether step number `step` of the lesson in the file called `name` did what it says.
///
/// A lesson that is not listed has its claims tested beside its subject. Here, its controls must change a picture.
pub fn keeps_promise(name: &str, step: usize, before: &Shot, after: &Shot) -> bool {
    let promise = match name.get(..10).unwrap_or(name) {
        "lessons/01" => terms,
        "lessons/02" => matlab,
        "lessons/03" => shading,
        "lessons/04" => mach_bands,
        "lessons/05" => flicker,
        "lessons/06" => spotlight,
        "lessons/07" => grazing,
        "lessons/08" => copper,
        "lessons/09" => lights,
        "lessons/10" => ground_truth,
        "lessons/11" => normals,
        "lessons/12" => maps,
        "lessons/13" => projections,
        "lessons/14" => affine,
        "lessons/15" => filtering,
        "lessons/16" => visibility,
        "lessons/17" => clipping,
        "lessons/18" => cost,
        "lessons/30" => light::shadow_maps,
        "lessons/31" => light::metals,
        "lessons/32" => light::furnace,
        "lessons/33" => light::tone_curves,
        "lessons/20" => super::own_models::write_phong,
        "lessons/21" => super::own_models::find_the_bug,
        "lessons/22" => super::own_models::anisotropy,
        "lessons/23" => super::own_models::rough_diffuse,
        "lessons/40" => inside::under_the_surface,
        "lessons/41" => inside::ice_in_water,
        _ => any,
    };
    promise(step, before, after)
}

/// Whether each of the claims holds. Prints those that do not.
macro_rules! all {
    ($($claim:expr),* $(,)?) => {
        [$((stringify!($claim), $claim)),*].iter().filter(|it| !it.1).map(|it| println!("  untrue: {}", it.0)).count() == 0
    };
}

// After the macro, which it uses.
mod inside;
mod light;

fn change(a: &Shot, b: &Shot, pane: usize) -> f32 {
    gap(&a.pane(pane).pixels, &b.pane(pane).pixels)
}

/// How far two panes are apart on one object.
fn apart(shot: &Shot, [a, b]: [usize; 2], object: usize) -> f32 {
    gap(&shot.object(a, object), &shot.object(b, object))
}

fn any(step: usize, a: &Shot, b: &Shot) -> bool {
    let step = &a.scene.lesson.as_ref().unwrap().steps[step - 1];
    let uses_control = step.goal.iter().any(|it| step.controls.iter().any(|by| step.subject(it) == Some(&by.of)));
    !uses_control || (0..a.scene.panes().len()).any(|pane| change(a, b, pane) > 0.0)
}

fn terms(step: usize, a: &Shot, b: &Shot) -> bool {
    let highlight = (a.scene.lights[0].position.normalize() + a.scene.camera.position.normalize()).normalize();
    let [wide, narrow] = [a, b].map(|shot| shot.pane(2).pixels);
    match step {
        1 => all!(change(a, b, 0) == 0.0, change(a, b, 1) > 0.03, change(a, b, 2) > 0.005),
        2 => all!(
            a.color(1, highlight).abs_diff_eq(b.color(1, highlight), 0.01),
            a.color(2, highlight).y > 1.5 * b.color(2, highlight).y,
            (peak(&wide).y - peak(&narrow).y).abs() < 0.01,
        ),
        3 => all!(4 * area(&narrow) < area(&wide), (peak(&wide).y - peak(&narrow).y).abs() < 0.03),
        4 => all!(peak(&b.pane(3).pixels).y < 0.23, (0..3).all(|pane| change(a, b, pane) == 0.0)),
        _ => all!((0..3).map(|pane| b.probed(pane).color).sum::<Vec3>().abs_diff_eq(b.probed(3).color, 1e-5)),
    }
}

fn matlab(step: usize, a: &Shot, b: &Shot) -> bool {
    let [top_left, top_right, bottom_left, bottom_right] = [1, 3, 5, 7].map(|it| a.pixel(a.scene.objects[it].position));
    let is_placed = top_left.x < top_right.x && bottom_left.x < bottom_right.x && top_right.y < bottom_left.y;
    let kept = |object| mean(&b.object(0, object)).x / mean(&a.object(0, object)).x;
    match step {
        1 => all!(is_placed, b.object(0, 1).iter().all(|&pixel| pixel == 0.5 * Vec3::X)),
        2 => all!(peak(&a.object(0, 3)).y == 0.0, peak(&b.object(0, 3)).y > 0.5, peak(&b.object(0, 3)).z > 0.5),
        3 => all!(kept(5) < 0.5, kept(7) > 0.75),
        _ => all!(peak(&b.object(0, 7)).y > 1.9 * peak(&a.object(0, 7)).y),
    }
}

fn shading(step: usize, a: &Shot, b: &Shot) -> bool {
    let shades =
        |pane| b.object(pane, 0).iter().map(|it| it.x.to_bits()).collect::<std::collections::HashSet<_>>().len();
    let outline = |pane| b.pane(pane).pixels.iter().map(|&it| it == b.scene.background).collect::<Vec<_>>();
    let brightest = |shot: &Shot, pane| peak(&shot.object(pane, 0)).y;
    match step {
        1 => all!(shades(0) <= 60, shades(1) > 600, brightest(b, 1) < 0.9 * brightest(b, 2), brightest(b, 2) > 0.55),
        2 => all!(
            [0, 1, 2].map(|pane| b.probed(pane).points.len()) == [1, 3, 1],
            b.probed(2).points[0].position.distance(b.probed(2).hit.unwrap().position) < 1e-3,
        ),
        3 => [0, 1].into_iter().all(|pane| all!(apart(b, [pane, 2], 0) < 0.01, apart(a, [pane, 2], 0) > 0.02)),
        _ => all!(outline(0) == outline(1), outline(1) == outline(2)),
    }
}

fn mach_bands(step: usize, a: &Shot, b: &Shot) -> bool {
    let along = |shot: &Shot, pane| shot.profile(pane, vec2(-0.6, 0.0), vec2(0.6, 0.0));
    let (steps, kinks) = (|shot, pane| jump(&along(shot, pane)[0]), |shot, pane| jump(&along(shot, pane)[1]));
    let middle_kink = |shot: &Shot| {
        let [_, slope] = shot.profile(1, vec2(-0.2, 0.0), vec2(0.2, 0.0));
        slope[slope.len() / 4] - slope[3 * slope.len() / 4]
    };
    match step {
        1 => all!(along(b, 0)[1].iter().filter(|slope| slope.abs() > 1e-5).count() <= 9, steps(b, 0) > 0.05),
        2 => all!(steps(a, 1) < 0.02, middle_kink(b) > 1.3 * middle_kink(a), kinks(b, 1) > 2.0 * kinks(b, 2)),
        _ => all!(steps(b, 0) < 0.5 * steps(a, 0), kinks(b, 1) < 0.5 * kinks(a, 1), apart(b, [0, 2], 0) < 0.02),
    }
}

fn flicker(step: usize, _: &Shot, b: &Shot) -> bool {
    // The highlight's dimmest moment over its brightest, through a longer lens that resolves the smallest.
    let close = if step == 4 { b.with("camera/projection/fov_y", "13") } else { Shot::new(&b.scene) };
    let steadiness = |pane| {
        let peaks: Vec<_> =
            (0..12).map(|it| peak(&Shot::at(&close.scene, 0.17 * it as f32).pane(pane).pixels).y).collect();
        peaks.iter().copied().fold(1.0, f32::min) / peaks.into_iter().fold(0.0, f32::max)
    };
    match step {
        1 | 4 => all!(steadiness(0) < 0.3, steadiness(1) > 0.85),
        _ => all!(steadiness(0) > if step == 2 { 0.6 } else { 0.8 }),
    }
}

fn spotlight(step: usize, _: &Shot, b: &Shot) -> bool {
    let wall = |pane, x| b.color(pane, vec3(x, 1.08, 0.0)).x;
    match step {
        1 => all!(
            b.probed(0).points.iter().filter(|corner| corner.lights.iter().all(|it| it.diffuse == Vec3::ZERO)).count()
                == 3,
            b.probed(1).color.x > 0.3,
        ),
        2 => all!(wall(0, 0.0) > 0.6),
        _ => all!(
            wall(0, 1.9) > wall(0, 0.0),
            wall(0, 0.0) > wall(0, -0.9),
            wall(1, -0.9) > wall(1, 0.0).max(wall(1, 1.9))
        ),
    }
}

fn grazing(step: usize, a: &Shot, b: &Shot) -> bool {
    let highlights = b.with("views/*/terms", "(ambient: false, diffuse: false)");
    let down = |pane| highlights.profile(pane, Vec2::ZERO, vec2(0.0, 0.5))[0].clone();
    let width = |shot: &Shot, pane| {
        let lit = |row: &[Vec3]| row.iter().filter(|pixel| pixel.x > 0.25).count();
        shot.pane(pane).pixels.chunks(SIDE as usize).map(lit).max().unwrap()
    };
    match step {
        1 => all!(down(0).contains(&0.0), !down(1).contains(&0.0), jump(&down(0)) > 3.0 * jump(&down(1))),
        2 => all!(width(b, 1) > 0, 3 * width(b, 1) < width(b, 0), 2 * width(b, 0) > 3 * width(a, 0)),
        _ => all!(2 * width(a, 1) > 3 * width(a, 0), width(b, 1).abs_diff(width(b, 0)) * 10 < width(b, 0)),
    }
}

fn copper(step: usize, a: &Shot, b: &Shot) -> bool {
    let highlight = |shot: &Shot, it| shot.with("views/0/terms", "(ambient: false, diffuse: false)").object(0, it);
    let tint = |shot| peak(&highlight(shot, 2)).x / peak(&highlight(shot, 2)).z;
    match step {
        1 => all!(tint(a) == 1.0, tint(b) > 1.7, peak(&b.object(1, 2)).abs_diff_eq(peak(&b.object(1, 3)), 0.01)),
        2 => all!(
            area(&highlight(b, 1)) > 3 * area(&highlight(a, 1)),
            peak(&highlight(a, 1)).y > 4.0 * peak(&highlight(b, 1)).y
        ),
        3 => {
            let plot = Curve::Fresnel.plot(
                &Material { f0: Vec3::splat(0.16), ..Material::DEFAULT },
                &[],
                &Default::default(),
                0.0,
            );
            let strongest = |shot: &Shot| peak(&[0, 2].map(|it| shot.object(1, it)).concat()).y;
            all!(strongest(a) < 0.17, strongest(b) > 0.33, plot.series[0].values.last().unwrap() > &0.99)
        }
        _ => {
            let sphere = b.object(1, 0);
            let count = |test: fn(f32) -> bool| sphere.iter().filter(|pixel| test(pixel.y)).count();
            all!(3 * count(|g| g > 0.99) > sphere.len(), 20 * count(|g| g > 0.0 && g < 0.9) > sphere.len())
        }
    }
}

fn lights(step: usize, a: &Shot, b: &Shot) -> bool {
    let floor = |shot: &Shot, pane, x| shot.color(pane, vec3(x, 0.0, 0.0)).x - 0.008;
    let spread = |shot, pane| floor(shot, pane, 2.0) / floor(shot, pane, 0.0);
    match step {
        // The lights hang 1.5 above the floor, so 2 to the side the cosine is 0.6.
        1 => all!(
            [1.0, 0.6, 0.36, 0.216, 0.0, 0.1296].iter().zip(0..).all(|(it, pane)| (spread(b, pane) - it).abs() < 0.02)
        ),
        2 => all!(spread(a, 1) < 0.62, spread(b, 1) > 0.98),
        3 => all!(spread(b, 1) < 0.7 * spread(a, 1)),
        _ => all!(floor(a, 1, 1.0) > 0.2, floor(b, 1, 1.0) < 1e-4, floor(a, 1, 0.0) == floor(b, 1, 0.0)),
    }
}

fn ground_truth(step: usize, a: &Shot, b: &Shot) -> bool {
    let (ceiling, shadow) = (vec3(0.55, 1.0, 0.0), vec3(-0.82, -1.0, -0.1));
    match step {
        1 => all!(
            apart(a, [0, 1], 0) > 0.005,
            (0..5).all(|wall| apart(b, [0, 1], wall) < 0.002),
            apart(b, [0, 1], 6) > 0.03
        ),
        2 => all!([ceiling, shadow].iter().all(|&it| a.color(2, it).x > 0.003 && b.color(2, it).x == 0.0)),
        3 => {
            // A penumbra is what gets some of the direct light that an unshadowed floor would, but not all.
            let penumbra = |shot: &Shot| {
                let (lit, open) =
                    (shot.with("views/2/depth", "1").object(2, 0), shot.with("ambient/*", "0").object(0, 0));
                lit.iter().zip(open).filter(|(lit, open)| (0.1..0.7).contains(&(lit.x / open.x))).count()
            };
            all!(
                penumbra(a) > 2 * penumbra(b),
                (0..5).filter(|&it| it != 1).all(|it| a.object(1, it) == b.object(1, it))
            )
        }
        _ => {
            let rays = b.probed(1).rays;
            let casts = |parent, kind| rays.iter().position(|ray| ray.parent == Some(parent) && ray.kind == kind);
            let inside = casts(0, Purpose::Refracted).unwrap();
            all!(
                [0, inside]
                    .iter()
                    .all(|&it| casts(it, Purpose::Reflected).and(casts(it, Purpose::Refracted)).is_some())
            )
        }
    }
}

fn normals(step: usize, a: &Shot, b: &Shot) -> bool {
    let all_at = |angle| b.with("objects/*/shape/crease_angle", angle);
    match step {
        1 => all!(gap(&a.object(1, 0), &b.object(1, 0)) > 0.01, b.object(1, 0) == all_at("50").object(1, 0)),
        2 => all!(gap(&a.object(1, 1), &b.object(1, 1)) > 0.005, b.object(1, 1) == all_at("180").object(1, 1)),
        _ => all!(change(b, &all_at("0"), 0) < 1e-6, change(a, b, 0) > 1e-3),
    }
}

fn maps(step: usize, a: &Shot, b: &Shot) -> bool {
    let shows =
        |shot: &Shot, name: &str| change(shot, &shot.with(&format!("materials/{name}/{name}_map"), "None"), 0) > 1e-5;
    match step {
        1 => all!(gap(&a.object(0, 3), &b.object(0, 3)) > 0.01, a.mask(3) == b.mask(3), change(a, b, 2) == 0.0),
        2 => all!((0..3).all(|pane| change(a, b, pane) > 1e-3)),
        _ => all!(shows(a, "shininess"), !shows(a, "roughness"), !shows(b, "shininess"), shows(b, "roughness")),
    }
}

fn projections(step: usize, a: &Shot, b: &Shot) -> bool {
    let tint = |shot: &Shot, at| shot.probe_at(0, at).hit.unwrap().tint;
    // How much the texture changes along a row through the middle of the top left sphere.
    let across = |shot: &Shot| {
        let tints: Vec<_> = (0..24).map(|it| tint(shot, vec2(-0.55 + 0.0125 * it as f32, 0.49))).collect();
        gap(&tints, &tints[1..])
    };
    // How much redder one side of that sphere is than the other. Points along z share a texel, so at first it is not.
    let lean = |shot: &Shot| {
        let [left, right] = [-0.7, -0.35].map(|from| {
            mean(
                &(0..16)
                    .map(|it| tint(shot, vec2(from + 0.008 * it as f32, 0.4 + 0.008 * it as f32)))
                    .collect::<Vec<_>>(),
            )
        });
        (left.x / left.y - right.x / right.y).abs()
    };
    match step {
        1 => all!(across(b) < 0.5 * across(a)),
        2 => all!(lean(b) > 2.0 * lean(a)),
        _ => all!(
            tint(a, vec2(0.45, -0.45)).abs_diff_eq(tint(b, vec2(0.45, -0.45)), 0.02),
            !tint(a, vec2(-0.45, -0.45)).abs_diff_eq(tint(b, vec2(-0.45, -0.45)), 0.02),
        ),
    }
}

fn affine(step: usize, a: &Shot, b: &Shot) -> bool {
    // The middles of the floor's squares keep their colours only if the texture is pinned to it.
    let squares = || (0..36).map(|it| vec3(-1.25 + 0.5 * (it % 6) as f32, 0.0, -1.125 + 0.75 * (it / 6) as f32));
    let swims = |pane| squares().filter(|&it| !a.color(pane, it).abs_diff_eq(b.color(pane, it), 0.2)).count();
    match step {
        1 => all!(swims(0) > 2, swims(1) == 0),
        _ => all!(apart(b, [0, 1], 0) < 0.35 * apart(a, [0, 1], 0)),
    }
}

fn filtering(step: usize, a: &Shot, b: &Shot) -> bool {
    // The far quarter of a road, and how far it is from one even grey.
    let moire = |shot: &Shot, pane, road| {
        let pixels = shot.object(pane, road);
        let far = &pixels[..pixels.len() / 50];
        gap(far, &vec![mean(far); far.len()])
    };
    match step {
        1 => all!(
            change(a, b, 0) > 0.0,
            b.object(0, 4) == b.with("materials/bilinear sign/color_map/filter", "Mipmap").object(0, 4)
        ),
        2 => all!(moire(a, 0, 0) > 0.1, moire(a, 0, 1) > 0.1, moire(b, 0, 0) < 0.02),
        _ => all!(moire(b, 1, 0) < 0.5 * moire(a, 1, 0)),
    }
}

fn visibility(step: usize, a: &Shot, b: &Shot) -> bool {
    let wrong = |shot, pane, objects: std::ops::Range<usize>| objects.map(|it| apart(shot, [1, pane], it)).sum::<f32>();
    match step {
        1 => all!(wrong(b, 2, 0..3) > 0.02, wrong(b, 0, 0..3) < 1e-4),
        2 => all!(wrong(a, 2, 3..5) > 0.02, wrong(b, 2, 3..5) < 1e-4),
        // The tool's own test steps through all three.
        _ => all!(a.scene == b.scene),
    }
}

fn clipping(step: usize, a: &Shot, b: &Shot) -> bool {
    let is_gold = |shot: &Shot| shot.pane(1).pixels.iter().any(|pixel| pixel.x > 0.05 && pixel.x > 3.0 * pixel.z);
    let only = |object: usize| b.with("objects/*/hidden", "true").with(&format!("objects/{object}/hidden"), "false");
    match step {
        1 => all!(is_gold(a), !is_gold(b), only(0).counts(0).clipped == 0),
        2 => all!(is_gold(b), only(1).counts(0).clipped > 0),
        _ => all!((0..2).all(|it| only(it).counts(0).drawn == 0), b.counts(0).culled() > a.counts(0).culled()),
    }
}

fn cost(step: usize, a: &Shot, b: &Shot) -> bool {
    let [flat, gouraud, phong] = [0, 1, 2].map(|pane| b.counts(pane).lighting as f32 / a.counts(pane).lighting as f32);
    match step {
        1 => all!((0..2).all(|pane| b.counts(2).lighting > 10 * b.counts(pane).lighting)),
        2 => all!(phong <= 0.25, (flat - 1.0).abs() < 0.25, (gouraud - 1.0).abs() < 0.25),
        _ => all!(flat > 20.0, gouraud > 20.0, (phong - 1.0).abs() < 0.1),
    }
}
