//! New objects and lights, sized for the view and put where they can be seen.

use glam::{UVec2, Vec2, Vec3, vec2};

use super::operations::UniqueNames;
use super::selection::{Item, Selection};
use crate::editor::widgets::theme::{light_icon, shape_icon};
use crate::geometry::{Bounds, Primitive, Ray};
use crate::scene::{Camera, Light, LightKind, Object, Scene, Shape};
use crate::stage::{Instance, Stage, Viewpoint};

/// Something that can be added, by its place among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    /// One of [`Shape::primitives`].
    Shape(usize),
    /// One of [`LightKind::all`].
    Light(usize),
}

/// A point on a surface, and the way that the surface faces there.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    point: Vec3,
    normal: Vec3,
}

impl Placement {
    /// Where `ray` meets an object; or else the ground; or else the plane through the camera's target.
    pub fn under(stage: &Stage, ray: &Ray) -> Self {
        if let Some(pick) = stage.pick(ray) {
            return Self { point: pick.point, normal: pick.normal };
        }
        let to_ground = -ray.origin.y / ray.direction.y;
        let on_ground = to_ground > 0.0 && to_ground < 3.0 * stage.viewpoint.distance;
        Self { point: ray.at(if on_ground { to_ground } else { stage.viewpoint.distance }), normal: Vec3::Y }
    }
}

/// A round length that looks modest through `camera`.
fn modest_length(camera: &Camera) -> f32 {
    let viewpoint = Viewpoint::new(camera, &camera.rest());
    let seen = if viewpoint.orthographic { 2.5 * viewpoint.half_height } else { viewpoint.distance } / 11.0;
    let decade = 10_f32.powf(seen.log10().floor());
    decade * [5.0, 2.0, 1.0].into_iter().find(|step| step * decade <= seen).unwrap_or(1.0)
}

/// `value` without the digits that no pointer could have meant, in a scene whose things are about `length` across.
pub fn tidy(value: Vec3, length: f32) -> Vec3 {
    let scale = 10_f64.powf(3.0 - f64::from(length).log10().floor());
    ((value.as_dvec3() * scale).round() / scale).as_vec3() + 0.0
}

impl Addition {
    /// A sphere.
    pub const SPHERE: Self = Self::Shape(0);
    /// A point light.
    pub const POINT_LIGHT: Self = Self::Light(0);

    /// The shapes, then the lights.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Shape::primitives().len()).map(Self::Shape).chain((0..LightKind::all().len()).map(Self::Light))
    }

    /// What it is called.
    pub fn name(self) -> String {
        match self {
            Self::Shape(index) => Shape::primitives()[index].name().to_owned(),
            Self::Light(index) => format!("{} light", LightKind::all()[index].name()),
        }
    }

    /// Its icon.
    pub fn icon(self) -> &'static str {
        match self {
            Self::Shape(index) => shape_icon(&Shape::primitives()[index]),
            Self::Light(index) => light_icon(LightKind::all()[index]),
        }
    }

    /// A place in view where it would overlap nothing, if there is one.
    pub fn free_placement(self, stage: &Stage, camera: &Camera, size: UVec2) -> Placement {
        let (viewpoint, length) = (&stage.viewpoint, modest_length(camera));
        let target = viewpoint.position + viewpoint.distance * viewpoint.forward;
        let Self::Shape(index) = self else {
            let normal = (viewpoint.up + 0.7 * viewpoint.right - 0.6 * viewpoint.forward).normalize();
            let aside = 1.2 * (stage.lights.len() % 6) as f32 * viewpoint.right;
            return Placement { point: target + length * (2.0 * normal - aside), normal };
        };
        // A first plane is wanted as a floor.
        let is_plane = |instance: &Instance| matches!(instance.geometry.primitive(), Some(Primitive::Plane(_)));
        if matches!(Shape::primitives()[index], Shape::Plane { .. })
            && target.y.abs() < 0.3 * viewpoint.distance
            && !stage.instances.iter().any(is_plane)
        {
            return Placement { point: target.with_y(0.0), normal: Vec3::Y };
        }
        let placement = |&(x, y): &(f32, f32)| {
            let pixel = 0.5 * (size.as_vec2() + vec2(x, y) * size.min_element() as f32);
            Placement::under(stage, &viewpoint.ray(pixel, size))
        };
        let is_free = |placement: &Placement| {
            let center = placement.point + length * placement.normal;
            let clear_of = |bounds: Bounds| center.distance(center.clamp(bounds.min, bounds.max)) > 0.7 * length;
            stage.instances.iter().all(|instance| clear_of(instance.bounds()))
        };
        let places =
            [(0.0, 0.3), (0.6, 0.3), (-0.6, 0.3), (0.0, 0.85), (0.7, 0.8), (-0.7, 0.8), (0.7, -0.5), (-0.7, -0.5)];
        places.iter().map(placement).find(is_free).unwrap_or_else(|| placement(&(0.0, 0.0)))
    }

    /// Adds it and selects it: an object rests on `placement`, and a light hovers over it and shines at it.
    pub fn add(self, scene: &mut Scene, selection: &mut Selection, placement: Placement) {
        let (name, length) = (UniqueNames::in_scene(scene).fresh(&self.name()), modest_length(&scene.camera));
        *selection = Selection::only(match self {
            Self::Shape(index) => {
                let shape = sized(Shape::primitives()[index].clone(), length);
                let extent =
                    Primitive::of(&shape).map_or(Vec3::ZERO, |(primitive, scale)| primitive.bounds().max * scale);
                // A plane is lifted a little, or it would z-fight with the surface that it lies on.
                let lift = (extent * placement.normal).length().max(0.02 * length);
                let position = tidy(placement.point + lift * placement.normal, length);
                scene.objects.push(Object { name, position, ..Object::new(shape) });
                Item::Object(scene.objects.len() - 1)
            }
            Self::Light(index) => {
                let lift = 2.0 * length;
                let mut light = Light {
                    name,
                    position: tidy(placement.point + lift * placement.normal, length),
                    ..Light::new(LightKind::all()[index])
                };
                light.direction = tidy(-placement.normal, 1.0);
                if let LightKind::Area { size } = &mut light.kind {
                    (*size, light.intensity) = (Vec2::splat(2.0 * length), lift * lift);
                }
                scene.lights.push(light);
                Item::Light(scene.lights.len() - 1)
            }
        });
    }
}

/// A default shape, with `length` as its radius or the like.
fn sized(mut shape: Shape, length: f32) -> Shape {
    match &mut shape {
        Shape::Sphere { radius, .. } => *radius *= length,
        Shape::Plane { size, .. } => *size *= length,
        Shape::Cube { size, .. } => *size *= 2.0 * length,
        Shape::Cylinder { radius, height: other, .. }
        | Shape::Cone { radius, height: other, .. }
        | Shape::Torus { radius, tube: other, .. } => {
            (*radius, *other) = (*radius * length, *other * length);
        }
        Shape::Mesh { .. } => {}
    }
    shape
}
