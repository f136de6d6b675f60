//! A picture stopped part of the way, with what the algorithm is looking at.

use std::collections::HashSet;

use glam::{IVec2, UVec2, Vec2, Vec3, vec2};

use super::band::Band;
use super::counts::Counts;
use super::depth_map::with_shadows;
use super::draw::draw;
use super::front::Frame;
use super::scanline::Scan;
use super::triangle::{SUBPIXELS, Triangle, Window};
use crate::picture::{Picture, Progress};
use crate::scene::{Renderer, View};
use crate::stage::Stage;

/// The state of a renderer after some of its steps: rows for Scanline, and faces for the others.
#[derive(Clone, Debug)]
pub struct Step {
    /// What is drawn so far, on the background.
    pub picture: Picture,
    /// The steps done, from 0 to `total`.
    pub number: usize,
    /// The steps in the whole picture.
    pub total: usize,
    /// The front end's counts, which are complete before the first step, and the samples filled and lit so far.
    pub counts: Counts,
    /// What the last step worked on.
    pub marks: Marks,
    /// The z-buffer's depths as greys, to be shown unencoded: white is nearest, and black is empty.
    pub depth: Option<Picture>,
}

/// What to draw over a [`Step`]'s picture, in pixels from its top left corner.
#[derive(Clone, Debug, PartialEq)]
pub enum Marks {
    /// Nothing is drawn yet.
    None,
    /// The scanline's current row.
    Row {
        /// Its number, from 0.
        y: u32,
        /// Both ends of each active edge, from left to right.
        edges: Vec<[Vec2; 2]>,
        /// Where each of those edges crosses the row.
        crossings: Vec<Vec2>,
        /// The visible spans, from left to right.
        spans: Vec<Span>,
    },
    /// The face that was drawn last.
    Face {
        /// The place of its object in the scene's list.
        object: usize,
        /// The lines around it, after clipping.
        outline: Vec<[Vec2; 2]>,
    },
}

/// A run of pixels in which one triangle shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// Its columns.
    pub columns: std::ops::Range<u32>,
    /// The place of its object in the scene's list.
    pub object: usize,
}

/// The renderer of `view` after `fraction` (0 to 1) of its steps; none if it was cancelled.
pub fn step(stage: &Stage, view: &View, size: UVec2, fraction: f32, progress: &Progress) -> Option<Step> {
    let frame = with_shadows(Frame::new(stage, view, size, Window::whole(size), progress)?, stage)?;
    let by_rows = view.renderer == Renderer::Scanline;
    let total = if by_rows { size.y as usize } else { frame.counts.drawn as usize };
    let number = (f64::from(fraction.clamp(0.0, 1.0)) * total as f64).round() as usize;
    if by_rows {
        let (picture, counts) = draw(&frame, &frame.triangles, number as u32, None)?;
        let marks = if number == 0 { Marks::None } else { row_marks(&frame, number as i32 - 1)? };
        return Some(Step { picture, number, total, counts, marks, depth: None });
    }
    let done = &frame.triangles[..Triangle::faces(&frame.triangles).take(number).map(<[_]>::len).sum()];
    let mut nearness = (view.renderer != Renderer::Painter).then(|| vec![0.0; size.x as usize * size.y as usize]);
    let (picture, counts) = draw(&frame, done, size.y, nearness.as_deref_mut())?;
    let marks = Triangle::faces(done).last().map_or(Marks::None, |face| face_marks(&frame, face));
    Some(Step { picture, number, total, counts, marks, depth: nearness.map(|nearness| greys(&frame, &nearness)) })
}

fn object_of(frame: &Frame, triangle: &Triangle) -> usize {
    frame.instances[triangle.drawn as usize].instance.object
}

fn row_marks(frame: &Frame, y: i32) -> Option<Marks> {
    let in_row = |triangle: &&Triangle| (triangle.row_range().0..=triangle.row_range().1).contains(&(y as usize));
    let triangles: Vec<_> = frame.triangles.iter().filter(in_row).collect();
    let window = Window { min: IVec2::new(0, y), max: IVec2::new(frame.projector.size.x as i32, y + 1) };
    let mut band = Band::new(frame, &triangles, window);
    let mut scan = Scan::new(&band);
    scan.row(&mut band, y)?;
    let pixel = |point: IVec2| (point + band.offset).as_vec2() / SUBPIXELS as f32;
    let span = |(columns, owner): &(std::ops::Range<i32>, u32)| Span {
        columns: columns.start as u32..columns.end as u32,
        object: object_of(frame, triangles[*owner as usize]),
    };
    Some(Marks::Row {
        y: y as u32,
        edges: scan.active.iter().map(|crossing| [crossing.edge.top, crossing.edge.bottom].map(pixel)).collect(),
        crossings: scan.active.iter().map(|crossing| vec2(crossing.column as f32, y as f32 + 0.5)).collect(),
        spans: scan.spans.iter().map(span).collect(),
    })
}

/// An edge inside a face is run both ways; the rest are its outline.
fn face_marks(frame: &Frame, face: &[Triangle]) -> Marks {
    let edges = face.iter().flat_map(|&Triangle { corners: [a, b, c], .. }| [[a, b], [b, c], [c, a]]);
    let runs: HashSet<_> = edges.clone().map(|[from, to]| (from.at, to.at)).collect();
    let outer = edges.filter(|[from, to]| !runs.contains(&(to.at, from.at)));
    Marks::Face { object: object_of(frame, &face[0]), outline: outer.map(|ends| ends.map(|end| end.pixel())).collect() }
}

/// The scale spans all of the frame's triangles, so that it stays put from step to step.
fn greys(frame: &Frame, nearness: &[f32]) -> Picture {
    const FARTHEST_GREY: f32 = 0.15;
    let depths = frame.triangles.iter().flat_map(|it| it.corners).map(|corner| frame.projector.depth(corner.nearness));
    let (near, far) = depths.fold((f32::INFINITY, 0.0_f32), |(near, far), depth| (near.min(depth), far.max(depth)));
    let grey = |&nearness: &f32| {
        let share = (frame.projector.depth(nearness) - near) / (far - near).max(1e-4 * far).max(f32::MIN_POSITIVE);
        Vec3::splat(if nearness.is_finite() { 1.0 - (1.0 - FARTHEST_GREY) * share.clamp(0.0, 1.0) } else { 0.0 })
    };
    Picture { size: frame.projector.size, pixels: nearness.iter().map(grey).collect() }
}
