//! The models that come with the program, compiled when first used.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::model::FileModel;
pub use crate::scene::library::*;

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
