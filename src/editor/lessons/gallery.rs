//! The lessons by chapter and the examples, with thumbnails.

use bevy::prelude::{App, Local, MessageWriter, Res, ResMut};
use egui::{Align2, Color32, FontId, Rect, RichText, Ui, vec2};
use egui_phosphor::regular as icon;

use super::progress::Progress;
use crate::editor::state::{EditorAppExt, EditorSet, FileRequest, FloatingWindow, OpenWindows, Opening, RootUi};
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::prose::prose;
use crate::editor::widgets::thumbnails::Thumbnails;
use crate::examples::{COURSE, Example, SHOWCASE, chapter};
use crate::scene::{Scene, TermSet, View};
use crate::viewport::Waker;

const SIDE: f32 = 120.0;

/// Adds the window.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Windows, show);
}

struct Card {
    example: Example,
    scene: Scene,
    title: String,
    heading: String,
}

struct Gallery {
    cards: Vec<Card>,
    thumbnails: Thumbnails,
}

impl Gallery {
    /// Reads the examples, and starts on their pictures.
    fn new(waker: &Waker, pixels_per_point: f32) -> Self {
        let lessons = COURSE.iter().map(|entry| Card {
            example: entry.example,
            scene: entry.scene.clone(),
            title: entry.heading(),
            heading: format!("{} {}", entry.number.0, chapter(&entry.scene)),
        });
        let examples = SHOWCASE.iter().filter_map(|&example| {
            let scene = example.load().ok()?.scene;
            Some(Card { example, title: scene.title.clone(), scene, heading: "Examples".to_owned() })
        });
        let cards: Vec<_> = lessons.chain(examples).collect();
        let pictured = |Card { scene, .. }: &Card| {
            // The first pane shows what a lesson is about, unless it leads up to a traced one.
            let mut panes = scene.panes();
            let view = panes.swap_remove(panes.iter().rposition(|view| view.renderer.traces()).unwrap_or(0));
            (scene.clone(), View { terms: TermSet::default(), ..view })
        };
        let thumbnails = Thumbnails::new(waker, cards.iter().map(pictured).collect(), (SIDE * pixels_per_point) as u32);
        Self { cards, thumbnails }
    }
}

fn show(
    ui: Res<RootUi>,
    (waker, progress): (Res<Waker>, Res<Progress>),
    mut windows: ResMut<OpenWindows>,
    mut files: MessageWriter<FileRequest>,
    mut gallery: Local<Option<Gallery>>,
) {
    let contents = |ui: &mut Ui| {
        let scale = ui.pixels_per_point();
        chapters(ui, gallery.get_or_insert_with(|| Gallery::new(&waker, scale)), &progress)
    };
    if let Some(example) = windows.show(&ui, FloatingWindow::Gallery, contents).flatten() {
        files.write(FileRequest::Open(Opening::Example(example)));
        windows.0.remove(&FloatingWindow::Gallery);
    }
}

/// Draws the cards, and returns the one clicked.
fn chapters(ui: &mut Ui, gallery: &mut Gallery, progress: &Progress) -> Option<Example> {
    let (mut chosen, mut places) = (None, 0..);
    let room = ui.ctx().content_rect().size();
    ui.set_width((room.x - 80.0).clamp(140.0, 6.0 * (SIDE + 18.0)));
    let is_finished = |card: &&Card| matches!(progress.count(&card.scene), (done, steps) if done == steps);
    egui::ScrollArea::vertical().max_height(room.y - 120.0).min_scrolled_height(room.y - 120.0).show(ui, |ui| {
        for cards in gallery.cards.chunk_by(|a, b| a.heading == b.heading) {
            ui.horizontal(|ui| {
                ui.label(RichText::new(&cards[0].heading).size(15.0).strong());
                if cards[0].scene.lesson.is_some() {
                    ui.weak(format!("{} of {} done", cards.iter().filter(is_finished).count(), cards.len()));
                }
            });
            ui.horizontal_wrapped(|ui| {
                for (card, place) in cards.iter().zip(&mut places) {
                    let response = gallery.thumbnails.card(ui, place, &card.title, vec2(SIDE, 34.0));
                    badge(ui, response.rect, progress.count(&card.scene));
                    let explain = |ui: &mut Ui| _ = prose(ui, &card.scene.description, 13.0, palette(ui).text);
                    chosen = chosen.or(response.on_hover_ui(explain).clicked().then_some(card.example));
                }
            });
        }
    });
    chosen
}

/// Shows, in the corner of a `card`, how far a lesson that has been begun has got.
fn badge(ui: &Ui, card: Rect, (done, steps): (usize, usize)) {
    let (text, fill, ink) = match done {
        0 => return,
        _ if done == steps => (icon::CHECK.to_owned(), palette(ui).success, palette(ui).panel),
        _ => (format!("{done}/{steps}"), Color32::from_black_alpha(220), Color32::WHITE),
    };
    let galley = ui.painter().layout_no_wrap(text, FontId::proportional(13.0), ink);
    let rect = Align2::RIGHT_TOP.anchor_size(card.right_top() + vec2(-14.0, 11.0), galley.size());
    ui.painter().rect_filled(rect.expand2(vec2(5.0, 2.0)), 9.0, fill);
    ui.painter().galley(rect.min, galley, ink);
}
