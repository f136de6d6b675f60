//! From a sample on a triangle to its colour: interpolation, maps and lighting.

use glam::{DMat3, DVec2, DVec3, Mat3, Mat3A, Vec2, Vec3, Vec4};

use super::front::Frame;
use super::instance::{DrawnInstance, ShadingPoint};
use super::shadows::Shadows;
use super::triangle::Triangle;
use crate::environment::SpecularLobe;
use crate::optics::{Lobes, Surface, Terms};
use crate::scene::{Color, Interpolation, Shading};
use crate::stage::{ShadingContext, Side, SurfaceShader};
use crate::texture::{Footprint, SurfacePoint, Texel};

/// How one sample got its colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Fragment {
    /// The place in the stage's list of instances.
    pub instance: usize,
    /// The side that is seen.
    pub side: Side,
    /// The triangle's corners in the world.
    pub corners: [Vec3; 3],
    /// The sample's barycentric weights, as the view interpolates.
    pub weights: Vec3,
    /// How it is lit, with the maps applied.
    pub shader: SurfaceShader,
    /// The colour of maps and vertices, which is part of the ambient and diffuse colours of `shader`.
    pub tint: Color,
    /// The share of the sample that it covers.
    pub opacity: f32,
    /// Where it was lit: at the three vertices under Gouraud shading, and otherwise at one place.
    pub shading_points: Vec<ShadingPoint>,
    /// The shape of its highlight, if there is an environment.
    pub lobe: SpecularLobe,
    /// What the shadow maps let through of each light that is on.
    pub visibilities: Vec<f32>,
    /// What they let through of light that was summed at vertices or faces.
    pub mean_visibility: Color,
}

/// A triangle made ready for interpolation.
///
/// Weights come from the whole triangle in clip space, so clipping changes no value. Olano and Greer, "Triangle Scan
/// Conversion using 2D Homogeneous Coordinates", 1997.
pub struct Interpolator<'a> {
    context: &'a ShadingContext,
    shadows: &'a Shadows,
    drawn: &'a DrawnInstance<'a>,
    triangle: &'a Triangle,
    /// Takes (x, y, 1) on the screen to the weights, up to a factor.
    weights_from_pixel: DMat3,
    /// Whether weights stay in 0..1. Affine ones do not when a corner is behind the eye.
    bounded: bool,
    points: DMat3,
    normals: Mat3A,
    /// Its own unit normal, on either side; zero where there are no shadow maps.
    plane_normal: Vec3,
    colors: Option<Mat3>,
    bitangents: Option<[Vec4; 3]>,
}

impl<'a> Interpolator<'a> {
    /// `triangle` of `frame`.
    pub fn new(frame: &'a Frame<'a>, triangle: &'a Triangle) -> Self {
        let drawn = &frame.instances[triangle.drawn as usize];
        let mesh = drawn.instance.geometry.mesh();
        let vertices = mesh.triangles[triangle.source as usize].map(|vertex| vertex as usize);
        let [a, b, c] = vertices.map(|vertex| drawn.to_clip(mesh.positions[vertex])).map(|p| DVec3::new(p.x, p.y, p.w));
        let affine = frame.context.view.interpolation == Interpolation::Affine;
        let scale = a.dot(b.cross(c)).signum() * if affine { DVec3::new(a.z, b.z, c.z) } else { DVec3::ONE };
        let rows = DMat3::from_cols(scale.x * b.cross(c), scale.y * c.cross(a), scale.z * a.cross(b));
        let world_from_mesh = drawn.instance.world_from_mesh.as_daffine3();
        let [p, q, r] = vertices.map(|vertex| world_from_mesh.transform_point3(mesh.positions[vertex].as_dvec3()));
        let [l, m, n] =
            vertices.map(|vertex| (drawn.normal_matrix * mesh.normals[vertex].to_vec3a()).normalize_or_zero());
        Self {
            context: &frame.context,
            shadows: &frame.shadows,
            drawn,
            triangle,
            weights_from_pixel: rows.transpose(),
            bounded: !affine || a.z.min(b.z).min(c.z) > 0.0,
            points: DMat3::from_cols(p, q, r),
            normals: Mat3A::from_cols(l, m, n),
            plane_normal: if frame.shadows.is_empty() {
                Vec3::ZERO
            } else {
                (q - p).cross(r - p).normalize_or_zero().as_vec3()
            },
            bitangents: drawn
                .shader
                .needs_tangents
                .then(|| [0, 1, 2].map(|i| drawn.instance.bitangent(vertices[i], [l, m, n][i].into()))),
            colors: (!mesh.colors.is_empty()).then(|| columns(vertices.map(|vertex| mesh.color(vertex)))),
        }
    }

    /// Whether each of its samples is lit anew.
    pub fn lights_samples(&self) -> bool {
        self.drawn.shader.shading == Shading::Phong
    }

    /// Whether its surface can differ from one sample to the next.
    pub fn varies(&self) -> bool {
        self.drawn.mapped || self.colors.is_some()
    }

    /// The share of the sample at `pixel` that it covers.
    pub fn coverage(&self, pixel: DVec2) -> f32 {
        self.drawn.instance.material.coverage(&self.footprint(pixel, self.weights(pixel)), &self.context.viewpoint)
    }

    /// Its colour at `pixel`.
    #[inline]
    pub fn color(&self, pixel: DVec2) -> Color {
        let (shader, weights) = (&self.drawn.shader, self.weights(pixel));
        let texel = self.texel(pixel, weights);
        let surface = if self.varies() { shader.base.at(&texel) } else { shader.surface };
        if self.lights_samples() {
            let lobes = self.shading_point(weights, texel.normal).reflected(self.context, &shader.model, &surface);
            return Terms::new(&surface, lobes).total();
        }
        let mut lobes = self.blend(&self.drawn.lit, weights, texel.tint);
        if !self.shadows.is_empty() {
            let visibility = self.mean_visibility(&self.shading_point(weights, texel.normal));
            lobes = Lobes { diffuse: visibility * lobes.diffuse, specular: visibility * lobes.specular };
        }
        let color = Terms::new(&surface, lobes).total();
        match &self.drawn.lit_by_environment[..] {
            [] => color,
            lit => color + self.blend(lit, weights, texel.tint).sum(),
        }
    }

    /// Its own normal, on the side of `lit_normal`.
    #[inline]
    pub fn plane_normal(&self, lit_normal: Vec3) -> Vec3 {
        self.plane_normal * self.plane_normal.dot(lit_normal).signum()
    }

    /// What its face or its three vertices have of `lit`, at `weights`.
    #[inline(always)]
    fn blend(&self, lit: &[Lobes], weights: DVec3, tint: Color) -> Lobes {
        let ([a, b, c], weights) = (self.triangle.lit, weights.as_vec3());
        let (a, b, c) = (&lit[a as usize], &lit[b as usize], &lit[c as usize]);
        if self.drawn.shader.shading == Shading::Flat {
            return Lobes { diffuse: tint * a.diffuse, ..*a };
        }
        let diffuse = tint * (columns([a.diffuse, b.diffuse, c.diffuse]) * weights);
        Lobes { diffuse, specular: columns([a.specular, b.specular, c.specular]) * weights }
    }

    fn mean_visibility(&self, at: &ShadingPoint) -> Color {
        self.shadows.mean_visibility(&self.context.lights, at.point, self.plane_normal(at.normal), at.normal)
    }

    /// Its sample at `pixel`, to be lit among others; with its own surface if that [`Interpolator::varies`].
    #[inline]
    pub fn sample(&self, pixel: DVec2) -> (ShadingPoint, Option<Surface>) {
        let weights = self.weights(pixel);
        if !self.varies() {
            return (self.unnormalised(weights, self.normal(weights)), None);
        }
        let texel = self.texel(pixel, weights);
        (self.unnormalised(weights, texel.normal), Some(self.drawn.shader.base.at(&texel)))
    }

    /// How its colour at `pixel` comes about.
    pub fn fragment(&self, pixel: DVec2) -> Fragment {
        let (weights, side, shader) = (self.weights(pixel), self.triangle.side, &self.drawn.shader);
        let texel = self.texel(pixel, weights);
        let mut surface = shader.base.at(&texel);
        if !self.lights_samples() {
            let (emissive, ambient, diffuse) = (surface.emissive, surface.ambient, texel.tint * shader.surface.diffuse);
            surface = Surface { emissive, ambient, diffuse, ..shader.surface };
        }
        let lit_points =
            self.drawn.shading_points_of(self.triangle.source).map(|it| self.drawn.shading_point(it, side));
        let here = self.shading_point(weights, texel.normal);
        let visibility = |light| self.shadows.visibility(light, here.point, self.plane_normal(here.normal));
        Fragment {
            lobe: self.drawn.lobe,
            visibilities: self.context.lights.iter().map(visibility).collect(),
            mean_visibility: self.mean_visibility(&here),
            instance: self.drawn.index,
            side,
            corners: [0, 1, 2].map(|corner| self.points.col(corner).as_vec3()),
            weights: weights.as_vec3(),
            shader: SurfaceShader { surface, ..shader.clone() },
            tint: texel.tint,
            opacity: self.coverage(pixel),
            shading_points: match shader.shading {
                Shading::Phong => vec![here],
                Shading::Gouraud => lit_points.to_vec(),
                Shading::Flat => vec![lit_points[0]],
            },
        }
    }

    #[inline]
    fn weights(&self, pixel: DVec2) -> DVec3 {
        let mut weights = self.weights_from_pixel * pixel.extend(1.0);
        // Snapping lets in samples just outside, which on a sliver would be extrapolated far.
        if self.bounded {
            weights = weights.max(DVec3::ZERO);
        }
        let sum = weights.element_sum();
        if sum == 0.0 { DVec3::splat(1.0 / 3.0) } else { weights * (1.0 / sum) }
    }

    #[inline]
    fn normal(&self, weights: DVec3) -> Vec3 {
        (self.normals * weights.as_vec3a()).into()
    }

    #[inline]
    fn bitangent(&self, weights: DVec3) -> Vec4 {
        let weights = weights.as_vec3();
        self.bitangents.map_or(Vec4::ZERO, |[a, b, c]| weights.x * a + weights.y * b + weights.z * c)
    }

    /// The point at `weights`, where the front has a `normal` of any length.
    #[inline]
    fn unnormalised(&self, weights: DVec3, normal: Vec3) -> ShadingPoint {
        let lit = |vector| self.drawn.shader.lit_normal(vector, self.triangle.side);
        let point = (self.points * weights).as_vec3();
        ShadingPoint { point, normal: lit(normal), bitangent: lit(self.bitangent(weights).truncate()) }
    }

    #[inline]
    fn shading_point(&self, weights: DVec3, normal: Vec3) -> ShadingPoint {
        self.unnormalised(weights, normal.normalize_or_zero())
    }

    /// What the maps and the vertex colours say.
    #[inline(always)]
    fn texel(&self, pixel: DVec2, weights: DVec3) -> Texel {
        let tint = self.colors.map_or(Vec3::ONE, |colors| colors * weights.as_vec3());
        if !self.drawn.mapped {
            return Texel { tint, normal: self.normal(weights), ..Texel::PLAIN };
        }
        let (footprint, viewpoint) = (self.footprint(pixel, weights), &self.context.viewpoint);
        let to_eye = viewpoint.to_eye(footprint.at.world) * if self.triangle.side == Side::Front { 1.0 } else { -1.0 };
        let texel = self.drawn.instance.material.texel(&footprint, viewpoint, to_eye);
        Texel { tint: tint * texel.tint, ..texel }
    }

    fn footprint(&self, pixel: DVec2, weights: DVec3) -> Footprint {
        let (instance, source) = (self.drawn.instance, self.triangle.source as usize);
        let mesh = instance.geometry.mesh();
        let positions = columns(mesh.corners(source)).as_dmat3();
        let uv = |vertex: u32| mesh.uvs.get(vertex as usize).copied().unwrap_or(Vec2::ZERO).extend(0.0);
        let uvs = columns(mesh.triangles[source].map(uv)).as_dmat3();
        let second_uvs = columns(mesh.triangles[source].map(|it| mesh.second_uv(it as usize).extend(0.0))).as_dmat3();
        let surface_point = |weights: DVec3| SurfacePoint {
            object: instance.object_from_mesh * (positions * weights).as_vec3(),
            world: (self.points * weights).as_vec3(),
            uv: (uvs * weights).as_vec3().truncate(),
            second_uv: (second_uvs * weights).as_vec3().truncate(),
        };
        // The quotient rule, since the weights are divided by their sum.
        let sum = (self.weights_from_pixel * pixel.extend(1.0)).element_sum();
        let step = |slope: DVec3| {
            let change = (slope - weights * slope.element_sum()) / sum;
            surface_point(if change.is_finite() { change } else { DVec3::ZERO })
        };
        let DMat3 { x_axis, y_axis, .. } = self.weights_from_pixel;
        let normal = self.normal(weights).normalize_or_zero();
        Footprint {
            at: surface_point(weights),
            step_x: step(x_axis),
            step_y: step(y_axis),
            normal,
            bitangent: self.bitangent(weights),
        }
    }
}

fn columns([a, b, c]: [Vec3; 3]) -> Mat3 {
    Mat3::from_cols(a, b, c)
}
