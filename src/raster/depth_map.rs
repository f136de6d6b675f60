//! Draws a light's view into a shadow map, with the same front end as the camera's.

use std::sync::{Arc, PoisonError};

use glam::{IVec2, UVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::fragment::Interpolator;
use super::front::Frame;
use super::shadows::Shadows;
use super::triangle::{Triangle, Window, snap_offset};
use crate::picture::{Picture, Progress};
use crate::scene::{Renderer, View};
use crate::stage::{Face, LEAST_COVERAGE, Stage};

const BAND_ROWS: usize = 32;

/// `frame` of `stage` with the shadow maps that its view asks for; none if it was cancelled.
pub fn with_shadows<'a>(mut frame: Frame<'a>, stage: &Stage) -> Option<Frame<'a>> {
    let Some(settings) = frame.context.view.active_shadow_map() else { return Some(frame) };
    let (maps, mut lights) = (stage.shadow_maps(settings.size), Vec::new());
    for light in frame.context.lights.iter().filter(|light| !maps.faces_of(light.index).is_empty()) {
        let drawn = |face: &Arc<Face>| Some((face.clone(), depths(stage, face, frame.progress)?));
        lights.push((light.index, maps.faces_of(light.index).iter().map(drawn).collect::<Option<_>>()?));
    }
    frame.shadows = Shadows { settings, lights };
    Some(frame)
}

/// The nearness at each texel of `face`, which is one of `stage`'s; none if it was cancelled.
///
/// Whoever asks first draws it, and other panes wait for that.
fn depths(stage: &Stage, face: &Face, progress: &Progress) -> Option<Arc<Vec<f32>>> {
    // A thread of the pool must not wait: it may be the very one that is drawing, and has taken on more work meanwhile.
    let mut kept = match rayon::current_thread_index() {
        Some(_) => face.depths.try_lock().ok(),
        None => Some(face.depths.lock().unwrap_or_else(PoisonError::into_inner)),
    };
    let depths = match kept.as_deref() {
        Some(Some(depths)) => depths.clone(),
        _ => Arc::new(draw(&stage.seen_by(face), face.side, progress)?),
    };
    kept.iter_mut().for_each(|kept| **kept = Some(depths.clone()));
    Some(depths)
}

fn draw(stage: &Stage, side: u32, progress: &Progress) -> Option<Vec<f32>> {
    let (view, size) = (View { renderer: Renderer::Zbuffer, samples: Some(1), ..View::default() }, UVec2::splat(side));
    let frame = Frame::new(stage, &view, size, Window::whole(size), progress)?;
    let mut bins = vec![Vec::<&Triangle>::new(); (side as usize).div_ceil(BAND_ROWS)];
    for triangle in &frame.triangles {
        let (first, last) = triangle.row_range();
        bins.iter_mut().take(last / BAND_ROWS + 1).skip(first / BAND_ROWS).for_each(|bin| bin.push(triangle));
    }
    let (mut depths, center) = (vec![f32::NEG_INFINITY; (side as usize).pow(2)], snap_offset(Vec2::splat(0.5)));
    depths.par_chunks_mut(side as usize * BAND_ROWS).zip(bins).enumerate().try_for_each(|(band, (depths, bin))| {
        let top = (band * BAND_ROWS) as i32;
        let window =
            Window { min: [0, top].into(), max: [side as i32, top + depths.len() as i32 / side as i32].into() };
        for triangle in bin {
            frame.check_cancelled()?;
            let holes =
                frame.instances[triangle.drawn as usize].alpha_tested.then(|| Interpolator::new(&frame, triangle));
            let plane = triangle.plane(center);
            for (y, columns) in triangle.spans(window, center) {
                for (index, x) in (window.index(columns.start, y)..).zip(columns) {
                    let covers = |it: &Interpolator| it.coverage(IVec2::new(x, y).as_dvec2() + 0.5) >= LEAST_COVERAGE;
                    let nearness = plane.at(x, y);
                    if nearness > depths[index] && holes.as_ref().is_none_or(covers) {
                        depths[index] = nearness;
                    }
                }
            }
        }
        Some(())
    })?;
    Some(depths)
}

/// A light's shadow maps as people can see them.
#[derive(Clone, Debug)]
pub struct DepthPictures {
    /// Greys on one scale, to be shown unencoded: white is nearest, and black is empty.
    pub pictures: Vec<Picture>,
    /// The least and the greatest depth in them; for a directional light, counted from the least.
    pub range: (f32, f32),
}

/// The maps of one light's `faces`, thinned out to at most `most` texels a side; none if it was cancelled.
pub fn depth_pictures(stage: &Stage, faces: &[&Face], most: u32, progress: &Progress) -> Option<DepthPictures> {
    const FARTHEST_GREY: f32 = 0.15;
    let thinned = |face: &&Face| {
        let (depths, side) = (depths(stage, face, progress)?, face.side.min(most));
        let depth = |texel: u32| {
            let at = UVec2::new(texel % side, texel / side) * face.side / side;
            let nearness = depths[(at.y * face.side + at.x) as usize];
            nearness.is_finite().then(|| if face.viewpoint.orthographic { -nearness } else { 1.0 / nearness })
        };
        Some((side, (0..side * side).map(depth).collect::<Vec<_>>()))
    };
    let maps: Vec<_> = faces.iter().map(thinned).collect::<Option<_>>()?;
    let all = || maps.iter().flat_map(|(_, depths)| depths).flatten().copied();
    let [near, far] = [f32::min, f32::max].map(|pick| all().reduce(pick).unwrap_or(0.0));
    // The square root keeps near objects apart when a floor runs on to the horizon.
    let grey = |depth: f32| 1.0 - (1.0 - FARTHEST_GREY) * ((depth - near) / (far - near).max(1e-30)).sqrt();
    let picture = |(side, depths): &(u32, Vec<Option<f32>>)| Picture {
        size: UVec2::splat(*side),
        pixels: depths.iter().map(|depth| Vec3::splat(depth.map_or(0.0, grey))).collect(),
    };
    let range = if faces.iter().any(|face| face.viewpoint.orthographic) { (0.0, far - near) } else { (near, far) };
    Some(DepthPictures { pictures: maps.iter().map(picture).collect(), range })
}
