//! A string that is cheap to copy, so that the choices which hold one can stay `Copy`.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize};

/// An interned string: each distinct text is stored once, until the program ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub struct Name(&'static String);

impl Name {
    /// The name that reads `text`.
    pub fn new(text: &str) -> Self {
        static ALL: Mutex<BTreeSet<&'static String>> = Mutex::new(BTreeSet::new());
        let (mut all, text) = (ALL.lock().unwrap_or_else(PoisonError::into_inner), text.to_owned());
        let stored = all.get(&text).copied().unwrap_or_else(|| Box::leak(Box::new(text)));
        all.insert(stored);
        Self(stored)
    }

    /// Its text.
    pub fn text(self) -> &'static String {
        self.0
    }
}

impl Default for Name {
    fn default() -> Self {
        Self::new("")
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::new(&text))
    }
}
