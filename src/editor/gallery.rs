//! The lessons and examples, with thumbnails.

use egui::{RichText, Ui, vec2};

use super::Editor;
use super::files::Opening;
use super::thumbnails::Thumbnails;
use crate::examples::{Example, LESSONS, SHOWCASE};
use crate::scene::{TermSet, View};
use crate::viewport::Waker;

const SIDE: u32 = 112;

/// Each example's title, description and picture.
pub struct Gallery {
    cards: Vec<(Example, String, String)>,
    thumbnails: Thumbnails,
}

impl Gallery {
    /// Reads the examples, and starts on their pictures.
    pub fn new(waker: &Waker, pixels_per_point: f32) -> Self {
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

/// Draws the cards. Returns whether one was chosen.
pub fn show(ui: &mut Ui, editor: &mut Editor) -> bool {
    let gallery = editor.gallery.get_or_insert_with(|| Gallery::new(&editor.waker, ui.pixels_per_point()));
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
    chosen.map(|example| editor.open(Opening::Example(example))).is_some()
}
