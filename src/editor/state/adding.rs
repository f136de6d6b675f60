//! New objects and lights, sized for the view and put where they can be seen.

use glam::{UVec2, Vec2, Vec3, vec2};

use super::operations::{UniqueNames, add_material};
use super::selection::{Item, Selection};
use crate::editor::widgets::theme::{light_icon, shape_icon};
use crate::geometry::{Bounds, Primitive, Ray};
use crate::scene::{Camera, Light, LightKind, Material, Object, Scene, Shape};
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
                let material = if matches!(shape, Shape::Plane { .. }) { floor_material(scene) } else { String::new() };
                scene.objects.push(Object { name, position, material, ..Object::new(shape) });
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
                light.intensity = spare_intensity(scene);
                if let LightKind::Area { size } = &mut light.kind {
                    (*size, light.intensity) = (Vec2::splat(2.0 * length), light.intensity * lift * lift);
                }
                scene.lights.push(light);
                Item::Light(scene.lights.len() - 1)
            }
        });
    }
}

/// An intensity that shows without burning surfaces out: 1 for the first light, and less for each after it.
fn spare_intensity(scene: &Scene) -> f32 {
    match scene.lights.iter().filter(|light| !light.hidden && light.intensity > 0.0).count() {
        0 => 1.0,
        1 => 0.3,
        _ => 0.15,
    }
}

/// The name of a matte mid-grey material. A plane faces every light at once, so the default one would turn white.
fn floor_material(scene: &mut Scene) -> String {
    const NAME: &str = "floor";
    if scene.materials.contains_key(NAME) {
        return NAME.to_owned();
    }
    let (diffuse, specular, ambient) = (Vec3::splat(0.3), Vec3::splat(0.05), Vec3::splat(0.02));
    add_material(scene, NAME, Material { diffuse, specular, ambient, specular_weight: 0.1, ..Material::default() })
}

/// The scale and the shift that take a model with these `bounds` to a free spot on the ground, near the middle of the
/// picture. One that is on or above the ground and clear of everything stays where it is.
pub fn free_spot(stage: &Stage, bounds: Bounds) -> (f32, Vec3) {
    let viewpoint = &stage.viewpoint;
    let target = viewpoint.position + viewpoint.distance * viewpoint.forward;
    let others: Vec<_> = stage.instances.iter().map(Instance::bounds).collect();
    let is_flat = |it: &&Bounds| {
        it.size().y < 0.15 * it.size().x.min(it.size().z) && it.max.y <= target.y.max(0.0) + 0.1 * it.size().x
    };
    let floors = others.iter().filter(is_flat);
    let floor = floors.max_by(|a, b| (a.size().x * a.size().z).total_cmp(&(b.size().x * b.size().z)));
    let ground = floor.map_or_else(|| stage.bounds().min.y, |floor| floor.max.y);
    let slack = 0.01 * bounds.size().max_element();
    let is_free = |model: Bounds| {
        // A room holds the whole model, and is not in its way.
        let is_room = |other: &Bounds| {
            other.size().cmpgt(2.5 * model.size()).all() && other.size().min_element() > 0.5 * viewpoint.distance
        };
        let overlaps =
            |other: &Bounds| (model.min + slack).cmplt(other.max).all() && (model.max - slack).cmpgt(other.min).all();
        model.min.y >= ground - slack && others.iter().all(|other| !overlaps(other) || is_room(other))
    };
    if others.is_empty() || is_free(bounds) {
        return (1.0, Vec3::ZERO);
    }
    // It shares the picture, so it takes a third of it at most.
    let half_view = viewpoint.half_height * if viewpoint.orthographic { 1.0 } else { viewpoint.distance };
    let scale = (0.7 * half_view / bounds.size().max_element()).min(1.0);
    let size = scale * bounds.size();
    let (right, step) = (viewpoint.right.with_y(0.0).normalize_or(Vec3::X), 0.25 * size.max_element());
    let near = right.cross(Vec3::Y);
    // Beside the others first, since it would hide them from in front, and be hidden behind.
    let ways = [right, -right, (right + near).normalize(), (near - right).normalize()];
    let bases = (0..200).flat_map(|steps| ways.map(|way| target.with_y(ground) + steps as f32 * step * way));
    let standing =
        |base: Vec3| Bounds { min: base - 0.5 * size.with_y(0.0), max: base + size * Vec3::new(0.5, 1.0, 0.5) };
    let spot = bases.map(standing).find(|it| {
        is_free(Bounds { min: it.min - step * Vec3::new(0.5, 0.0, 0.5), max: it.max + step * Vec3::new(0.5, 0.0, 0.5) })
    });
    spot.map_or((1.0, Vec3::ZERO), |spot| (scale, spot.min - scale * bounds.min))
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
