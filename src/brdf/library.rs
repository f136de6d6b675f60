//! The models that come with the program, compiled when first used.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::model::FileModel;
pub use crate::scene::library::*;
use crate::scene::{Distribution, Fresnel, Masking, View};

/// The parameters of Cook-Torrance as it is spelt in GLSL, with the values that match the choices of `view`.
pub fn microfacet_switches(view: &View) -> [(&'static str, bool); 3] {
    [
        ("ggx", view.distribution == Distribution::Ggx),
        ("smith", view.masking == Masking::Smith),
        ("schlick", view.fresnel == Fresnel::Schlick),
    ]
}

impl Entry {
    /// The model that it spells.
    pub fn model(&self) -> Arc<FileModel> {
        static COMPILED: Mutex<BTreeMap<&str, Arc<FileModel>>> = Mutex::new(BTreeMap::new());
        let compile =
            || FileModel::parse(self.source.as_bytes(), self.file).expect("a test compiles the whole library");
        let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        compiled.entry(self.file).or_insert_with(|| Arc::new(compile())).clone()
    }
}
