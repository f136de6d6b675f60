//! Aims a light's maps at what casts shadows, whatever the camera sees.
//!
//! Everything is drawn into every map. But a shadow can only fall behind what casts it, so a floor need not be fitted,
//! however large it is.

use std::sync::Arc;

use glam::{Vec2, Vec3, vec2};

use super::face::Face;
use crate::geometry::{Bounds, Primitive};
use crate::optics::PosedLight;
use crate::scene::{LightKind, limits};
use crate::stage::{Instance, Stage, Viewpoint};

/// Something is large if it is this many times the size of all smaller things together.
const LARGE: f32 = 1.5;
/// So many of the largest instances are tested for being floors or walls.
const MOST_GROUNDS: usize = 8;
/// The tangent of the widest half-angle that one map takes. Beyond it, a cube has finer texels.
const WIDEST: f32 = 1.8;
/// The near depth, as a share of the distance across the casters from the light.
const NEAR: f32 = 2e-3;
/// What lies at distance 1 in the corner of the widest map is deeper than this.
const CLEARANCE: f32 = 0.2;

/// The faces of `light`, the finest first.
pub fn faces(stage: &Stage, light: &PosedLight, size: u32) -> Vec<Arc<Face>> {
    let mut all: Vec<_> = stage.instances.iter().map(|instance| (instance, instance.bounds())).collect();
    all.retain(|(_, bounds)| bounds.size().is_finite());
    all.sort_by(|a, b| a.1.size().length_squared().total_cmp(&b.1.size().length_squared()));
    let (Some(_), scene) = (all.first(), union(&all)) else { return Vec::new() };

    let is_ground = |place: usize| place + MOST_GROUNDS >= all.len() && shades_nothing(&all, place, light);
    let mut casters: Vec<_> = (0..all.len()).filter(|&place| !is_ground(place)).map(|place| all[place]).collect();
    if casters.is_empty() || LARGE * union(&casters).size().length() > scene.size().length() {
        casters.clone_from(&all);
    }
    let (mut smaller, mut split) = (casters[0].1, casters.len());
    for (place, (_, bounds)) in casters.iter().enumerate().skip(1) {
        if bounds.size().length() > LARGE * smaller.size().length() {
            split = place;
        }
        smaller = smaller.union(*bounds);
    }
    let (small, large) = casters.split_at(split);
    // One convex thing can shade only the others, and then only within their map.
    let is_lone_slab = large.len() == 1 && casters.len() == all.len() && is_slab(large[0].0);
    let needs_outer = !large.is_empty() && !is_lone_slab;

    let small_bounds = union(small);
    let reach = light.position.distance(small_bounds.center()) + 0.5 * small_bounds.size().length();
    let throw = if light.kind == LightKind::Directional { 0.0 } else { reach };
    let slack = 4e-7 * scene.min.abs().max(scene.max.abs()).max_element().max(throw);
    // OpenGL's depths are only as fine as the near plane is far.
    let gap = all.iter().map(|(_, bounds)| bounds.distance(light.position)).fold(f32::INFINITY, f32::min);
    let fitter = Fitter { light, scene, size, near: (NEAR * reach).max(CLEARANCE * gap).max(1e-9), slack };
    let cone = fitter.cone();
    let mut faces = Vec::new();
    for group in [small, &casters].into_iter().take(1 + usize::from(needs_outer)) {
        match fitter.around(group).filter(|fit| cone.is_none_or(|cone| fit.half_height < cone.half_height)) {
            Some(fit) => faces.push(fitter.face(fitter.with_penumbra(fit), size)),
            None => {
                faces.extend(cone.map_or_else(|| fitter.cube(&casters), |cone| vec![fitter.face(cone, size)]));
                break;
            }
        }
    }
    faces
}

type Placed<'a> = (&'a Instance, Bounds);

fn union(instances: &[Placed]) -> Bounds {
    instances.iter().fold(Bounds::EMPTY, |union, (_, bounds)| union.union(*bounds))
}

fn corners(instance: &Instance) -> [Vec3; 8] {
    instance.geometry.bounds().corners().map(|corner| instance.world_from_mesh.transform_point3(corner))
}

/// Whether it is flat, or a box.
fn is_slab(instance: &Instance) -> bool {
    let size = instance.geometry.bounds().size();
    matches!(instance.geometry.primitive(), Some(Primitive::Cube(_))) || size.min_element() <= 1e-6 * size.max_element()
}

/// Whether the instance at `place` is a slab with the light and all others on one side of it.
fn shades_nothing(all: &[Placed], place: usize, light: &PosedLight) -> bool {
    let slab = all[place].0;
    if !is_slab(slab) {
        return false;
    }
    let (mesh_from_world, own) = (slab.world_from_mesh.inverse(), slab.geometry.bounds());
    let mut others = match light.kind {
        LightKind::Directional => {
            let towards = mesh_from_world.transform_vector3(-light.direction);
            Bounds::around([towards.map(|part| if part == 0.0 { 0.0 } else { f32::MAX.copysign(part) })])
        }
        _ => Bounds::around([mesh_from_world.transform_point3(light.position)]),
    };
    for (_, (other, _)) in all.iter().enumerate().filter(|(other, _)| *other != place) {
        let bounds = other.geometry.bounds().transformed(&(mesh_from_world * other.world_from_mesh));
        // What stands on a floor may dip a little into it.
        let tolerance = 0.01 * bounds.size() + 1e-6;
        others = others.union(Bounds { min: bounds.min + tolerance, max: bounds.max - tolerance });
    }
    others.min.cmpge(own.max).any() || others.max.cmple(own.min).any()
}

struct Fitter<'a> {
    light: &'a PosedLight,
    scene: Bounds,
    size: u32,
    near: f32,
    slack: f32,
}

impl Fitter<'_> {
    fn looking(&self, forward: Vec3, half_height: f32) -> Viewpoint {
        let right = forward.cross(if forward.y.abs() < 0.999 { Vec3::Y } else { Vec3::NEG_Z }).normalize();
        Viewpoint {
            position: self.light.position,
            right,
            up: right.cross(forward),
            forward,
            orthographic: false,
            half_height,
            distance: self.near / NEAR,
            near: self.near,
            default_near: self.near,
            aperture: 0.0,
            focus_distance: 1.0,
        }
    }

    /// One view of all of a spot light's beam, unless that is too wide.
    fn cone(&self) -> Option<Viewpoint> {
        let LightKind::Spot { angle, .. } = self.light.kind else { return None };
        (angle.to_radians() <= WIDEST.atan())
            .then(|| self.looking(self.light.direction, angle.to_radians().tan().max(1e-4)))
    }

    /// The narrowest view of `group`, unless the light stands too close to it.
    fn around(&self, group: &[Placed]) -> Option<Viewpoint> {
        let center = union(group).center();
        let mut eye = match self.light.kind {
            LightKind::Directional => {
                Viewpoint { position: center, orthographic: true, ..self.looking(self.light.direction, 1.0) }
            }
            _ => self.looking((center - self.light.position).try_normalize()?, 1.0),
        };
        let (min, max) = film_bounds(&eye, group)?;
        let middle = min.midpoint(max).x * eye.right + min.midpoint(max).y * eye.up;
        if eye.orthographic {
            eye.position += middle;
        } else {
            eye = self.looking((eye.forward + middle).normalize(), 1.0);
        }
        let (min, max) = film_bounds(&eye, group)?;
        let half_height = min.abs().max(max.abs()).max_element().max(1e-6);
        (eye.orthographic || half_height <= WIDEST).then_some(Viewpoint { half_height, ..eye })
    }

    /// `eye`, widened for the filtered edge of a shadow, which reaches beyond what casts it.
    fn with_penumbra(&self, eye: Viewpoint) -> Viewpoint {
        let (side, penumbra) = (self.size as f32, (self.size / 8).min(limits::PCF_RADIUS) as f32);
        let inner = side - 2.0 * Face::MARGIN;
        Viewpoint { half_height: eye.half_height * inner / (inner - 2.0 * penumbra), ..eye }
    }

    /// The faces of a cube around the light that see any of `casters`.
    fn cube(&self, casters: &[Placed]) -> Vec<Arc<Face>> {
        let sees = |eye: &Viewpoint, bounds: &Bounds| {
            let normals = [eye.right, -eye.right, eye.up, -eye.up].map(|side| eye.forward + side);
            normals
                .iter()
                .all(|normal| normal.dot(bounds.center() - eye.position) + 0.5 * normal.abs().dot(bounds.size()) >= 0.0)
        };
        let axes = [Vec3::NEG_Y, Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z, Vec3::Y];
        let views = axes.into_iter().map(|axis| self.looking(axis, 1.0));
        views
            .filter(|eye| casters.iter().any(|(_, bounds)| sees(eye, bounds)))
            .map(|eye| self.face(eye, self.size / 2))
            .collect()
    }

    /// The face of `eye`, widened so that what it saw lies within the margin.
    fn face(&self, mut eye: Viewpoint, side: u32) -> Arc<Face> {
        eye.half_height *= 1.001 * side as f32 / (side as f32 - 2.0 * Face::MARGIN);
        let depths = self.scene.corners().map(|corner| eye.depth(corner));
        let [near, far] = [f32::min, f32::max].map(|pick| depths.into_iter().fold(depths[0], pick));
        let room = 0.01 * (far - near) + 0.01 * eye.half_height;
        if eye.orthographic {
            eye.near = near - room;
        }
        Arc::new(Face::new(eye, side, far + room, self.slack))
    }
}

/// The rectangle that `group` fills on the film of `eye`; none if any of it is not in front.
fn film_bounds(eye: &Viewpoint, group: &[Placed]) -> Option<(Vec2, Vec2)> {
    let (mut min, mut max) = (Vec2::INFINITY, Vec2::NEG_INFINITY);
    for corner in group.iter().flat_map(|(instance, _)| corners(instance)) {
        let (offset, depth) = (corner - eye.position, if eye.orthographic { 1.0 } else { eye.depth(corner) });
        let film = (depth > 0.0).then(|| vec2(offset.dot(eye.right), offset.dot(eye.up)) / depth)?;
        (min, max) = (min.min(film), max.max(film));
    }
    Some((min, max))
}
