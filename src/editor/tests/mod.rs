//! The editor driven through its UI, with real entities and workers but no window.

mod beginning;
mod code;
mod dialogs;
mod editing;
mod entities;
mod files;
mod hall;
mod history;
mod lab;
mod lessons;
mod light;
mod materials;
mod panes;
mod screens;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::ecs::component::Mutable;
use bevy::prelude::{App, Message, Resource};
use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use glam::Vec3;

use super::state::{Document, FileRequest, Library, Opening};
use crate::scene::{Scene, file};
use crate::stage::Stage;
use crate::viewport::{CurrentStage, PaneState, PaneStates};

/// A ball, a cube and a light, seen square on, so that X and Y on the screen are X and Y in the world.
const SCENE: &str = r#"(
    version: 1,
    camera: (position: (0, 0, 10), projection: Orthographic(height: 8)),
    materials: {"red": (diffuse: (0.8, 0.1, 0.1))},
    objects: [
        (name: "Ball", shape: Sphere(), material: "red", position: (-2, 0, 0)),
        (name: "Box", shape: Cube(), position: (2, 0, 0)),
    ],
    lights: [(name: "Lamp", kind: Point, position: (0, 3, 4))],
    views: [(), (shading: Gouraud)],
)"#;

/// A user at an editor that has `scene.ron` open.
struct User {
    harness: Harness<'static, App>,
    folder: Arc<tempfile::TempDir>,
}

impl User {
    fn new(scene: &str) -> Self {
        Self::with_scale(scene, 1.0)
    }

    fn with_scale(scene: &str, scale: f32) -> Self {
        let folder = Arc::new(tempfile::tempdir().unwrap());
        std::fs::write(folder.path().join("scene.ron"), scene).unwrap();
        let mut user = Self::in_folder(folder, scale);
        let path = user.path("scene.ron");
        user.open(path);
        user.rest();
        assert!(user.document().path().is_some(), "{}", file::parse(scene.as_bytes(), "scene").unwrap_err());
        user
    }

    /// A newly started editor, whose state folder is in `folder`.
    fn in_folder(folder: Arc<tempfile::TempDir>, scale: f32) -> Self {
        let app = super::windowless(Some(folder.path().join("state")), None);
        let builder = Harness::builder().with_size([1280.0, 1100.0]).with_pixels_per_point(scale).with_step_dt(0.05);
        Self { harness: builder.build_ui_state(super::frame, app), folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn get<R: Resource>(&self) -> &R {
        self.harness.state().world().resource()
    }

    fn get_mut<R: Resource<Mutability = Mutable>>(&mut self) -> &mut R {
        self.harness.state_mut().world_mut().resource_mut::<R>().into_inner()
    }

    fn send(&mut self, message: impl Message) {
        self.harness.state_mut().world_mut().write_message(message);
    }

    fn open(&mut self, path: PathBuf) {
        self.send(FileRequest::Open(Opening::File(path)));
    }

    fn document(&self) -> &Document {
        self.get()
    }

    fn scene(&self) -> Arc<Scene> {
        self.document().scene().clone()
    }

    fn stage(&self) -> &Stage {
        self.get::<CurrentStage>()
    }

    fn panes(&self) -> &[PaneState] {
        self.get::<PaneStates>()
    }

    /// The scene in `scene.ron`.
    fn on_disk(&self) -> Scene {
        file::load(&self.path("scene.ron")).unwrap().scene
    }

    /// Lets frames pass until the scene's files have been read, and then a few more.
    fn rest(&mut self) {
        let (start, mut quiet) = (Instant::now(), 0);
        while quiet < 3 {
            let was_loading = self.get::<Library>().is_loading();
            self.harness.step();
            quiet += 1;
            if was_loading || self.get::<Library>().is_loading() {
                assert!(start.elapsed() < Duration::from_secs(90), "the files were never read");
                std::thread::sleep(Duration::from_millis(2));
                quiet = 0;
            }
        }
    }

    /// Lets frames pass until `done`.
    #[track_caller]
    fn wait(&mut self, done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < Duration::from_secs(90), "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
        self.rest();
    }

    /// Every piece of text on the screen, a line each.
    fn text(&self) -> String {
        let texts =
            self.harness.root().children_recursive().filter_map(|node| node.accesskit_node().label().or(node.value()));
        texts.collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn wait_for_text(&mut self, wanted: &str) {
        self.wait(|user| user.text().contains(wanted));
    }

    /// The topmost control called `label`.
    #[track_caller]
    fn control<'a>(&'a self, label: &'a str) -> Node<'a> {
        let mut controls =
            self.harness.query_all_by_label(label).filter(|node| node.accesskit_node().role() != Role::Label);
        controls.next_back().unwrap_or_else(|| panic!("no control called {label:?} among:\n{}", self.text()))
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.control(label).scroll_to_me();
        self.rest();
        self.click_at(self.control(label).rect().center(), Modifiers::NONE);
    }

    /// Clicks each of `labels` in turn, as through a menu or a list.
    #[track_caller]
    fn choose(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(label));
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool, modifiers: Modifiers) {
        self.harness.event_modifiers(Event::PointerButton { pos, button, pressed, modifiers }, modifiers);
    }

    fn click_at(&mut self, position: Pos2, modifiers: Modifiers) {
        self.harness.hover_at(position);
        self.button(position, PointerButton::Primary, true, modifiers);
        self.button(position, PointerButton::Primary, false, modifiers);
        // Long enough that the next click is not a double one.
        self.harness.run_steps(8);
    }

    fn drag_with(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.button(from, button, true, Modifiers::NONE);
        (1..=4).for_each(|quarter| self.harness.hover_at(from.lerp(to, quarter as f32 / 4.0)));
        self.button(to, button, false, Modifiers::NONE);
        self.rest();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_with(PointerButton::Primary, from, to);
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.rest();
    }

    fn press_ctrl(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.rest();
    }

    /// Replaces the text of the box that has the keyboard, and presses Enter.
    fn enter(&mut self, text: &str) {
        self.press_ctrl(Key::A);
        self.harness.event(Event::Text(text.to_owned()));
        self.rest();
        self.press(Key::Enter);
    }

    /// Types `text` into the box called `label`.
    #[track_caller]
    fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.enter(text);
    }

    /// Where the picture of pane `number`, from 1, is.
    fn pane(&self, number: usize) -> Rect {
        self.control(&format!("Pane {number}")).rect()
    }

    /// Where `point` is in pane `number`, for a camera like that of [`SCENE`]: 8 units across the shorter side.
    fn at(&self, number: usize, point: Vec3) -> Pos2 {
        let rect = self.pane(number);
        rect.center() + egui::vec2(point.x, -point.y) * rect.size().min_elem() / 8.0
    }

    fn drop_file(&mut self, name: &str) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &std::path::Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|cause| cause.to_string())
            }
        }
        let file = Arc::new(Dropped(self.path(name)));
        self.harness.input_mut().dropped_files.push(file);
        self.rest();
    }
}
