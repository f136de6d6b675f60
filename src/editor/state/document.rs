//! The open scene, its selection and its history. Every change goes through here.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use bevy::prelude::{Message, Resource};

use super::history::{Direction, History};
use super::selection::Selection;
use crate::scene::file::{self, Loaded, Report, Values};
use crate::scene::{Camera, Scene, Tool, validate};

/// Edits that are not yet a step in the history.
struct Gesture {
    label: String,
    before: Arc<Scene>,
    selection: Selection,
}

/// An open scene. It is always valid, and so can always be saved and loaded again.
#[derive(Resource)]
pub struct Document {
    scene: Arc<Scene>,
    /// What is selected.
    pub selection: Selection,
    history: History,
    gesture: Option<Gesture>,
    /// The scene as it is on disk; none for work that was never there.
    saved: Option<Arc<Scene>>,
    unsaved: bool,
    path: Option<PathBuf>,
    text: String,
    refusal: Option<String>,
}

/// Another document has taken the open one's place.
#[derive(Message)]
pub struct DocumentOpened;

impl Default for Document {
    fn default() -> Self {
        Self::new(Loaded { scene: Scene::default(), text: String::new(), warnings: Vec::new() }, None)
    }
}

impl Document {
    /// `loaded`, from the file at `path` if it has one.
    pub fn new(loaded: Loaded, path: Option<PathBuf>) -> Self {
        let scene = Arc::new(loaded.scene);
        Self {
            saved: Some(scene.clone()),
            scene,
            selection: Selection::default(),
            history: History::default(),
            gesture: None,
            unsaved: false,
            path,
            text: loaded.text,
            refusal: None,
        }
    }

    /// Unsaved work on the file at `path`, as it was autosaved at `time`.
    pub fn recovered(work: Loaded, path: Option<PathBuf>, time: SystemTime) -> Self {
        // A file that has changed since is someone else's work, and Save will ask before replacing it.
        let is_older = |path: &&Path| path.metadata().and_then(|it| it.modified()).is_ok_and(|changed| changed <= time);
        let text = path
            .as_deref()
            .filter(is_older)
            .and_then(|path| file::load(path).ok())
            .map_or(work.text.clone(), |it| it.text);
        Self { saved: None, unsaved: true, text, ..Self::new(work, path) }
    }

    /// The scene. Every change makes a new allocation, so holders of the old one can tell.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// Its file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The text that it was last read from or saved as.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it has edits that its file lacks. Steps are no edits, and in a built-in lesson only code and
    /// added things count.
    pub fn is_unsaved(&self) -> bool {
        self.unsaved
    }

    /// Its file's name, or else its title.
    pub fn name(&self) -> String {
        let title = if self.scene.title.is_empty() { "Untitled" } else { &self.scene.title };
        let name = self.path().and_then(Path::file_name).map_or(title.into(), |name| name.to_string_lossy());
        name.replace(char::is_control, " ")
    }

    /// Its name as the window's title, marked if it is unsaved.
    pub fn window_title(&self) -> String {
        format!("{}{} - Shadelab", if self.unsaved { "*" } else { "" }, self.name())
    }

    /// Changes the scene and the selection, unless the scene would no longer load.
    ///
    /// Edits join into one undo step until [`Document::end_step`].
    pub fn edit(&mut self, label: &str, change: impl FnOnce(&mut Scene, &mut Selection)) {
        let (mut scene, mut selection) = (Scene::clone(&self.scene), self.selection.clone());
        change(&mut scene, &mut selection);
        if let Some(problem) = validate::errors(&scene).into_iter().next() {
            self.refusal = Some(problem.message);
            return;
        }
        selection.keep_existing(&scene);
        let selection = std::mem::replace(&mut self.selection, selection);
        if scene != *self.scene {
            let before = std::mem::replace(&mut self.scene, Arc::new(scene));
            self.gesture.get_or_insert_with(|| Gesture { label: label.to_owned(), before, selection });
            self.compare_with_saved();
        }
    }

    /// Why the last refused edit was refused, once.
    pub fn take_refusal(&mut self) -> Option<String> {
        self.refusal.take()
    }

    /// Ends the present undo step.
    pub fn end_step(&mut self) {
        if let Some(Gesture { label, before, selection }) = self.gesture.take().filter(|it| it.before != self.scene) {
            self.history.record(label, &before, &self.scene, selection);
        }
    }

    /// Takes back the edits since the last [`Document::end_step`].
    pub fn abandon_gesture(&mut self) {
        if let Some(gesture) = self.gesture.take() {
            (self.scene, self.selection) = (gesture.before, gesture.selection);
            self.compare_with_saved();
        }
    }

    /// The name of the step that undo or redo would take.
    pub fn next_step(&self, direction: Direction) -> Option<&str> {
        match &self.gesture {
            Some(gesture) => (direction == Direction::Back).then_some(&gesture.label),
            None => self.history.next(direction),
        }
    }

    /// Undoes or redoes one step.
    pub fn go(&mut self, direction: Direction) {
        self.end_step();
        let mut scene = Scene::clone(&self.scene);
        self.history.go(direction, &mut scene, &mut self.selection);
        self.selection.keep_existing(&scene);
        self.scene = Arc::new(scene);
        self.compare_with_saved();
    }

    /// Turns the view. It is saved with the scene, but is neither an undo step nor unsaved work.
    pub fn set_view(&mut self, camera: Camera) {
        let old = self.scene.camera.clone();
        let probe = Scene { camera: camera.clone(), ..Scene::default() };
        if camera != old && validate::errors(&probe).is_empty() {
            // A copy whose camera differs holds a real edit to it, which must stay a difference.
            self.change_without_history(|scene| {
                if scene.camera == old {
                    scene.camera = camera.clone();
                }
            });
        }
    }

    /// Opens, closes or adjusts tools; like turning the view, this is no edit.
    pub fn set_tools(&mut self, tools: Vec<Tool>) {
        if tools != self.scene.tools && validate::errors(&Scene { tools: tools.clone(), ..Scene::default() }).is_empty()
        {
            self.change_without_history(|scene| scene.tools = tools.clone());
        }
    }

    /// Takes what another program wrote to the file, as one undo step.
    pub fn reload(&mut self, loaded: Loaded) {
        self.end_step();
        let mut scene = loaded.scene;
        // Unless the file's own camera or tools changed, the user keeps the view that they are watching it from.
        if let Ok(before) = file::parse(self.text.as_bytes(), "") {
            if before.scene.camera == scene.camera
                && self.saved.as_ref().is_some_and(|saved| saved.camera == self.scene.camera)
            {
                scene.camera = self.scene.camera.clone();
            }
            if before.scene.tools == scene.tools {
                scene.tools = self.scene.tools.clone();
            }
        }
        self.edit("Reload", |old, _| *old = scene);
        self.end_step();
        (self.saved, self.unsaved, self.text) = (Some(self.scene.clone()), false, loaded.text);
    }

    /// Marks it unsaved, because its file no longer holds it.
    pub fn lose_file(&mut self) {
        (self.saved, self.unsaved) = (None, true);
    }

    /// Writes it to `path`. Its mesh and texture paths start from `folder` now, and from the file's folder after.
    /// A failure changes nothing.
    pub fn save(&mut self, path: &Path, folder: &Path) -> Result<(), Report> {
        self.end_step();
        let new_folder = path.parent().unwrap_or(folder);
        let rebase = |scene: &mut Scene| {
            if new_folder != folder {
                file::rebase_paths(scene, folder, new_folder);
            }
        };
        let (mut scene, mut rewound) = (Scene::clone(&self.scene), self.rewound());
        rebase(&mut scene);
        rewound.iter_mut().for_each(rebase);
        let mut written = rewound.clone();
        if let Some(written) = &mut written
            && written.lesson.iter().flat_map(|lesson| &lesson.steps).any(|step| step.tool.is_some())
            && let Ok(before) = file::parse(self.text.as_bytes(), "")
        {
            written.tools = before.scene.tools;
        }
        self.text = file::save(written.as_ref().unwrap_or(&scene), path, &self.text)?;
        self.history.scenes_mut().for_each(rebase);
        self.scene = Arc::new(scene);
        self.saved = Some(rewound.map_or_else(|| self.scene.clone(), Arc::new));
        (self.unsaved, self.path) = (false, Some(path.to_owned()));
        Ok(())
    }

    /// Lets go of the code for `path`, which is now in its file. Undo still leads back to what the file held `before`.
    pub fn release_code(&mut self, path: &str, before: &str) {
        self.end_step();
        for scene in self.history.scenes_mut() {
            scene.code.entry(path.to_owned()).or_insert_with(|| before.to_owned());
        }
        let mut scene = Scene::clone(&self.scene);
        scene.code.remove(path);
        self.scene = Arc::new(scene);
        self.compare_with_saved();
    }

    fn change_without_history(&mut self, change: impl Fn(&mut Scene)) {
        let baselines = self.saved.iter_mut().chain(self.gesture.iter_mut().map(|gesture| &mut gesture.before));
        baselines.for_each(|baseline| change(Arc::make_mut(baseline)));
        let mut scene = Scene::clone(&self.scene);
        change(&mut scene);
        self.scene = Arc::new(scene);
    }

    fn compare_with_saved(&mut self) {
        let rewound = self.rewound();
        let scene = rewound.as_ref().unwrap_or(&self.scene);
        self.unsaved = match self.saved.as_deref() {
            Some(built_in) if self.path.is_none() && built_in.lesson.is_some() => {
                let has_more =
                    scene.objects.len() > built_in.objects.len() || scene.lights.len() > built_in.lights.len();
                has_more || built_in.code != scene.code
            }
            saved => saved != Some(scene),
        };
    }

    /// A lesson's scene without what its steps have changed, so that saving never moves where the lesson starts.
    fn rewound(&self) -> Option<Scene> {
        let (lesson, saved) = (self.scene.lesson.as_ref()?, self.saved.as_ref()?);
        Some(lesson.rewound(&Values::of(&self.scene), &Values::of(saved)).scene().clone())
    }
}
