//! The panel that leads through a lesson, one step at a time.

use bevy::prelude::{App, MessageWriter, Res, ResMut};
use egui::{Align2, Button, FontId, Frame, Label, Panel, RichText, ScrollArea, Sense, Sides, Ui, vec2};
use egui_phosphor::regular as icon;

use super::controls;
use super::progress::{Progress, Record};
use super::session::{Move, OpenLesson, Session};
use crate::editor::state::{
    Command, Document, EditorAppExt, EditorSet, Edits, FileRequest, FloatingWindow, NotesOpen, Opening, RootUi,
};
use crate::editor::widgets::math::typeset;
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::prose::prose;
use crate::editor::widgets::theme::icon_button;
use crate::examples::{COURSE, place_in_course};
use crate::scene::{LessonStep, Scene, notation};

/// The size of a step's text in a low window; a taller one has room for more.
const TEXT: f32 = 13.5;

/// Adds the panel.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Lesson, show);
}

/// What a button of the panel asks for.
#[derive(Clone, Copy)]
enum Action {
    Go(Move),
    /// Opens the lesson at this place in the course.
    Open(usize),
    Send(Command),
}

fn show(
    mut ui: ResMut<RootUi>,
    (document, shown): (Res<Document>, Res<NotesOpen>),
    (mut session, mut progress): (ResMut<Session>, ResMut<Progress>),
    mut edits: Edits,
    (mut commands, mut files): (MessageWriter<Command>, MessageWriter<FileRequest>),
) {
    let Some(open) = session.open.as_ref().filter(|_| shown.0) else { return };
    let scene = document.scene();
    let (in_course, record) = (place_in_course(scene), progress.of(scene));
    let size = if ui.available_height() > 640.0 { TEXT + 1.0 } else { TEXT };
    let widest = (0.5 * ui.available_width()).max(260.0);
    let (mut action, mut has_read) = (None, false);
    let frame = Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(12, 6));
    Panel::left("lesson").frame(frame).resizable(true).default_size(336.0).size_range(260.0..=widest).show(
        &mut ui,
        |ui| {
            ui.take_available_space();
            // What is in the panel never widens it.
            let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(ui.max_rect()));
            let top = heading(ui, scene, in_course);
            let bottom =
                Panel::bottom("lesson steps").frame(Frame::NONE).show(ui, |ui| footer(ui, open, in_course, &record));
            (action, has_read) = (top.or(bottom.inner.0), bottom.inner.1);
            let page = ScrollArea::vertical().id_salt((&scene.title, open.place)).auto_shrink(false);
            page.show(ui, |ui| body(ui, scene, open, size, &mut edits));
        },
    );
    if has_read {
        progress.update(scene, |record| _ = record.done.insert(open.place));
    }
    match action {
        Some(Action::Go(to)) => session.request = Some(to),
        Some(Action::Open(place)) => _ = files.write(FileRequest::Open(Opening::Example(COURSE[place].example))),
        Some(Action::Send(command)) => _ = commands.write(command),
        None => {}
    }
}

/// The chapter, the ways out of the lesson, and its title.
fn heading(ui: &mut Ui, scene: &Scene, in_course: Option<usize>) -> Option<Action> {
    let chapter = match (crate::examples::chapter(scene), in_course) {
        ("", _) => "Lessons".to_owned(),
        (name, Some(place)) => format!("{} {name}", COURSE[place].number.0),
        (name, None) => name.to_owned(),
    };
    let contents = |ui: &mut Ui| {
        let text = RichText::new(format!("{} {chapter}", icon::LIST)).color(palette(ui).weak);
        ui.add(Button::new(text).frame(false).truncate()).on_hover_text("All chapters and lessons").clicked()
    };
    let buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let mut action =
            icon_button(ui, icon::X, "Hide the lesson", false).clicked().then_some(Action::Send(Command::Notes));
        for (symbol, label, offset) in
            [(icon::CARET_RIGHT, "Next lesson", 1), (icon::CARET_LEFT, "Previous lesson", -1)]
        {
            let Some(place) = in_course else { break };
            let other = place.checked_add_signed(offset).filter(|&other| other < COURSE.len());
            let button = ui.add_enabled_ui(other.is_some(), |ui| icon_button(ui, symbol, label, false)).inner;
            action = action.or(other.filter(|_| button.clicked()).map(Action::Open));
        }
        let reset = ui.add(Button::selectable(false, "Reset"));
        let reset = reset.on_hover_text("Start again, with the scene as it was and no step done");
        action.or(reset.clicked().then_some(Action::Go(Move::Reset)))
    };
    let (lists, action) = Sides::new().shrink_left().show(ui, contents, buttons);
    let title = in_course.map_or_else(|| scene.title.clone(), |place| COURSE[place].heading());
    ui.add(Label::new(RichText::new(title).size(18.0).strong()).wrap());
    ui.add_space(2.0);
    action.or(lists.then_some(Action::Send(Command::Show(FloatingWindow::Gallery))))
}

fn body(ui: &mut Ui, scene: &Scene, open: &OpenLesson, size: f32, edits: &mut Edits) {
    ui.spacing_mut().item_spacing.y = 6.0;
    if open.place == 0 && !scene.description.is_empty() {
        prose(ui, &scene.description, size, palette(ui).text);
    }
    let own = open.step().map(|step| &step.equation).filter(|source| !source.is_empty());
    equation(ui, own.unwrap_or(&open.lesson.equation), &open.lesson.symbols, size);
    let Some(step) = open.step() else { return };
    let (symbol, word, color) = match (step.goal.is_empty(), open.is_met) {
        (true, _) => (icon::EYE, "Look", palette(ui).weak),
        (_, false) => (icon::HAND_POINTING, "Try", palette(ui).warning),
        (_, true) => (icon::CHECK_CIRCLE, "Done", palette(ui).success),
    };
    let count = open.lesson.steps.len();
    ui.label(RichText::new(format!("{symbol} {word} · step {} of {count}", open.place + 1)).color(color));
    prose(ui, &step.text, size, palette(ui).strong);
    for (index, control) in step.controls.iter().enumerate() {
        ui.push_id(index, |ui| controls::show(ui, control, &open.now, edits));
    }
    outcome(ui, step, open.is_met, size);
}

/// The equation on a card, over the meanings of those of `symbols` that it uses.
fn equation(ui: &mut Ui, source: &str, symbols: &[(String, String)], size: f32) {
    if source.is_empty() {
        return;
    }
    Frame::NONE.fill(palette(ui).field).corner_radius(5).inner_margin(8).show(ui, |ui| {
        ui.take_available_width();
        let Ok(math) = notation::parse(source) else { return drop(ui.monospace(source)) };
        let set = typeset(ui, &math, size + 2.5, ui.available_width());
        let name = |symbol: &str| notation::parse(symbol).map_or(symbol.to_owned(), |math| math.plain());
        // What is no one symbol of any formula, such as a cosine, is listed if its text is in this one.
        let is_used = |name: String| set.has_symbol(&name) || (name.len() > 3 && math.plain().contains(&name));
        let used: Vec<_> = symbols.iter().filter(|(symbol, _)| is_used(name(symbol))).collect();
        let (response, hovered) = set.show(ui, &math.plain());
        let meaning = hovered.and_then(|hovered| {
            let own = symbols.iter().find(|(symbol, _)| name(symbol) == hovered).map(|(_, meaning)| meaning.as_str());
            own.or(notation::meaning(&hovered))
        });
        if let Some(meaning) = meaning {
            response.on_hover_ui_at_pointer(|ui| _ = prose(ui, meaning, size, palette(ui).text));
        }
        if !used.is_empty() {
            let entries: Vec<_> = used.iter().map(|(symbol, meaning)| format!("${symbol}$:\u{a0}{meaning}")).collect();
            prose(ui, &entries.join(";  "), size - 1.5, palette(ui).weak);
        }
    });
}

/// What the step says once it is done. It scrolls into view, but not from under a slider that is being dragged.
fn outcome(ui: &mut Ui, step: &LessonStep, is_met: bool, size: f32) {
    let id = ui.id().with("revealed");
    if step.then.is_empty() || !(is_met || step.goal.is_empty()) {
        return ui.data_mut(|data| data.remove::<bool>(id));
    }
    let margin = egui::Margin { left: 10, ..Default::default() };
    let shown = Frame::NONE.inner_margin(margin).show(ui, |ui| prose(ui, &step.then, size, palette(ui).text)).response;
    ui.painter().rect_filled(shown.rect.with_max_x(shown.rect.left() + 3.0), 1.5, palette(ui).success);
    if is_met && !ui.input(|input| input.pointer.any_down()) && ui.data(|data| data.get_temp::<bool>(id)).is_none() {
        ui.data_mut(|data| data.insert_temp(id, true));
        shown.scroll_to_me(None);
    }
}

/// A button for each step, and the way on. Also says whether a step that is only to be read has been.
fn footer(ui: &mut Ui, open: &OpenLesson, in_course: Option<usize>, record: &Record) -> (Option<Action>, bool) {
    let (count, is_reading) = (open.lesson.steps.len(), open.step().is_some_and(|step| step.goal.is_empty()));
    let (label, onward) = match in_course.filter(|place| place + 1 < COURSE.len()) {
        _ if open.place + 1 < count => ("Next step", Action::Go(Move::To(open.place + 1))),
        Some(place) => ("Next lesson", Action::Open(place + 1)),
        None => ("Finish", Action::Send(Command::Show(FloatingWindow::Gallery))),
    };
    ui.add_space(6.0);
    let pips = |ui: &mut Ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let mut one = |place| pip(ui, place, place == open.place, record.done.contains(&place)).then_some(place);
            (0..count).filter_map(&mut one).last()
        })
        .inner
    };
    let next = |ui: &mut Ui| {
        let button = Button::new(label).right_text(icon::ARROW_RIGHT).min_size(vec2(0.0, 26.0));
        let button = ui.add(button.selected(open.is_met || is_reading));
        button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, label));
        button.clicked()
    };
    let (chosen, goes_on) = Sides::new().shrink_left().height(26.0).show(ui, pips, next);
    (chosen.map(|place| Action::Go(Move::To(place))).or(goes_on.then_some(onward)), goes_on && is_reading)
}

/// The round button of the step at `place`. Returns whether it was clicked.
fn pip(ui: &mut Ui, place: usize, is_shown: bool, is_done: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(26.0, 26.0), Sense::click());
    let label = format!("Step {}{}", place + 1, if is_done { ", done" } else { "" });
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &label));
    let (colors, look) = (palette(ui), ui.style().interact(&response));
    let (fill, ink) = if is_done { (colors.success, colors.panel) } else { (look.weak_bg_fill, look.text_color()) };
    ui.painter().circle_filled(rect.center(), 10.0, fill);
    if is_shown || response.has_focus() {
        ui.painter().circle_stroke(rect.center(), 11.5, (1.5, colors.strong));
    }
    let text = if is_done { icon::CHECK.to_owned() } else { (place + 1).to_string() };
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, FontId::proportional(12.5), ink);
    response.on_hover_text(label).clicked()
}
