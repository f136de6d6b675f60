//! Sentences with mathematics between dollar signs. They wrap as text does, so a fraction is set with a slash.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Color32, FontId, Label, Response, Ui};

use super::math::SCRIPT;
use super::term_colors::{role_color, vector_color};
use crate::scene::notation::{self, Math};

/// The distance between lines, in font sizes.
const LEADING: f32 = 1.36;

/// Adds `text`, wrapped.
pub fn prose(ui: &mut Ui, text: &str, size: f32, color: Color32) -> Response {
    let mut job = LayoutJob::default();
    let format =
        TextFormat { line_height: Some(LEADING * size), ..TextFormat::simple(FontId::proportional(size), color) };
    for (run, is_math) in notation::runs(text) {
        match is_math.then(|| notation::parse(run)) {
            Some(Ok(math)) => Inline { ui, format: format.clone(), size, is_colored: false }.append(&mut job, &math),
            _ => job.append(run, italic_correction(&job), format.clone()),
        }
    }
    ui.add(Label::new(job).wrap())
}

/// The room that the last letter of `job` leans into, if it is slanted.
fn italic_correction(job: &LayoutJob) -> f32 {
    job.sections.last().filter(|it| it.format.italics).map_or(0.0, |it| 0.18 * it.format.font_id.size)
}

#[derive(Clone)]
struct Inline<'a> {
    ui: &'a Ui,
    format: TextFormat,
    /// That of the sentence.
    size: f32,
    is_colored: bool,
}

impl Inline<'_> {
    /// No line breaks within a formula.
    fn text(&self, job: &mut LayoutJob, text: &str) {
        job.append(&text.replace(' ', "\u{a0}"), italic_correction(job), self.format.clone());
    }

    fn enclosed(&self, job: &mut LayoutJob, math: &Math) {
        let has_sum = matches!(math, Math::Row(parts) if parts.iter().any(|it| matches!(it, Math::Operator(_))));
        self.text(job, if has_sum { "(" } else { "" });
        self.append(job, math);
        self.text(job, if has_sum { ")" } else { "" });
    }

    /// A script's shorter line is aligned with the top or the bottom of the sentence's.
    fn script(&self, valign: Align) -> Self {
        let (font_id, line_height) = (FontId::proportional(SCRIPT * self.size), Some((LEADING - 0.46) * self.size));
        Self { format: TextFormat { font_id, line_height, valign, ..self.format.clone() }, is_colored: true, ..*self }
    }

    fn append(&self, job: &mut LayoutJob, math: &Math) {
        match math {
            Math::Variable(letter) => {
                let color = vector_color(self.ui, *letter).filter(|_| !self.is_colored).unwrap_or(self.format.color);
                let format = TextFormat { italics: true, color, ..self.format.clone() };
                job.append(&letter.to_string(), 0.0, format);
            }
            Math::Row(parts) => parts.iter().for_each(|part| self.append(job, part)),
            Math::Fraction(parts) => {
                self.enclosed(job, &parts[0]);
                self.text(job, "/");
                self.enclosed(job, &parts[1]);
            }
            Math::Scripts(parts) => {
                Self { is_colored: self.is_colored || !parts[1].is_empty(), ..self.clone() }.append(job, &parts[0]);
                self.script(Align::BOTTOM).append(job, &parts[1]);
                self.script(Align::TOP).append(job, &parts[2]);
            }
            Math::Root(inner) => {
                self.text(job, "√");
                self.enclosed(job, inner);
            }
            Math::Fenced(open, inner, close) => {
                self.text(job, &open.to_string());
                self.append(job, inner);
                self.text(job, &close.to_string());
            }
            Math::Colored(role, inner) => {
                let format = TextFormat { color: role_color(self.ui, *role), ..self.format.clone() };
                Self { format, is_colored: true, ..*self }.append(job, inner);
            }
            Math::Upright(text) => job.append(text, 0.0, self.format.clone()),
            _ => self.text(job, &math.plain()),
        }
    }
}
