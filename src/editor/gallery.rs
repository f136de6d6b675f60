//! The lessons and examples, with thumbnails.

use bevy::prelude::{App, Local, MessageWriter, Res, ResMut};
use egui::{RichText, Ui, vec2};

use super::state::{EditorAppExt, EditorSet, FileRequest, FloatingWindow, OpenWindows, Opening, RootUi};
use super::widgets::thumbnails::Thumbnails;
use crate::examples::{Example, LESSONS, SHOWCASE};
use crate::scene::{TermSet, View};
use crate::viewport::Waker;

const SIDE: u32 = 112;

/// Adds the window.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Windows, show);
}

/// Each example's title, description and picture.
struct Gallery {
    cards: Vec<(Example, String, String)>,
    thumbnails: Thumbnails,
}

impl Gallery {
    /// Reads the examples, and starts on their pictures.
    fn new(waker: &Waker, pixels_per_point: f32) -> Self {
        let loaded = LESSONS.iter().chain(SHOWCASE).filter_map(|example| Some((*example, example.load().ok()?.scene)));
        let (mut cards, mut scenes) = (Vec::new(), Vec::new());
        for (example, scene) in loaded {
            cards.push((example, scene.title.clone(), scene.description.clone()));
            // The first pane shows what a lesson is about, unless it leads up to a traced one.
            let mut panes = scene.panes();
            let pictured = panes.swap_remove(panes.iter().rposition(|view| view.renderer.traces()).unwrap_or(0));
            scenes.push((scene, View { terms: TermSet::default(), ..pictured }));
        }
        Self { cards, thumbnails: Thumbnails::new(waker, scenes, (SIDE as f32 * pixels_per_point) as u32) }
    }
}

fn show(
    ui: Res<RootUi>,
    waker: Res<Waker>,
    mut windows: ResMut<OpenWindows>,
    mut files: MessageWriter<FileRequest>,
    mut gallery: Local<Option<Gallery>>,
) {
    let contents = |ui: &mut Ui| {
        let scale = ui.pixels_per_point();
        cards(ui, gallery.get_or_insert_with(|| Gallery::new(&waker, scale)))
    };
    if let Some(example) = windows.show(&ui, FloatingWindow::Gallery, contents).flatten() {
        files.write(FileRequest::Open(Opening::Example(example)));
        windows.0.remove(&FloatingWindow::Gallery);
    }
}

/// Draws the cards, and returns the one clicked.
fn cards(ui: &mut Ui, gallery: &mut Gallery) -> Option<Example> {
    let mut chosen = None;
    let room = ui.ctx().content_rect().size();
    ui.set_width((room.x - 80.0).clamp(140.0, 7.0 * (SIDE as f32 + 18.0)));
    egui::ScrollArea::vertical().max_height(room.y - 150.0).min_scrolled_height(room.y - 150.0).show(ui, |ui| {
        for (heading, places) in
            [("Lessons, in the order of a course", 0..LESSONS.len()), ("Examples", LESSONS.len()..gallery.cards.len())]
        {
            ui.label(RichText::new(heading).strong());
            ui.horizontal_wrapped(|ui| {
                for (place, (example, title, description)) in
                    places.clone().zip(gallery.cards.iter().skip(places.start))
                {
                    let title = if place < LESSONS.len() { format!("{}. {title}", place + 1) } else { title.clone() };
                    if gallery
                        .thumbnails
                        .card(ui, place, &title, vec2(SIDE as f32, 34.0))
                        .on_hover_text(description)
                        .clicked()
                    {
                        chosen = Some(*example);
                    }
                }
            });
        }
    });
    chosen
}
