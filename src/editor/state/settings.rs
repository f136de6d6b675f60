//! What the editor remembers from one run to the next.

use std::path::{Path, PathBuf};

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::disk;
use crate::scene::choice;

const FILE_NAME: &str = "editor.ron";
const MOST_RECENT: usize = 10;
/// The sizes that text can have, in per cent.
pub const TEXT_SIZES: [u16; 7] = [80, 90, 100, 125, 150, 175, 200];

/// The user's preferences. They belong to no scene.
#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The window's size, in points.
    pub window: (u32, u32),
    /// The side panel's width.
    pub side_width: f32,
    /// The outliner's height.
    pub outliner_height: f32,
    /// The height of the lab's tools.
    pub dock_height: f32,
    /// Scenes opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    /// How the handles behave.
    pub handles: GizmoSettings,
    /// Whether the ground grid shows.
    pub grid: bool,
    /// Whether triangles' edges show.
    #[serde(skip)]
    pub wireframe: bool,
    /// Whether vertex normals show.
    #[serde(skip)]
    pub normals: bool,
    /// Whether pixels that are too bright to show are striped.
    #[serde(skip)]
    pub clipping: bool,
    /// Whether lights' icons and the handles show.
    pub marks: bool,
    /// Whether the theme is the light one.
    pub light_theme: bool,
    /// The size of text and controls, in per cent: one of [`TEXT_SIZES`].
    pub text_size: u16,

    /// Whether the panes and the lesson have the whole screen.
    #[serde(skip)]
    pub presenting: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            window: (1280, 720),
            side_width: 300.0,
            outliner_height: 177.0,
            dock_height: 250.0,
            recent: Vec::new(),
            handles: GizmoSettings::default(),
            grid: true,
            wireframe: false,
            normals: false,
            clipping: false,
            marks: true,
            light_theme: false,
            text_size: 100,
            presenting: false,
        }
    }
}

impl Settings {
    /// Those kept in the `state` folder. A missing or damaged file costs only preferences, so it gives the defaults.
    pub fn load(state: &Path) -> Self {
        let text = std::fs::read_to_string(state.join(FILE_NAME)).unwrap_or_default();
        let sane = |it: &Self| {
            [
                it.side_width,
                it.outliner_height,
                it.dock_height,
                it.handles.snap_distance,
                it.handles.snap_angle,
                it.handles.snap_scale,
            ]
            .iter()
            .all(|size| (1e-6..1e9).contains(size))
                && TEXT_SIZES.contains(&it.text_size)
        };
        ron::from_str(&text).ok().filter(sane).unwrap_or_default()
    }

    /// Keeps them in the `state` folder.
    pub fn store(&self, state: &Path) -> anyhow::Result<()> {
        // RON cannot hold a path that is not Unicode.
        let recent = self.recent.iter().filter(|path| path.to_str().is_some()).cloned().collect();
        let text = ron::ser::to_string_pretty(&Self { recent, ..*self }, Default::default())?;
        std::fs::create_dir_all(state)?;
        Ok(disk::write_atomically(&state.join(FILE_NAME), |file| file.write_all(text.as_bytes()))?)
    }

    /// Puts `path` first among the recent files.
    pub fn remember(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        self.recent.insert(0, path.to_owned());
        self.recent.truncate(MOST_RECENT);
    }
}

choice! {
    /// What the handles do.
    Handle {
        Move = "Move": "Drag an arrow to move along it, or a square to move in its plane.",
        Rotate = "Rotate": "Drag a ring to turn about its axis.",
        Scale = "Scale": "Drag a handle to stretch along it, or the ring to scale evenly.",
    }
}

/// How the handles behave.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GizmoSettings {
    /// What they do.
    pub handle: Handle,
    /// Whether they follow the active item's axes rather than the world's. Scaling always does.
    pub local: bool,
    /// Whether drags go in steps.
    pub snap: bool,
    /// The step of a move.
    pub snap_distance: f32,
    /// The step of a turn, in degrees.
    pub snap_angle: f32,
    /// The step of a stretch.
    pub snap_scale: f32,
    /// Whether only lights are selected, which have no depth to stretch.
    #[serde(skip)]
    pub lights_only: bool,
}

impl Default for GizmoSettings {
    fn default() -> Self {
        Self {
            handle: Handle::Move,
            local: false,
            snap: false,
            snap_distance: 0.25,
            snap_angle: 15.0,
            snap_scale: 0.1,
            lights_only: false,
        }
    }
}
