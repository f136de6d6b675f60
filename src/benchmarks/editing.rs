//! The editor's own work in a frame, with real pointer events and no window: dragging, undo, and a tracer's first picture.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::app::App;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};
use glam::vec3;

use super::median_ms;
use crate::scene::{Camera, Light, LightKind, Object, Renderer, Scene, Shape, View, file};
use crate::stage::Stage;
use crate::viewport::{CurrentStage, DisplayedScene, PaneStates};

const FRAME: Duration = Duration::from_micros(16_667);
/// The middle of the one pane, where the first sphere is.
const MIDDLE: Pos2 = Pos2::new(490.0, 384.0);

struct Session {
    app: App,
    context: egui::Context,
    _folder: tempfile::TempDir,
}

impl Session {
    /// An editor on `count` spheres, with the first one selected.
    fn new(count: usize, renderer: Renderer) -> anyhow::Result<Self> {
        let sphere = |i: usize| Object {
            name: format!("Sphere {i}"),
            position: if i == 0 {
                vec3(0.0, 0.0, 0.0)
            } else {
                vec3((i % 100) as f32 - 50.0, -1.0, -((i / 100) as f32))
            },
            ..Object::new(Shape::Sphere { radius: 0.4, segments: 24 })
        };
        let scene = Scene {
            // Square on, so that no arrow of the handles covers their middle.
            camera: Camera { position: vec3(0.0, 0.0, 6.0), ..Camera::default() },
            objects: (0..count).map(sphere).collect(),
            lights: vec![Light::new(LightKind::Point)],
            views: vec![View { renderer, ..View::default() }],
            ..Scene::default()
        };
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("crowd.ron");
        file::save(&scene, &path, "")?;
        let mut session = Self {
            app: crate::editor::windowless(Some(folder.path().join("state")), Some(path)),
            context: Default::default(),
            _folder: folder,
        };
        for events in
            [vec![], vec![], vec![Event::PointerMoved(MIDDLE)], vec![button(true)], vec![button(false)], vec![]]
        {
            session.frame(events);
        }
        Ok(session)
    }

    fn frame(&mut self, events: Vec<Event>) {
        let input = RawInput {
            events,
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0))),
            ..Default::default()
        };
        let mut output = self.context.run_ui(input, |ui| crate::editor::frame(ui, &mut self.app));
        output.textures_delta.clear();
        self.context.tessellate(output.shapes, 1.0);
    }

    /// Frame number `step` of a drag of the selected sphere.
    fn drag(&mut self, step: usize) {
        self.frame(vec![Event::PointerMoved(MIDDLE + vec2(10.0 + step as f32, 0.0))]);
    }

    fn stage(&self) -> &Arc<Stage> {
        self.app.world().resource::<CurrentStage>()
    }
}

fn button(pressed: bool) -> Event {
    Event::PointerButton { pos: MIDDLE, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

/// Milliseconds for a frame of a drag, and for a frame with an undo or a redo.
fn drag_and_undo(count: usize) -> anyhow::Result<(f64, f64)> {
    let mut session = Session::new(count, Renderer::Gpu)?;
    let mesh = session.stage().instances[0].geometry.id();
    session.frame(vec![button(true)]);
    let drag = median_ms(61, |step| session.drag(step));
    anyhow::ensure!(
        session.app.world().resource::<DisplayedScene>().scene.objects[0].position.x > 0.1,
        "the drag moved nothing"
    );
    session.frame(vec![button(false)]);
    let undo = median_ms(21, |step| {
        let key = [Key::Z, Key::Y][step % 2];
        session.frame(vec![Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::COMMAND,
        }]);
    });
    let rebuilt = session.stage().instances.iter().filter(|instance| instance.geometry.id() != mesh).count();
    println!("{count} objects: a frame of a drag {drag:.2} ms, of an undo {undo:.2} ms; {rebuilt} meshes rebuilt");
    Ok((drag, undo))
}

/// At 60 frames a second, edits a scene while its pane is being traced, and counts the frames until each edit shows.
fn first_picture(count: usize, renderer: Renderer) -> anyhow::Result<()> {
    let mut session = Session::new(count, renderer)?;
    let (mut waits, mut longest) = (Vec::new(), Duration::ZERO);
    session.frame(vec![button(true)]);
    let mut paced = |session: &mut Session, step| {
        let start = Instant::now();
        session.drag(step);
        longest = longest.max(start.elapsed());
        std::thread::sleep(FRAME.saturating_sub(start.elapsed()));
    };
    for step in 0..21 {
        paced(&mut session, step);
        let stage = session.stage().clone();
        let shows_edit = |session: &Session| {
            session.app.world().resource::<PaneStates>()[0]
                .picture
                .as_ref()
                .is_some_and(|drawn| Arc::ptr_eq(&drawn.stage, &stage))
        };
        waits.push(
            (1..600)
                .find(|_| {
                    shows_edit(&session) || {
                        paced(&mut session, step);
                        shows_edit(&session)
                    }
                })
                .unwrap_or(600),
        );
        (0..6).for_each(|_| paced(&mut session, step));
    }
    waits.sort_unstable();
    println!(
        "{renderer:?}, {count} objects: an edit shows after {} frames, at worst {} (goal 3); the longest UI frame took {:.1} ms",
        waits[10],
        waits[20],
        1e3 * longest.as_secs_f64()
    );
    Ok(())
}

/// Prints the figures.
pub fn run() -> anyhow::Result<()> {
    let (few, many) = (drag_and_undo(1000)?, drag_and_undo(10_000)?);
    println!("10 times the objects: drag {:.1}x, undo {:.1}x (goal 10x)", many.0 / few.0, many.1 / few.1);
    for count in [100, 10_000] {
        first_picture(count, Renderer::Ray)?;
        first_picture(count, Renderer::Path)?;
    }
    Ok(())
}
