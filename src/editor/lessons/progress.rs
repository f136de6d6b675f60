//! Which steps of which lessons are done, kept from one run to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bevy::prelude::{App, FromWorld, Resource, World};
use serde::{Deserialize, Serialize};

use crate::disk;
use crate::editor::state::StateFolder;
use crate::examples::chapter;
use crate::scene::Scene;

const FILE_NAME: &str = "lessons.ron";

/// Adds the resource, read from the state folder.
pub fn plugin(app: &mut App) {
    app.init_resource::<Progress>();
}

/// How far one lesson has got.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The step that was last shown, from 0.
    pub step: usize,
    /// The steps that are done.
    pub done: BTreeSet<usize>,
}

type Records = BTreeMap<(String, String), Record>;

/// The record of each lesson, by its chapter and title, which outlast a file's name and place.
#[derive(Resource)]
pub struct Progress {
    records: Records,
    folder: Option<std::path::PathBuf>,
}

impl FromWorld for Progress {
    fn from_world(world: &mut World) -> Self {
        let folder = world.resource::<StateFolder>().0.clone();
        Self { records: folder.as_deref().and_then(read).unwrap_or_default(), folder }
    }
}

fn read(folder: &Path) -> Option<Records> {
    ron::from_str(&std::fs::read_to_string(folder.join(FILE_NAME)).ok()?).ok()
}

fn key(scene: &Scene) -> (String, String) {
    (chapter(scene).to_owned(), scene.title.clone())
}

impl Progress {
    /// The record of the lesson in `scene`.
    pub fn of(&self, scene: &Scene) -> Record {
        self.records.get(&key(scene)).cloned().unwrap_or_default()
    }

    /// How many of its steps are done, and how many it has.
    pub fn count(&self, scene: &Scene) -> (usize, usize) {
        let steps = scene.lesson.as_ref().map_or(0, |lesson| lesson.steps.len());
        (self.of(scene).done.range(..steps).count(), steps)
    }

    /// Changes its record, and keeps that on disk.
    pub fn update(&mut self, scene: &Scene, change: impl FnOnce(&mut Record)) {
        let mut record = self.of(scene);
        change(&mut record);
        if record == self.of(scene) {
            return;
        }
        // Another editor may have got on with other lessons meanwhile.
        self.records.extend(self.folder.as_deref().and_then(read).unwrap_or_default());
        self.records.insert(key(scene), record);
        if let Some(folder) = &self.folder
            && let Err(cause) = write(folder, &self.records)
        {
            bevy::log::error!("cannot keep the lessons' progress in {}: {cause}", folder.display());
        }
    }
}

fn write(folder: &Path, records: &Records) -> anyhow::Result<()> {
    let text = ron::ser::to_string_pretty(records, ron::ser::PrettyConfig::new().compact_arrays(true))?;
    std::fs::create_dir_all(folder)?;
    Ok(disk::write_atomically(&folder.join(FILE_NAME), |file| file.write_all(text.as_bytes()))?)
}
