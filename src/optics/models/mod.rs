//! The list of lighting models.

mod cook_torrance;
mod file;
mod interface;
mod phong;

use glam::Vec3;

pub use cook_torrance::CookTorrance;
pub use file::{FileLighting, MARK};
pub use interface::{Input, LightingModel};
use phong::{BlinnPhong, Phong};

use super::explanation::Explanation;
use super::surface::{Lobes, ShadingGeometry, Surface};
use crate::brdf::ModelFiles;
use crate::lanes::{Isa, Vector, Wide, Wide3};
use crate::scene::{Lighting, Material, View};

/// Any lighting model, with its options. An enum rather than a `dyn`, since the methods are generic over lane width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    /// See [`Phong`].
    Phong(Phong),
    /// See [`BlinnPhong`].
    BlinnPhong(BlinnPhong),
    /// See [`CookTorrance`].
    CookTorrance(CookTorrance),
    /// See [`FileLighting`].
    File(FileLighting),
}

macro_rules! dispatch {
    ($any:expr, $model:ident => $call:expr) => {
        match $any {
            Model::Phong($model) => $call,
            Model::BlinnPhong($model) => $call,
            Model::CookTorrance($model) => $call,
            Model::File($model) => $call,
        }
    };
}

impl Model {
    /// The model that `view` uses on an object that pins `pinned` and is made of `material`.
    pub fn new(view: &View, pinned: Option<Lighting>, material: &Material, files: &ModelFiles) -> Self {
        let lighting = view.lighting_for(pinned);
        match (lighting, files.get(lighting)) {
            (_, Some(file)) => Self::File(FileLighting::new(file, material, view)),
            (Lighting::BlinnPhong, _) => Self::BlinnPhong(BlinnPhong),
            (Lighting::CookTorrance, _) => Self::CookTorrance(CookTorrance::new(view)),
            (Lighting::Phong | Lighting::File { .. } | Lighting::Library { .. }, _) => Self::Phong(Phong),
        }
    }

    /// It as a model from a file, if it is one.
    pub fn as_file(&self) -> Option<&FileLighting> {
        if let Self::File(file) = self { Some(file) } else { None }
    }
}

impl LightingModel for Model {
    /// Unlike the models themselves, it gives 0 for a light behind the surface.
    #[inline(always)]
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V> {
        let Lobes { diffuse, specular } = dispatch!(self, model => model.evaluate(surface, at, l));
        let in_front = crate::lanes::Real::above(at.n.dot(l), 0.0);
        Lobes { diffuse: diffuse.select(in_front, Vec3::ZERO), specular: specular.select(in_front, Vec3::ZERO) }
    }

    #[inline(always)]
    fn sample<I: Isa>(
        &self,
        surface: &Surface<Wide3<I>>,
        at: &ShadingGeometry<Wide3<I>>,
        lobe: Wide<I>,
        u: [Wide<I>; 2],
    ) -> Wide3<I> {
        dispatch!(self, model => model.sample(surface, at, lobe, u))
    }

    #[inline(always)]
    fn pdf<I: Isa>(&self, surface: &Surface<Wide3<I>>, at: &ShadingGeometry<Wide3<I>>, l: Wide3<I>) -> Wide<I> {
        dispatch!(self, model => model.pdf(surface, at, l))
    }

    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Explanation {
        dispatch!(self, model => model.explain(surface, at, l))
    }

    fn reads(&self, input: Input) -> bool {
        dispatch!(self, model => model.reads(input))
    }

    fn wgsl(&self) -> String {
        dispatch!(self, model => model.wgsl())
    }
}
