//! The front end that the three renderers share: transform, cull, clip, project, and light vertices and faces.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DMat4, DVec4, IVec2, Mat3A, UVec2, Vec3};
use rayon::prelude::*;

use super::clip::{BEFORE_NEAR, Lens};
use super::fragment::{Shaded, Station};
use super::triangle::{Corner, SUBPIXELS, Triangle, Window, signed_area, snap_offset};
use super::{Counts, cull, painter};
use crate::geometry::Primitive;
use crate::picture::{Progress, sample_offset};
use crate::scene::{Renderer, Shading, View};
use crate::stage::{Finish, Instance, Rig, Side, Stage};

/// Vertices or triangles in one piece of parallel work.
const BATCH: usize = 4096;

/// An instance that reaches the screen.
pub struct Body<'a> {
    /// Its place in the stage's list.
    pub index: usize,
    /// Its mesh, material and place.
    pub instance: &'a Instance,
    /// How it is lit.
    pub finish: Finish,
    /// Whether its material has maps.
    pub mapped: bool,
    /// Whether one of them cuts holes.
    pub holed: bool,
    /// Takes its mesh's normals to the world.
    pub normal_matrix: Mat3A,
    /// The colours of its vertices or faces; none under Phong shading.
    pub lit: Vec<Shaded>,
    clip_from_mesh: DMat4,
}

impl Body<'_> {
    /// A point of its mesh, in clip space.
    pub fn to_clip(&self, position: Vec3) -> DVec4 {
        self.clip_from_mesh * position.as_dvec3().extend(1.0)
    }

    /// The vertex (Gouraud) or the face (flat) that lights each corner of a triangle of its mesh.
    pub fn stations_of(&self, triangle: u32) -> [u32; 3] {
        let (mesh, triangle) = (self.instance.geometry.mesh(), triangle as usize);
        if self.finish.shading == Shading::Flat { [mesh.face_of[triangle]; 3] } else { mesh.triangles[triangle] }
    }

    /// Where that vertex or face is lit when it is seen from `side`.
    pub fn station(&self, index: u32, side: Side) -> Station {
        let (geometry, index) = (&self.instance.geometry, index as usize);
        let (position, normal) = match self.finish.shading {
            Shading::Flat => (geometry.faces()[index].center, geometry.faces()[index].normal),
            _ => (geometry.mesh().positions[index], geometry.mesh().normals[index]),
        };
        Station {
            point: self.instance.world_from_mesh.transform_point3(position),
            normal: self.finish.lit_normal((self.normal_matrix * normal).normalize_or_zero(), side),
        }
    }
}

/// A stage as triangles on the screen.
pub struct Frame<'a> {
    /// The lights and the view.
    pub rig: Rig,
    /// The projection.
    pub lens: Lens,
    /// Who waits for the picture.
    pub progress: &'a Progress,
    /// What the triangles belong to.
    pub bodies: Vec<Body<'a>>,
    /// In the order of drawing.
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
            rig: Rig::new(stage, view),
            lens: Lens::new(&stage.viewpoint, size),
            progress,
            bodies: Vec::new(),
            triangles: Vec::new(),
            counts: Counts::default(),
            window,
            offsets: offsets.collect(),
        };
        let mut solids = HashMap::new();
        for geometry in stage.instances.iter().map(|instance| &instance.geometry) {
            frame.go_on()?;
            solids.entry(geometry.id()).or_insert_with(|| match geometry.primitive() {
                Some(primitive) => !matches!(primitive, Primitive::Plane(_)),
                // Only the painter needs this to be right, so only it pays for the search.
                None => view.renderer == Renderer::Painter && cull::is_solid(geometry.mesh()),
            });
        }
        let prepare = |(index, instance): (usize, &'a Instance)| {
            frame.prepare(index, instance, solids.get(&instance.geometry.id()) == Some(&true))
        };
        let prepared: Vec<_> = stage.instances.par_iter().enumerate().map(prepare).collect::<Option<_>>()?;
        frame.triangles.reserve(prepared.iter().flat_map(|(_, batches, _)| batches).map(Vec::len).sum());
        for (body, batches, counts) in prepared {
            let index = frame.bodies.len() as u32;
            for batch in batches {
                frame.go_on()?;
                frame.triangles.extend(batch.into_iter().map(|triangle| Triangle { body: index, ..triangle }));
            }
            frame.bodies.extend((counts.drawn > 0).then_some(body));
            frame.counts = frame.counts + counts;
        }
        if view.renderer == Renderer::Painter {
            frame.triangles = painter::back_to_front(&frame.triangles);
        }
        frame.go_on().map(|()| frame)
    }

    /// None once the work is cancelled.
    pub fn go_on(&self) -> Option<()> {
        (!self.progress.is_cancelled()).then_some(())
    }

    /// One instance, with its triangles in batches.
    fn prepare(
        &self,
        index: usize,
        instance: &'a Instance,
        solid: bool,
    ) -> Option<(Body<'a>, Vec<Vec<Triangle>>, Counts)> {
        self.go_on()?;
        let mut body = Body {
            index,
            instance,
            finish: self.rig.finish(instance),
            mapped: instance.look.is_mapped(),
            holed: instance.look.has_holes(),
            normal_matrix: instance.normal_matrix(),
            lit: Vec::new(),
            clip_from_mesh: self.lens.clip_from_mesh(instance),
        };
        let mesh = instance.geometry.mesh();
        // Snapping can carry a corner a little way into the window.
        let around = Window { min: self.window.min - 1, max: self.window.max + 1 };
        let codes = instance.geometry.bounds().corners().map(|corner| self.lens.outcode(body.to_clip(corner), &around));
        if codes.iter().fold(u8::MAX, |all, code| all & code) != 0 {
            let outside = mesh.face_of.last().map_or(0, |&last| u64::from(last) + 1);
            return Some((body, Vec::new(), Counts { outside, ..Counts::default() }));
        }
        let meets_near = codes.iter().any(|code| code & BEFORE_NEAR != 0);
        let opened = meets_near && cull::may_start_inside(instance, &self.rig.viewpoint, self.lens.size);

        let picture = Window::whole(self.lens.size);
        let project = |&position: &Vec3| {
            let point = body.to_clip(position);
            (self.lens.project(point), self.lens.outcode(point, &picture))
        };
        let vertices = self.in_batches(&mesh.positions, project)?;
        let culls = solid && !body.holed && !opened;
        let assembly = Assembly { frame: self, body: &body, vertices, culls, mirrored: instance.is_mirrored() };
        // A batch begins where a face does.
        let start = |batch: usize| match mesh.face_of.get(batch * BATCH) {
            Some(face) => mesh.face_of.partition_point(|other| other < face),
            None => mesh.face_of.len(),
        };
        let batches = (0..mesh.triangles.len().div_ceil(BATCH)).into_par_iter();
        let batches = batches.map(|batch| self.go_on().map(|()| assembly.faces(start(batch)..start(batch + 1))));
        let (mut batches, counts): (Vec<_>, Vec<_>) = batches.collect::<Option<_>>()?;
        if body.finish.shading != Shading::Phong {
            body.lit = self.light(&body, &mut batches)?;
        }
        let lighting = Counts { lighting: body.lit.len() as u64, ..Counts::default() };
        Some((body, batches, counts.into_iter().fold(lighting, |sum, counts| sum + counts)))
    }

    /// Lights each vertex or face that `batches` use, once for each side that is seen.
    fn light(&self, body: &Body, batches: &mut [Vec<Triangle>]) -> Option<Vec<Shaded>> {
        let mesh = body.instance.geometry.mesh();
        // Places count from 1, so that the table can start as zeroed memory.
        let (mut places, mut wanted) = (vec![[0_u32; 2]; mesh.positions.len().max(mesh.triangles.len())], Vec::new());
        for triangle in batches.iter_mut().flatten() {
            self.go_on()?;
            triangle.lit = body.stations_of(triangle.source).map(|station| {
                let place = &mut places[station as usize][triangle.side as usize];
                if *place == 0 {
                    wanted.push((station, triangle.side));
                    *place = wanted.len() as u32;
                }
                *place - 1
            });
        }
        self.in_batches(&wanted, |&(station, side)| body.station(station, side).shade(&self.rig, &body.finish))
    }

    /// `work` of each item, in parallel; none if it was cancelled.
    fn in_batches<T: Sync, U: Default + Send>(&self, items: &[T], work: impl Fn(&T) -> U + Sync) -> Option<Vec<U>> {
        let each = |item| self.go_on().map_or_else(U::default, |()| work(item));
        let results = items.par_iter().with_min_len(BATCH).map(each).collect();
        self.go_on().map(|()| results)
    }
}

/// Makes one body's triangles from its projected vertices and their outcodes.
struct Assembly<'a> {
    frame: &'a Frame<'a>,
    body: &'a Body<'a>,
    vertices: Vec<(Corner, u8)>,
    culls: bool,
    mirrored: bool,
}

/// What happened to the triangles of one face.
#[derive(Default)]
struct Fate {
    in_view: bool,
    facing_away: bool,
    clipped: bool,
}

impl Assembly<'_> {
    /// What is left of a run of the mesh's triangles, which are whole faces.
    fn faces(&self, sources: Range<usize>) -> (Vec<Triangle>, Counts) {
        let (mut triangles, mut counts, mut source) = (Vec::new(), Counts::default(), sources.start);
        for face in self.body.instance.geometry.mesh().face_of[sources].chunk_by(|a, b| a == b) {
            let (first, mut fate) = (triangles.len(), Fate::default());
            (source..source + face.len()).for_each(|source| self.triangle(source, &mut fate, &mut triangles));
            source += face.len();
            if triangles[first..].iter().any(|triangle| triangle.may_cover(&self.frame.window, &self.frame.offsets)) {
                triangles[first].continues_face = false;
                counts.drawn += 1;
                counts.clipped += u64::from(fate.clipped);
                continue;
            }
            triangles.truncate(first);
            match fate {
                Fate { in_view: false, .. } => counts.outside += 1,
                Fate { facing_away: true, .. } => counts.facing_away += 1,
                _ => counts.too_small += 1,
            }
        }
        triangles.shrink_to_fit();
        (triangles, counts)
    }

    fn triangle(&self, source: usize, fate: &mut Fate, triangles: &mut Vec<Triangle>) {
        let mesh = self.body.instance.geometry.mesh();
        let [a, b, c] = mesh.triangles[source];
        let (a, b, c) = (self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]);
        if a.1 & b.1 & c.1 != 0 {
            return;
        }
        let mut keep = |corners: [Corner; 3]| {
            let area = signed_area(&corners);
            let side = if (area < 0) != self.mirrored { Side::Front } else { Side::Back };
            fate.in_view = true;
            if area != 0 && self.culls && side == Side::Back {
                fate.facing_away = true;
            } else if area != 0 {
                let source = source as u32;
                triangles.push(Triangle { corners, body: 0, source, lit: [0; 3], side, continues_face: true });
            }
        };
        if a.1 | b.1 | c.1 == 0 {
            return keep([a.0, b.0, c.0]);
        }
        let polygon = self.frame.lens.clip(mesh.corners(source).map(|corner| self.body.to_clip(corner)));
        let fan = (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]);
        // Snapping can turn a sliver of the fan over, and it must not then be lit as the other side.
        let winding = fan.clone().map(|piece| signed_area(&piece)).sum::<i64>().signum();
        fan.filter(|piece| signed_area(piece).signum() != -winding).for_each(keep);
        fate.clipped = true;
    }
}
