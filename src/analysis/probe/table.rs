//! The probes of several panes in one table: a row for each quantity, and a column for each pane.

use super::point::{LightTerms, LitPoint};
use super::text::{color, factor, named, spelt};
use super::{Probe, Purpose};
use crate::analysis::plot::csv_text;
use crate::optics::Value;
use crate::scene::Color;
use crate::scene::notation::Role;

/// A share smaller than this reads as 0, and gets no row unless it is one of the equation's own terms.
const LEAST: f32 = 5e-5;

/// One quantity in every pane.
#[derive(Clone, Debug, PartialEq)]
pub struct Row<T> {
    /// What it is called.
    pub name: String,
    /// The term that it is, if it is one.
    pub role: Option<Role>,
    /// Its value in each pane that has it.
    pub cells: Vec<Option<T>>,
}

/// The quantities of the surface, or of one light.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// Its heading.
    pub title: String,
    /// The light's place in the scene's list.
    pub light: Option<usize>,
    /// Its rows, as they are printed.
    pub rows: Vec<Row<String>>,
}

/// One pixel in every pane.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    /// What each term and light adds. In each column, these sum to the pixel's colour.
    pub shares: Vec<Row<Color>>,
    /// What they were worked out from, at each pane's main point.
    pub sections: Vec<Section>,
}

/// What adds to a pixel, in the order of the rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Emissive,
    Ambient,
    /// A light's index, and whether this is its specular term.
    Light(usize, bool),
    Environment,
    Reflected,
    Refracted,
    /// What no term accounts for, by its name.
    Rest(&'static str),
}

impl Table {
    /// The table of `probes`, which are of one scene.
    pub fn new(probes: &[Probe]) -> Self {
        let lights = || probes.iter().flat_map(|probe| &probe.points).flat_map(|point| &point.lights);
        let names: std::collections::BTreeMap<_, _> =
            lights().map(|light| (light.index, named(&light.name, "Light", light.index))).collect();
        let mut shares = std::collections::BTreeMap::new();
        for (column, probe) in probes.iter().enumerate() {
            for (source, adds) in probe.shares() {
                let cells = shares.entry(source).or_insert_with(|| vec![None; probes.len()]);
                *cells[column].get_or_insert(Color::ZERO) += adds;
            }
        }
        let row = |(source, cells)| {
            let of =
                |term: &str, light| if names.len() > 1 { format!("{term}, {}", names[&light]) } else { term.into() };
            let (name, role) = match source {
                Source::Emissive => ("Emissive".to_owned(), Some(Role::Emissive)),
                Source::Ambient => ("Ambient".to_owned(), Some(Role::Ambient)),
                Source::Light(light, false) => (of("Diffuse", light), Some(Role::Diffuse)),
                Source::Light(light, true) => (of("Specular", light), Some(Role::Specular)),
                Source::Environment => ("Environment".to_owned(), Some(Role::Environment)),
                Source::Reflected => ("Reflected ray".to_owned(), None),
                Source::Refracted => ("Refracted ray".to_owned(), None),
                Source::Rest(name) => (name.to_owned(), None),
            };
            Row { name, role, cells }
        };
        let points: Vec<_> = probes.iter().map(|probe| Some(probe.main_point()?.1)).collect();
        let section = |title: &str, light: Option<usize>| {
            let column = |point: &LitPoint| match light {
                None => Some(of_surface(point)),
                Some(index) => point.lights.iter().find(|light| light.index == index).map(of_light),
            };
            let rows = merged(points.iter().map(|point| point.and_then(column).unwrap_or_default()).collect());
            Section { title: title.to_owned(), light, rows }
        };
        let sections = names.iter().map(|(&index, name)| section(name, Some(index)));
        let sections = sections.chain([section("Surface", None)]).filter(|it| !it.rows.is_empty()).collect();
        Self { shares: shares.into_iter().map(row).collect(), sections }
    }

    /// The shares in full precision, with three columns for each of the panes called `names`.
    pub fn to_csv(&self, names: &[String]) -> String {
        let headings = names
            .iter()
            .flat_map(|name| ["red", "green", "blue"].map(|it| format!(",{}", csv_text(&format!("{name}: {it}")))));
        let mut text = csv_text("Term") + &headings.collect::<String>() + "\r\n";
        for row in &self.shares {
            let cells = row.cells.iter().flat_map(|cell| cell.unwrap_or_default().to_array());
            text += &format!("{}{}\r\n", csv_text(&row.name), cells.map(|it| format!(",{it:?}")).collect::<String>());
        }
        text
    }
}

impl Probe {
    /// The parts of [`Self::color`]. A source may come more than once.
    fn shares(&self) -> Vec<(Source, Color)> {
        let mut shares = Vec::new();
        let Some(hit) = &self.hit else { return vec![(Source::Rest("Background"), self.color)] };
        if self.points.iter().any(|point| !point.is_sum) {
            return vec![(Source::Rest("Pictured quantity"), self.color)];
        }
        for point in &self.points {
            let weight = point.weight * hit.opacity * self.rays.first().map_or(Color::ONE, |ray| ray.transmittance);
            let lobes = |light: &LightTerms| {
                [(Source::Light(light.index, false), light.diffuse), (Source::Light(light.index, true), light.specular)]
            };
            let terms = [(Source::Emissive, point.emissive), (Source::Ambient, point.ambient)].into_iter();
            let sky = point.environment.map(|terms| (Source::Environment, terms.diffuse + terms.specular));
            let terms = terms.chain(point.lights.iter().flat_map(lobes)).chain(sky);
            shares.extend(terms.map(|(source, adds)| (source, weight * adds)));
        }
        for ray in &self.rays {
            let first = std::iter::successors(Some(ray), |ray| Some(&self.rays[ray.parent?])).find(|it| it.depth == 1);
            match first.map(|ray| ray.kind) {
                Some(Purpose::Reflected) => shares.push((Source::Reflected, ray.adds)),
                Some(Purpose::Refracted) => shares.push((Source::Refracted, ray.adds)),
                _ => {}
            }
        }
        let sum: Color = shares.iter().map(|share| share.1).sum();
        match self.center_color {
            Some(center) => shares.extend([
                (Source::Rest("Behind it"), center - sum),
                (Source::Rest("Other samples"), self.color - center),
            ]),
            None => shares.push((Source::Rest("Bounces, shadows"), self.color - sum)),
        }
        let is_optional = |source| matches!(source, Source::Emissive | Source::Rest(_));
        shares.retain(|&(source, adds)| !is_optional(source) || adds.abs().max_element() >= LEAST);
        shares
    }
}

type Column = Vec<(String, String)>;

/// Sets columns side by side. A name that only some have goes after the one that it follows there.
fn merged(columns: Vec<Column>) -> Vec<Row<String>> {
    let (mut rows, count) = (Vec::<Row<String>>::new(), columns.len());
    for (place, column) in columns.into_iter().enumerate() {
        let mut next = 0;
        for (name, value) in column {
            let at = rows.iter().position(|row| row.name == name && row.cells[place].is_none()).unwrap_or_else(|| {
                rows.insert(next, Row { name, role: None, cells: vec![None; count] });
                next
            });
            (rows[at].cells[place], next) = (Some(value), at + 1);
        }
    }
    rows
}

fn entry(name: &str, value: Value) -> (String, String) {
    (name.to_owned(), spelt(&value))
}

fn of_surface(point: &LitPoint) -> Column {
    let mut column = vec![
        entry("Position", Value::Vector(point.position)),
        entry("N", Value::Vector(point.n)),
        entry("V", Value::Vector(point.v)),
        entry("N·V", Value::Number(point.n_dot_v)),
    ];
    if let Some(terms) = point.environment {
        column.push(("Environment, diffuse".to_owned(), color(terms.diffuse)));
        column.push(("Environment, specular".to_owned(), color(terms.specular)));
    }
    column
}

fn of_light(light: &LightTerms) -> Column {
    let mut column = vec![entry("L", Value::Vector(light.l)), entry("N·L", Value::Number(light.n_dot_l))];
    if light.n_dot_l <= 0.0 {
        return column;
    }
    column.extend(light.explanation.terms.iter().map(|term| {
        let note = if term.note.is_empty() { String::new() } else { format!(" ({})", term.note) };
        (term.symbol.clone(), spelt(&term.value) + &note)
    }));
    column.extend(light.distance.map(|distance| entry("Distance", Value::Number(distance))));
    column.push(("Fall-off".to_owned(), factor(light.falloff)));
    column.push(entry("Not in shadow", Value::Number(light.visibility)));
    column.push(entry("I", Value::Color(light.intensity)));
    column
}
