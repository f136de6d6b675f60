//! A step's own sliders, tick boxes and buttons.

use egui::{Button, Ui};

use crate::editor::state::Edits;
use crate::editor::widgets::form::{Scale, field};
use crate::scene::file::{Value, Values};
use crate::scene::{Control, Scene};

/// Draws `control` over the scene's `values`, and sends what the student changes.
pub fn show(ui: &mut Ui, control: &Control, values: &Values, edits: &mut Edits) {
    let label =
        if control.label.is_empty() { control.of.rsplit('/').next().unwrap_or_default() } else { &control.label };
    let spelling = match (values.get(&control.of), control.options(values)) {
        (Ok(_), Ok(options)) if !options.is_empty() => buttons(ui, label, &control.of, options, values),
        (Ok(found), _) => editor(ui, label, control, &found[0]),
        (Err(refusal), _) => {
            ui.colored_label(ui.visuals().warn_fg_color, format!("{label}: {}. Try Reset.", refusal.message));
            None
        }
    };
    let (Some(spelling), address) = (spelling, control.of.clone()) else { return };
    edits.change(&format!("Change {label}"), move |scene: &mut Scene, _| {
        if let Ok(changed) = Values::of(scene).with(&address, &spelling) {
            scene.clone_from(changed.scene());
        }
    });
}

/// A button for each of `options`. Returns the spelling of the one clicked.
fn buttons(ui: &mut Ui, label: &str, address: &str, options: Vec<(String, String)>, values: &Values) -> Option<String> {
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.label(label);
        ui.add_space((92.0 - ui.min_rect().width()).max(0.0));
        for (name, spelling) in options {
            let button = ui.add(Button::new(&name).selected(values.is(address, &spelling)));
            button
                .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("{label}: {name}")));
            clicked = clicked.take().or(button.clicked().then_some(spelling));
        }
    });
    clicked
}

/// The control that suits `value`. Returns the spelling of a new one.
fn editor(ui: &mut Ui, label: &str, control: &Control, value: &Value) -> Option<String> {
    let help = format!("Changes {}", control.of);
    let (row, (least, most), mut edited) = (field(label, &help), control.range, value.clone());
    let is_angle = ["azimuth", "elevation", "angle", "rotation"].iter().any(|word| control.of.contains(word));
    let scale = Scale {
        min: least,
        max: most.max(least),
        speed: (most - least) / 300.0,
        unit: if is_angle { "°" } else { "" },
    };
    match &mut edited {
        Value::Number(number) => row.slider(ui, number, scale.min..=scale.max, scale),
        Value::Whole(count) => row.count(ui, count, scale.max as u32, scale.min as u32..=scale.max as u32),
        Value::Flag(flag) => row.switch(ui, flag),
        Value::Color(color) => row.color(ui, color),
        Value::Vector(parts) => row.vector(ui, parts, Scale::ANY),
        Value::Other(text) => _ = row.row(ui, |ui| ui.add(egui::Label::new(&*text).truncate())),
    }
    (edited != *value).then(|| edited.spelt())
}
