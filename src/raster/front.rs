//! The front end that the three renderers share: transform, cull, clip, project, and light vertices and faces.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2, Vec3};
use rayon::prelude::*;

use super::clip::{BEFORE_NEAR, Projector};
use super::counts::Counts;
use super::cull;
use super::instance::DrawnInstance;
use super::shadows::Shadows;
use super::sort::{back_to_front, blending_order};
use super::triangle::{Corner, SUBPIXELS, Triangle, Window, signed_area, snap_offset};
use crate::environment::SpecularLobe;
use crate::geometry::Primitive;
use crate::optics::Lobes;
use crate::picture::{Progress, sample_offset};
use crate::scene::{Color, Renderer, Shading, View};
use crate::stage::{Instance, ShadingContext, Side, Stage};

/// Vertices or triangles in one piece of parallel work.
const BATCH: usize = 4096;

/// A stage as triangles on the screen.
pub struct Frame<'a> {
    /// The lights and the view.
    pub context: ShadingContext,
    /// The shadow maps. Only samples are tested against them, so the front end needs none.
    pub shadows: Shadows,
    /// The projection.
    pub projector: Projector,
    /// Who waits for the picture.
    pub progress: &'a Progress,
    /// What the triangles belong to.
    pub instances: Vec<DrawnInstance<'a>>,
    /// In the order of drawing: the opaque ones, then the blended ones from back to front.
    pub triangles: Vec<Triangle>,
    /// The front end's work.
    pub counts: Counts,
    window: Window,
    offsets: Vec<IVec2>,
}

impl<'a> Frame<'a> {
    /// What can show in `window` of a picture of `size`; none if it was cancelled.
    pub fn new(stage: &'a Stage, view: &View, size: UVec2, window: Window, progress: &'a Progress) -> Option<Self> {
        let samples = view.sample_count();
        // Beyond a pixel's worth of subpixels, more samples find nothing new.
        let offsets = (0..samples.min(SUBPIXELS.pow(2) as u32)).map(|i| snap_offset(sample_offset(i, samples)));
        let mut frame = Self {
            context: ShadingContext::new(stage, view),
            shadows: Shadows::default(),
            projector: Projector::new(&stage.viewpoint, size),
            progress,
            instances: Vec::new(),
            triangles: Vec::new(),
            counts: Counts::default(),
            window,
            offsets: offsets.collect(),
        };
        let mut solids = HashMap::new();
        for geometry in stage.instances.iter().map(|instance| &instance.geometry) {
            frame.check_cancelled()?;
            solids.entry(geometry.id()).or_insert_with(|| match geometry.primitive() {
                Some(primitive) => !matches!(primitive, Primitive::Plane(_)),
                // Only the painter needs this to be right, so only it pays for the search.
                None => view.renderer == Renderer::Painter && cull::is_solid(geometry.mesh()),
            });
        }
        let (mut lobes, look) = (HashMap::new(), |it: &'a Instance| (Arc::as_ptr(&it.material).addr(), &it.lighting));
        for instance in stage.instances.iter().filter(|_| frame.context.environment.is_some()) {
            lobes.entry(look(instance)).or_insert_with(|| {
                let shader = frame.context.shader(instance);
                SpecularLobe::measure(&shader.model, &shader.surface)
            });
        }
        let prepare = |(index, instance): (usize, &'a Instance)| {
            let lobe = lobes.get(&look(instance)).copied().unwrap_or_default();
            frame.prepare(index, instance, lobe, solids.get(&instance.geometry.id()) == Some(&true))
        };
        let prepared: Vec<_> = stage.instances.par_iter().enumerate().map(prepare).collect::<Option<_>>()?;
        frame.triangles.reserve(prepared.iter().flat_map(|(_, batches, _)| batches).map(Vec::len).sum());
        for (drawn, batches, counts) in prepared {
            let index = frame.instances.len() as u32;
            for batch in batches {
                frame.check_cancelled()?;
                frame.triangles.extend(batch.into_iter().map(|triangle| Triangle { drawn: index, ..triangle }));
            }
            frame.instances.extend((counts.drawn > 0).then_some(drawn));
            frame.counts = frame.counts + counts;
        }
        let blended = blending_order(&mut frame.triangles, &frame.instances, &stage.viewpoint);
        if view.renderer == Renderer::Painter {
            frame.triangles = back_to_front(&frame.triangles);
        }
        frame.triangles.extend(blended);
        frame.check_cancelled().map(|()| frame)
    }

    /// What the sample at `pixel` shows if no triangle covers it.
    #[inline]
    pub fn backdrop(&self, pixel: DVec2) -> Color {
        match self.context.environment {
            Some(_) => {
                self.context.backdrop(self.context.viewpoint.ray(pixel.as_vec2(), self.projector.size).direction)
            }
            None => self.context.background,
        }
    }

    /// None once the work is cancelled.
    pub fn check_cancelled(&self) -> Option<()> {
        (!self.progress.is_cancelled()).then_some(())
    }

    /// One instance, with its triangles in batches.
    fn prepare(
        &self,
        index: usize,
        instance: &'a Instance,
        lobe: SpecularLobe,
        solid: bool,
    ) -> Option<(DrawnInstance<'a>, Vec<Vec<Triangle>>, Counts)> {
        self.check_cancelled()?;
        let mut drawn = DrawnInstance {
            index,
            instance,
            shader: self.context.shader(instance),
            mapped: instance.material.is_mapped(),
            alpha_tested: instance.material.has_holes(),
            blended: instance.material.is_blended(),
            normal_matrix: instance.normal_matrix(),
            lobe,
            lit: Vec::new(),
            lit_by_environment: Vec::new(),
            clip_from_mesh: self.projector.clip_from_mesh(instance),
        };
        let mesh = instance.geometry.mesh();
        // Snapping can carry a corner a little way into the window.
        let around = Window { min: self.window.min - 1, max: self.window.max + 1 };
        let codes =
            instance.geometry.bounds().corners().map(|corner| self.projector.outcode(drawn.to_clip(corner), &around));
        if codes.iter().fold(u8::MAX, |all, code| all & code) != 0 {
            let outside = mesh.face_of.last().map_or(0, |&last| u64::from(last) + 1);
            return Some((drawn, Vec::new(), Counts { outside, ..Counts::default() }));
        }
        let meets_near = codes.iter().any(|code| code & BEFORE_NEAR != 0);
        let opened = meets_near && cull::may_start_inside(instance, &self.context.viewpoint, self.projector.size);

        let picture = Window::whole(self.projector.size);
        let project = |&position: &Vec3| {
            let point = drawn.to_clip(position);
            (self.projector.project(point), self.projector.outcode(point, &picture))
        };
        let vertices = self.in_batches(&mesh.positions, project)?;
        let culls = solid && !drawn.alpha_tested && !opened;
        let assembly = Assembly { frame: self, drawn: &drawn, vertices, culls, mirrored: instance.is_mirrored() };
        // A batch begins where a face does.
        let start = |batch: usize| match mesh.face_of.get(batch * BATCH) {
            Some(face) => mesh.face_of.partition_point(|other| other < face),
            None => mesh.face_of.len(),
        };
        let batches = (0..mesh.triangles.len().div_ceil(BATCH)).into_par_iter();
        let batches =
            batches.map(|batch| self.check_cancelled().map(|()| assembly.faces(start(batch)..start(batch + 1))));
        let (mut batches, counts): (Vec<_>, Vec<_>) = batches.collect::<Option<_>>()?;
        if drawn.shader.shading != Shading::Phong {
            (drawn.lit, drawn.lit_by_environment) = self.light(&drawn, &mut batches)?;
        }
        let lighting = Counts { lighting: drawn.lit.len() as u64, ..Counts::default() };
        Some((drawn, batches, counts.into_iter().fold(lighting, |sum, counts| sum + counts)))
    }

    /// Lights each vertex or face that `batches` use, once for each side that is seen: by the lights, and by the
    /// environment.
    fn light(&self, drawn: &DrawnInstance, batches: &mut [Vec<Triangle>]) -> Option<(Vec<Lobes>, Vec<Lobes>)> {
        let mesh = drawn.instance.geometry.mesh();
        // Places count from 1, so that the table can start as zeroed memory.
        let (mut places, mut wanted) = (vec![[0_u32; 2]; mesh.positions.len().max(mesh.triangles.len())], Vec::new());
        for triangle in batches.iter_mut().flatten() {
            self.check_cancelled()?;
            triangle.lit = drawn.shading_points_of(triangle.source).map(|shading_point| {
                let place = &mut places[shading_point as usize][triangle.side as usize];
                if *place == 0 {
                    wanted.push((shading_point, triangle.side));
                    *place = wanted.len() as u32;
                }
                *place - 1
            });
        }
        let (model, surface) = (&drawn.shader.model, &drawn.shader.surface);
        let place = |&(shading_point, side): &(u32, Side)| drawn.shading_point(shading_point, side);
        let direct = self.in_batches(&wanted, |it| place(it).reflected(&self.context, model, surface))?;
        let Some(environment) = &self.context.environment else { return Some((direct, Vec::new())) };
        let integrate = |some: &[(u32, Side)]| {
            let points: Vec<_> = some.iter().map(|it| place(it).geometry(&self.context)).collect();
            self.check_cancelled().map(|()| environment.reflected_at((model, &drawn.lobe), surface, &points))
        };
        Some((direct, wanted.par_chunks(BATCH / 16).map(integrate).collect::<Option<Vec<_>>>()?.concat()))
    }

    /// `work` of each item, in parallel; none if it was cancelled.
    fn in_batches<T: Sync, U: Default + Send>(&self, items: &[T], work: impl Fn(&T) -> U + Sync) -> Option<Vec<U>> {
        let each = |item| self.check_cancelled().map_or_else(U::default, |()| work(item));
        let results = items.par_iter().with_min_len(BATCH).map(each).collect();
        self.check_cancelled().map(|()| results)
    }
}

/// Makes one instance's triangles from its projected vertices and their outcodes.
struct Assembly<'a> {
    frame: &'a Frame<'a>,
    drawn: &'a DrawnInstance<'a>,
    vertices: Vec<(Corner, u8)>,
    culls: bool,
    mirrored: bool,
}

/// What happened to the triangles of one face.
#[derive(Default)]
struct FaceOutcome {
    in_view: bool,
    facing_away: bool,
    clipped: bool,
}

impl Assembly<'_> {
    /// What is left of a run of the mesh's triangles, which are whole faces.
    fn faces(&self, sources: Range<usize>) -> (Vec<Triangle>, Counts) {
        let (mut triangles, mut counts, mut source) = (Vec::new(), Counts::default(), sources.start);
        for face in self.drawn.instance.geometry.mesh().face_of[sources].chunk_by(|a, b| a == b) {
            let (first, mut outcome) = (triangles.len(), FaceOutcome::default());
            (source..source + face.len()).for_each(|source| self.triangle(source, &mut outcome, &mut triangles));
            source += face.len();
            if triangles[first..].iter().any(|triangle| triangle.may_cover(&self.frame.window, &self.frame.offsets)) {
                triangles[first].continues_face = false;
                counts.drawn += 1;
                counts.clipped += u64::from(outcome.clipped);
                continue;
            }
            triangles.truncate(first);
            match outcome {
                FaceOutcome { in_view: false, .. } => counts.outside += 1,
                FaceOutcome { facing_away: true, .. } => counts.facing_away += 1,
                _ => counts.too_small += 1,
            }
        }
        triangles.shrink_to_fit();
        (triangles, counts)
    }

    fn triangle(&self, source: usize, outcome: &mut FaceOutcome, triangles: &mut Vec<Triangle>) {
        let mesh = self.drawn.instance.geometry.mesh();
        let [a, b, c] = mesh.triangles[source];
        let (a, b, c) = (self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]);
        if a.1 & b.1 & c.1 != 0 {
            return;
        }
        let mut keep = |corners: [Corner; 3]| {
            let area = signed_area(&corners);
            let side = if (area < 0) != self.mirrored { Side::Front } else { Side::Back };
            outcome.in_view = true;
            if area != 0 && self.culls && side == Side::Back {
                outcome.facing_away = true;
            } else if area != 0 {
                let source = source as u32;
                triangles.push(Triangle { corners, drawn: 0, source, lit: [0; 3], side, continues_face: true });
            }
        };
        if a.1 | b.1 | c.1 == 0 {
            return keep([a.0, b.0, c.0]);
        }
        let polygon = self.frame.projector.clip(mesh.corners(source).map(|corner| self.drawn.to_clip(corner)));
        let fan = (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]);
        // Snapping can turn a sliver of the fan over, and it must not then be lit as the other side.
        let winding = fan.clone().map(|piece| signed_area(&piece)).sum::<i64>().signum();
        fan.filter(|piece| signed_area(piece).signum() != -winding).for_each(keep);
        outcome.clipped = true;
    }
}
