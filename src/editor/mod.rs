//! The editor: panels, selection, gizmos, undo and files. The UI is derived from the [`Document`] each frame.

mod adding;
mod app;
mod clock;
mod color;
mod commands;
mod dialog;
mod document;
mod edits;
mod export;
mod file_dialog;
mod files;
mod form;
mod gallery;
mod help;
mod history;
mod inspector;
mod lab;
mod library;
mod menus;
mod outliner;
mod panes;
mod selection;
mod settings;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod thumbnails;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::{Mut, Resource, World};
use egui::{Panel, Rect, Ui};
use glam::UVec2;

pub use app::run;

use self::adding::{Addition, Spot};
use self::clock::Clock;
use self::commands::Command;
use self::document::Document;
use self::panes::{Frame, navigate};
use self::settings::Settings;
use self::status::News;
use crate::examples;
use crate::scene::{Camera, Renderer, View};
use crate::stage::{Assets, Viewpoint};
use crate::viewport::{Brief, PaneOrder, Shown, Waker, fitted};

/// The windows that float over the panes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Window {
    Render,
    Gallery,
    Presets,
    Controls,
}

/// Everything that the editor knows.
#[derive(Resource)]
struct Editor {
    document: Document,
    library: library::Library,
    clock: Clock,
    settings: Settings,
    files: files::Files,
    export: export::Export,
    gallery: Option<gallery::Gallery>,
    presets: Option<lab::presets::Presets>,
    lab: lab::Lab,
    outliner: outliner::Outliner,
    pointer: panes::Pointer,
    windows: BTreeSet<Window>,
    notes_open: bool,
    news: Option<News>,
    /// A command that waits for a text box to hand over its text.
    deferred: Option<Command>,
    /// What had the keyboard at the end of the last frame.
    focus: Option<egui::Id>,
    themed: bool,
    waker: Waker,
    shown: Shown,
    textures: Vec<egui::TextureId>,
    /// The size of every pane, in pixels.
    pane_size: UVec2,
}

/// Runs the editor's UI for one frame, and briefs the viewport on what to draw.
pub fn frame(ui: &mut Ui, world: &mut World) {
    world.resource_scope(|world, mut editor: Mut<Editor>| {
        editor.shown = world.resource::<Shown>().clone();
        editor.show(ui);
        *world.resource_mut::<Brief>() = editor.brief();
    });
}

/// An editor with no window, on the scene at `path`. [`frame`] runs its UI.
#[cfg(feature = "benchmarks")]
pub fn windowless(state: Option<PathBuf>, path: PathBuf) -> anyhow::Result<bevy::app::App> {
    let (mut app, mut editor) = (bevy::app::App::new(), Editor::new(Settings::default(), state, Waker::default())?);
    editor.open(files::Opening::File(path));
    app.add_plugins(crate::viewport::plugin).insert_resource(editor);
    Ok(app)
}

impl Editor {
    /// An editor on the welcome scene, which keeps its settings and autosaves in the `state` folder.
    fn new(settings: Settings, state: Option<PathBuf>, waker: Waker) -> anyhow::Result<Self> {
        let document = Document::new(examples::WELCOME.load()?, None);
        Ok(Self {
            clock: Clock::new(document.scene()),
            document,
            library: library::Library::new(&files::working_folder(), &waker),
            settings,
            files: files::Files::new(state, &waker),
            export: export::Export::new(&waker),
            gallery: None,
            presets: None,
            lab: lab::Lab::new(&waker),
            outliner: Default::default(),
            pointer: Default::default(),
            windows: BTreeSet::new(),
            notes_open: true,
            news: None,
            deferred: None,
            focus: None,
            themed: false,
            waker,
            shown: Shown::default(),
            textures: Vec::new(),
            pane_size: UVec2::ONE,
        })
    }

    /// Puts `document` in place of the open one. `assets` is the cache for its folder.
    fn replace_document(&mut self, document: Document, assets: Arc<Assets>) {
        self.library.switch_to(assets);
        self.lab = lab::Lab::new(&self.waker);
        (self.clock, self.document, self.notes_open) = (Clock::new(document.scene()), document, true);
        (self.outliner, self.pointer, self.news) = Default::default();
    }

    fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.themed, true) {
            // Fonts take effect from the next frame.
            theme::apply(ui.ctx());
            return ui.request_repaint();
        }
        let (scene, selection) = (self.document.scene().clone(), self.document.selection.active().cloned());
        let (deferred, pane_size) = (self.deferred.take(), self.pane_size);
        self.take_input(ui);
        self.panels(ui);
        self.floating_windows(ui);
        deferred.iter().for_each(|command| self.run(command));
        self.follow_files(ui);
        self.follow_export();
        self.library.follow(self.document.scene());

        // An undo step ends when the hand lets go, or moves on from a text box.
        let focus = ui.memory(|memory| memory.focused()).filter(|_| ui.ctx().text_edit_focused());
        if !ui.input(|input| input.pointer.any_down()) && (focus.is_none() || focus != self.focus) {
            self.document.settle();
        }
        self.focus = focus;
        if let Some(reason) = self.document.take_refusal() {
            self.news = Some(News::Refused(format!("Not changed: {reason}")));
            ui.request_repaint();
        }
        let changed =
            !Arc::ptr_eq(&scene, self.document.scene()) || selection.as_ref() != self.document.selection.active();
        if changed
            || pane_size != self.pane_size
            || self.deferred.is_some()
            || (self.clock.playing && clock::duration(self.document.scene()).is_some())
        {
            ui.request_repaint();
        }
    }

    fn take_input(&mut self, ui: &Ui) {
        if ui.input(|input| input.pointer.any_pressed()) {
            self.news = None;
        }
        // Escape belongs to an open menu or list, and has taken a text box's focus before this frame began.
        if !self.files.is_asking() && !egui::Popup::is_any_open(ui.ctx()) {
            let may_close = !self.windows.is_empty() && self.focus.is_none() && !self.pointer.is_moving_things();
            // A held Escape that has closed a dialog must not go on to close windows and drop the selection.
            let is_held_escape =
                |event: &egui::Event| matches!(event, egui::Event::Key { key: egui::Key::Escape, repeat: true, .. });
            ui.input_mut(|input| input.events.retain(|event| !is_held_escape(event)));
            if may_close && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Escape)) {
                self.windows.clear();
            }
            self.run_shortcuts(ui, self.focus.is_some());
        }
        self.pointer.watch_scrolling(ui);
        let held = self.pointer.is_moving_things() || clock::duration(self.document.scene()).is_none();
        self.clock.tick(ui.input(|input| input.time), held);
    }

    fn panels(&mut self, ui: &mut Ui) {
        Panel::top("menus").show(ui, |ui| menus::show(ui, self));
        Panel::bottom("status").show(ui, |ui| status::bottom_bar(ui, self));
        // On the frame that a click selects something else, text being typed still has to reach its own item.
        let inspected = self.document.selection.active().cloned();
        let side = Panel::right("side")
            .resizable(true)
            .default_size(self.settings.side_width)
            .size_range(260.0..=600.0)
            .show(ui, |ui| {
                let list =
                    Panel::top("outliner").resizable(true).default_size(self.settings.outliner_height).min_size(60.0);
                let frame = egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 4));
                self.settings.outliner_height =
                    list.frame(frame).show(ui, |ui| outliner::show(ui, self)).response.rect.height();
                ui.add_space(4.0);
                inspector::show(ui, self, inspected);
            });
        self.settings.side_width = side.response.rect.width();
        lab::dock(ui, self);
        status::notes(ui, self);
        self.file_strips(ui);
        panes::show(ui, self);
    }

    fn floating_windows(&mut self, ui: &Ui) {
        for window in self.windows.clone() {
            let (mut open, title) = (true, Command::Show(window).label(self));
            let frame =
                egui::Window::new(title.trim_end_matches('…')).collapsible(false).resizable(false).open(&mut open);
            let frame = frame.pivot(egui::Align2::CENTER_CENTER).default_pos(ui.ctx().content_rect().center());
            let mut done = false;
            frame.show(ui.ctx(), |ui| match window {
                Window::Render => export::show(ui, self),
                Window::Gallery => done = gallery::show(ui, self),
                Window::Presets => lab::presets::show(ui, self),
                Window::Controls => help::show(ui, self),
            });
            if done || !open {
                self.windows.remove(&window);
            }
        }
    }

    fn brief(&self) -> Brief {
        let scene = self.document.scene().clone();
        let (arrangement, step) = (self.arrangement(), self.pipeline_step());
        let order = |(index, view): (usize, View)| {
            let steps = view.renderer != Renderer::Gpu && !view.renderer.traces();
            arrangement.shows(index).then(|| PaneOrder { view, step: step.filter(|_| steps) })
        };
        Brief {
            panes: scene.panes().into_iter().enumerate().map(order).collect(),
            scene,
            time: self.clock.time,
            assets: self.library.assets().clone(),
            assets_revision: self.library.revision(),
            size: self.pane_size,
            grid: self.settings.grid,
            grid_in_place: self.pointer.is_moving_things(),
            wireframe: self.settings.wireframe,
            normals: self.settings.normals,
        }
    }

    /// The frame of a pane whose picture is at `rect`, through the camera as it is now.
    fn frame(&self, rect: Rect) -> Frame {
        let camera = &self.document.scene().camera;
        Frame {
            rect,
            size: self.pane_size,
            viewpoint: fitted(Viewpoint::new(camera, &camera.pose(self.clock.time)), self.pane_size),
        }
    }

    /// Moves the view. Where the camera has keys, that changes its animation, and so is an edit.
    fn navigate(&mut self, change: impl Fn(&mut Camera)) {
        let camera = navigate::moved(&self.document.scene().camera, self.clock.time, change);
        if camera.animations == self.document.scene().camera.animations {
            self.document.look_through(camera);
        } else {
            self.document.edit("Move camera keys", |scene, _| scene.camera = camera);
        }
    }

    fn add(&mut self, addition: Addition, spot: Spot) {
        let label = format!("Add {}", addition.name());
        self.document.edit(&label, |scene, selection| addition.add(scene, selection, spot));
    }

    fn window_title(&self) -> String {
        format!("{}{} - Shadelab", if self.document.is_unsaved() { "*" } else { "" }, self.document.name())
    }
}
