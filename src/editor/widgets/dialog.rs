//! Modal questions. One key press, one held key or one double click answers one dialog at most.

use egui::{Context, Event, Id, Key, Modal, RichText, Ui};

/// Drops the presses of Enter, Escape and Space that are not meant for the dialog `id`: the repeats of a held key, and
/// any press in the frame that the dialog opens, since that press is what opened it. Call it before drawing the dialog.
pub fn drop_stale_keys(context: &Context, id: Id) {
    let (frame, id) = (context.cumulative_frame_nr(), id.with("last shown"));
    let was_open = context.data(|data| data.get_temp::<u64>(id)).is_some_and(|last| last + 1 >= frame);
    context.data_mut(|data| data.insert_temp(id, frame));
    let is_stale = |event: &Event| match *event {
        Event::Key { key: Key::Enter | Key::Escape | Key::Space, pressed: true, repeat, .. } => repeat || !was_open,
        _ => false,
    };
    context.input_mut(|input| input.events.retain(|event| !is_stale(event)));
}

/// A dialog with a button for each of `answers`; returns the one chosen. Enter chooses the first, and Escape the last.
pub fn dialog<A: Clone>(ui: &Ui, title: &str, body: impl FnOnce(&mut Ui), answers: &[(&str, A)]) -> Option<A> {
    let id = Id::new(title);
    drop_stale_keys(ui.ctx(), id);
    let modal = Modal::new(id).frame(egui::Frame::popup(ui.style()).inner_margin(14.0)).show(ui.ctx(), |ui| {
        ui.set_max_width(420.0);
        ui.heading(RichText::new(title).strong());
        ui.add_space(6.0);
        body(ui);
        ui.add_space(12.0);
        let is_clicked = |ui: &mut Ui, index: usize| {
            let button = ui.add(egui::Button::new(answers[index].0).selected(index == 0).min_size([80.0, 26.0].into()));
            // The first click of several may have answered another dialog in the same place.
            button.clicked() && !button.double_clicked() && !button.triple_clicked()
        };
        ui.horizontal(|ui| {
            (0..answers.len()).fold(None, |chosen, index| is_clicked(ui, index).then_some(index).or(chosen))
        })
        .inner
    });
    let [enter, escape] =
        [Key::Enter, Key::Escape].map(|key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key)));
    let index = modal.inner.or(enter.then_some(0)).or(escape.then_some(answers.len() - 1))?;
    ui.request_repaint();
    Some(answers[index].1.clone())
}
