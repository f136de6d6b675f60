//! The list of lighting models, and the rows of a model's own parameters.

use std::collections::{BTreeMap, BTreeSet};

use egui::Ui;

use super::form::{Scale, field};
use crate::brdf::{Parameter, ParameterKind};
use crate::scene::{Choice, Lighting, ParameterValue, Scene};

/// Every model that can be chosen in `scene`: the built-in ones, the library's, and then its own.
pub fn lightings(scene: &Scene) -> impl Iterator<Item = (Lighting, String, &'static str)> + use<> {
    let held = scene.code.keys().map(|path| Lighting::file(path));
    let own: BTreeSet<_> = scene.lightings().chain(held).collect();
    let own = own.into_iter().filter(|own| Lighting::named().all(|named| named != *own));
    Lighting::named().chain(own).map(|it| (it, it.label().to_owned(), it.help()))
}

/// A row for each of `declared`, the first of each name. Only a value that the user changes is put into `values`.
pub fn parameter_rows<'a>(
    ui: &mut Ui,
    declared: impl IntoIterator<Item = &'a Parameter>,
    values: &mut BTreeMap<String, ParameterValue>,
) {
    let mut shown = BTreeSet::new();
    for parameter in declared.into_iter().filter(|it| shown.insert(&it.name)) {
        let Parameter { name, kind, default, range } = parameter;
        let given = values.get(name).and_then(|value| parameter.encode(*value));
        let before = given.or(parameter.encode(*default)).unwrap_or_default().truncate();
        let (mut now, help) = (before, format!("{name}: a parameter of the lighting model, for this material."));
        let (row, scale) = (field(name, &help), Scale { speed: (range.end() - range.start()) / 250.0, ..Scale::ANY });
        let value = match kind {
            ParameterKind::Float | ParameterKind::Int => {
                row.slider(ui, &mut now.x, range.clone(), scale);
                ParameterValue::Number(if *kind == ParameterKind::Int { now.x.round() } else { now.x })
            }
            ParameterKind::Bool => {
                let mut is_on = now.x != 0.0;
                row.switch(ui, &mut is_on);
                now.x = is_on.into();
                ParameterValue::Bool(is_on)
            }
            // A default that no colour could be is a direction or the like.
            ParameterKind::Triple if parameter.encode(*default).is_some_and(|it| it.min_element() < 0.0) => {
                row.vector(ui, now.as_mut(), scale);
                ParameterValue::Triple(now)
            }
            ParameterKind::Triple => {
                row.color(ui, &mut now);
                ParameterValue::Triple(now)
            }
        };
        if now != before {
            values.insert(name.clone(), value);
        }
    }
}
