//! Why one pixel has its colour. The numbers come from the code that draws the picture.

mod equation;
mod point;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod traced;

use glam::{UVec2, Vec3};
use serde::Serialize;

pub use point::LitPoint;
pub use table::{Row, Section, Table};
pub use text::{Line, number};
pub use traced::{Purpose, TracedRay};

use crate::optics::PosedLight;
use crate::picture::Request;
use crate::raster::{self, ShadingPoint};
use crate::scene::{Color, Lighting, Renderer, Scene, Shading, View};
use crate::stage::{ShadingContext, Side, Stage};
use crate::trace::Tracer;
use point::ProbedSurface;

/// One pixel, explained. Only `color` takes in all of its samples; the rest describes its centre.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Probe {
    /// Its column and row, from the top left.
    pub pixel: UVec2,
    /// What draws it.
    pub renderer: Renderer,
    /// How many samples it has.
    pub samples: u32,
    /// The name of the object that shows there.
    pub object: Option<String>,
    /// The rendered pixel, linear and unclamped: the mean of its samples.
    pub color: Color,
    /// What one sample at its centre gives; none for the path tracer, whose samples are random.
    pub center_color: Option<Color>,
    /// The surface that shows there.
    pub hit: Option<Hit>,
    /// Where that surface was lit: three vertices for Gouraud, the face's centre for flat, and otherwise the hit.
    pub points: Vec<LitPoint>,
    /// The ray tracer's rays, each before those that it gave rise to.
    pub rays: Vec<TracedRay>,
}

/// The surface at a pixel's centre.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Hit {
    /// The place of its object in the scene's list.
    pub object_index: usize,
    /// The point, in the world.
    pub position: Vec3,
    /// Whether it is seen from behind.
    pub back_face: bool,
    /// The lighting model in force.
    pub lighting: Lighting,
    /// The shading in force; none for the tracers.
    pub shading: Option<Shading>,
    /// What vertex colours and the colour map multiply the ambient and diffuse terms by.
    pub tint: Color,
    /// The share of the pixel's centre that it covers; what lies behind makes up the rest.
    pub opacity: f32,
    /// The triangle, for the raster renderers.
    pub triangle: Option<Triangle>,
}

/// The triangle that a raster renderer shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Triangle {
    /// Its corners in the world.
    pub corners: [Vec3; 3],
    /// The pixel's barycentric weights in it, as the view interpolates.
    pub weights: Vec3,
}

/// Explains `pixel` of the picture that `request` asks of `stage`, which was made from `scene`.
///
/// The z-buffer answers for the GPU. Keep `tracer` from call to call, since it remembers what it built for meshes.
pub fn probe(scene: &Scene, stage: &Stage, view: &View, request: &Request, pixel: UVec2, tracer: &mut Tracer) -> Probe {
    let pixel = pixel.min(request.size - 1);
    let mut probe = Probe { pixel, renderer: view.renderer, samples: view.sample_count(), ..Probe::default() };
    let context = ShadingContext::new(stage, view);
    if view.renderer.traces() {
        probe.trace(scene, stage, &context, request, tracer);
    } else {
        probe.rasterize(scene, stage, &context, request.size);
    }
    probe.object = probe.hit.as_ref().map(|hit| object_name(scene, hit.object_index));
    probe
}

fn object_name(scene: &Scene, index: usize) -> String {
    scene.objects.get(index).map(|object| object.name.clone()).unwrap_or_default()
}

impl Probe {
    fn rasterize(&mut self, scene: &Scene, stage: &Stage, context: &ShadingContext, size: UVec2) {
        let (color, center, fragment) = raster::inspect(stage, &context.view, size, self.pixel);
        (self.color, self.center_color) = (color, Some(center));
        let Some(fragment) = fragment else { return };
        let raster::Fragment { instance, side, corners, weights, shader, tint, opacity, shading_points, .. } = fragment;
        let probed = ProbedSurface { scene, context, shader: shader.clone() };
        let shares = if shader.shading == Shading::Gouraud { weights } else { Vec3::ONE };
        let per_pixel = shader.shading == Shading::Phong;
        let visibility = |light: &PosedLight| {
            let place = context.lights.iter().position(|other| other.index == light.index).filter(|_| per_pixel);
            place.map_or(1.0, |place| fragment.visibilities[place])
        };
        let explain = |(at, weight): (ShadingPoint, f32)| {
            let geometry = at.geometry(context);
            let mut point = LitPoint { weight, ..probed.explain(at.point, &geometry, visibility) };
            if !per_pixel {
                point.dim_lights(fragment.mean_visibility);
            }
            if let Some(environment) = &context.environment {
                point.add_environment(
                    environment.reflected_at((&shader.model, &fragment.lobe), &shader.surface, &[geometry])[0],
                );
            }
            point
        };
        self.points = shading_points.into_iter().zip(shares.to_array()).map(explain).collect();
        self.hit = Some(Hit {
            object_index: stage.instances[instance].object,
            position: glam::Mat3::from_cols(corners[0], corners[1], corners[2]) * weights,
            back_face: side == Side::Back,
            lighting: shader.lighting,
            shading: Some(shader.shading),
            tint,
            opacity,
            triangle: Some(Triangle { corners, weights }),
        });
    }
}
