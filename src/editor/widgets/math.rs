//! Sets formulas: boxes on a baseline, after Knuth, "The TeXbook", 1984, appendix G, with far fewer rules.
//!
//! Tall brackets and root signs are drawn as lines, since no built-in font has them at every height.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Galley, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, pos2, vec2};

use super::term_colors::{role_color, vector_color};
use crate::scene::notation::Math;

/// The size of scripts, relative to their base.
pub const SCRIPT: f32 = 0.72;
/// The height of a fraction's bar above the baseline, in font sizes.
const AXIS: f32 = 0.3;

enum Mark {
    Text(Pos2, Arc<Galley>),
    Line(Vec<Pos2>, Stroke),
    /// The place of a symbol, with its plain name.
    Symbol(Rect, String),
}

/// A formula that has been set. Its origin is the left end of its baseline.
#[derive(Default)]
pub struct Typeset {
    width: f32,
    ascent: f32,
    descent: f32,
    marks: Vec<Mark>,
}

impl Typeset {
    /// Adds `other`, with its origin at `at`.
    fn place(&mut self, other: Self, at: Vec2) {
        self.width = self.width.max(at.x + other.width);
        self.ascent = self.ascent.max(other.ascent - at.y);
        self.descent = self.descent.max(other.descent + at.y);
        self.marks.extend(other.marks.into_iter().map(|mark| match mark {
            Mark::Text(position, galley) => Mark::Text(position + at, galley),
            Mark::Line(points, stroke) => Mark::Line(points.into_iter().map(|point| point + at).collect(), stroke),
            Mark::Symbol(rect, name) => Mark::Symbol(rect.translate(at), name),
        }));
    }

    fn append(&mut self, other: Self) {
        self.place(other, vec2(self.width, 0.0));
    }

    fn padded(self, gap: f32) -> Self {
        let mut padded = Self::default();
        padded.place(self, vec2(gap, 0.0));
        padded.width += gap;
        padded
    }

    /// Makes all of it one symbol.
    fn named(mut self, name: String) -> Self {
        self.marks.retain(|mark| !matches!(mark, Mark::Symbol(..)));
        let rect = Rect::from_min_max(pos2(0.0, -self.ascent), pos2(self.width, self.descent));
        self.marks.push(Mark::Symbol(rect, name));
        self
    }

    /// Whether one of its symbols has the plain name `wanted`.
    pub fn has_symbol(&self, wanted: &str) -> bool {
        self.marks.iter().any(|mark| matches!(mark, Mark::Symbol(_, name) if name == wanted))
    }

    /// The room that it takes.
    pub fn size(&self) -> Vec2 {
        vec2(self.width, self.ascent + self.descent)
    }

    /// Adds it to `ui`, as a label that reads `plain`. Also returns the symbol under the pointer, which is marked.
    pub fn show(self, ui: &mut Ui, plain: &str) -> (Response, Option<String>) {
        let (rect, response) = ui.allocate_exact_size(self.size(), Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, plain));
        let origin = rect.min.to_vec2() + vec2(0.0, self.ascent);
        let hovered = self.marks.iter().find_map(|mark| {
            let Mark::Symbol(rect, name) = mark else { return None };
            let rect = rect.translate(origin).expand(1.5);
            rect.contains(response.hover_pos()?).then(|| (rect, name.clone()))
        });
        hovered
            .iter()
            .for_each(|(rect, _)| _ = ui.painter().rect_filled(*rect, 3.0, ui.visuals().widgets.hovered.bg_fill));
        for mark in self.marks {
            match mark {
                Mark::Text(position, galley) => ui.painter().galley(position + origin, galley, Color32::PLACEHOLDER),
                Mark::Line(points, stroke) => {
                    _ = ui.painter().line(points.iter().map(|&it| it + origin).collect(), stroke)
                }
                Mark::Symbol(..) => {}
            }
        }
        (response, hovered.map(|(_, name)| name))
    }
}

/// Sets `math` at `size`, in lines that break before `+`, `−` or `=`; and smaller, if it is still wider than `width`.
pub fn typeset(ui: &Ui, math: &Math, size: f32, width: f32) -> Typeset {
    let at = |size| Setter { ui, size, color: None, is_tight: false }.lines(math, width);
    let sizes = [1.0, 0.92, 0.84, 0.76, 0.68].into_iter();
    sizes.map(|share| at(share * size)).find(|set| set.width <= width).unwrap_or_else(|| at(0.6 * size))
}

#[derive(Clone, Copy)]
struct Setter<'a> {
    ui: &'a Ui,
    size: f32,
    color: Option<Color32>,
    /// Whether operators get no room around them, as in scripts.
    is_tight: bool,
}

impl Setter<'_> {
    fn ink(&self) -> Color32 {
        self.color.unwrap_or(self.ui.visuals().strong_text_color())
    }

    fn line(&self, points: impl IntoIterator<Item = Pos2>) -> Mark {
        Mark::Line(points.into_iter().collect(), Stroke::new((0.06 * self.size).max(0.9), self.ink()))
    }

    fn text(&self, text: impl ToString, italics: bool) -> Typeset {
        let format = TextFormat { italics, ..TextFormat::simple(FontId::proportional(self.size), self.ink()) };
        let galley = self.ui.painter().layout_job(LayoutJob::single_section(text.to_string(), format));
        // A glyph from a fallback font has a baseline of its own.
        let baseline = galley.rows.first().and_then(|row| row.glyphs.first()).map_or(0.0, |glyph| glyph.pos.y);
        let width = galley.size().x + if italics { 0.06 * self.size } else { 0.0 };
        let marks = vec![Mark::Text(pos2(0.0, -baseline), galley)];
        Typeset { width, ascent: 0.78 * self.size, descent: 0.22 * self.size, marks }
    }

    fn lines(&self, math: &Math, width: f32) -> Typeset {
        let parts = if let Math::Row(parts) = math { &parts[..] } else { std::slice::from_ref(math) };
        let mut lines = Vec::new();
        for written in parts.split(|part| *part == Math::NewLine) {
            let (mut line, mut depth) = (Typeset::default(), 0);
            // Within brackets, a sign is no place to break.
            let is_joined = |before: &Math, after: &Math| {
                if let Math::Upright(text) = before {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                }
                depth > 0 || !matches!(after, Math::Operator('+' | '−' | '=' | '≈'))
            };
            for (index, chunk) in written.chunk_by(is_joined).enumerate() {
                let chunk = self.row(chunk, index == 0);
                if line.width + chunk.width > width && line.width > 3.0 * self.size {
                    lines.push(std::mem::replace(&mut line, Typeset { width: 0.6 * self.size, ..Default::default() }));
                }
                line.append(chunk);
            }
            lines.push(line);
        }
        let mut lines = lines.into_iter();
        let mut page = lines.next().unwrap_or_default();
        for line in lines {
            let baseline = page.descent + 0.45 * self.size + line.ascent;
            page.place(line, vec2(0.0, baseline));
        }
        page
    }

    /// A sign at the start of a row is that of what follows, and so stands close to it.
    fn row(&self, parts: &[Math], is_start: bool) -> Typeset {
        let mut row = Typeset::default();
        for (index, part) in parts.iter().enumerate() {
            let is_unary = is_start && index == 0 && *part == Math::Operator('−');
            row.append(Setter { is_tight: self.is_tight || is_unary, ..*self }.set(part));
        }
        row
    }

    fn set(&self, math: &Math) -> Typeset {
        let size = self.size;
        match math {
            Math::Variable(letter) => {
                let color = self.color.or(vector_color(self.ui, *letter));
                Setter { color, ..*self }.text(letter, true).named(math.plain())
            }
            Math::Upright(text) if text == "," => self.text(", ", false),
            Math::Upright(text) if text.contains(char::is_alphabetic) => self.text(text, false).named(text.clone()),
            Math::Upright(text) => self.text(text, false),
            Math::Function(name) => self.text(name, false).padded(0.1 * size),
            Math::Operator(sign) if self.is_tight => self.text(sign, false),
            Math::Operator(sign) => self.text(sign, false).padded(if *sign == '·' { 0.07 } else { 0.25 } * size),
            Math::Large(sign) => {
                let mut large = Typeset::default();
                large.place(Setter { size: 1.45 * size, ..*self }.text(sign, false), vec2(0.0, 0.12 * size));
                large
            }
            Math::Space(count) => Typeset { width: f32::from(*count) / 18.0 * size, ..Default::default() },
            Math::NewLine => Typeset::default(),
            Math::Row(parts) => self.row(parts, true),
            Math::Fraction(parts) => self.fraction(parts),
            Math::Scripts(parts) => self.scripts(parts),
            Math::Root(inner) => self.root(self.set(inner)),
            Math::Fenced(open, inner, close) => {
                let inner = self.set(inner);
                let [mut fenced, close] = [open, close].map(|sign| self.bracket(*sign, &inner));
                [inner, close].into_iter().for_each(|part| fenced.append(part));
                fenced
            }
            Math::Colored(role, inner) => Setter { color: Some(role_color(self.ui, *role)), ..*self }.set(inner),
        }
    }

    fn fraction(&self, parts: &[Math; 2]) -> Typeset {
        let [above, below] = parts.each_ref().map(|part| Setter { size: 0.94 * self.size, ..*self }.set(part));
        let (width, bar, gap) = (above.width.max(below.width) + 0.2 * self.size, -AXIS * self.size, 0.14 * self.size);
        let mut fraction = Typeset { width, ..Default::default() };
        fraction.marks.push(self.line([pos2(0.0, bar), pos2(width, bar)]));
        for (baseline, part) in [(bar - gap - above.descent, above), (bar + gap + below.ascent, below)] {
            let left = 0.5 * (width - part.width);
            fraction.place(part, vec2(left, baseline));
        }
        fraction.padded(0.12 * self.size)
    }

    fn scripts(&self, [base, below, above]: &[Math; 3]) -> Typeset {
        let plain = Setter { color: Some(self.ink()), ..*self };
        let small = Setter { size: (SCRIPT * self.size).max(8.5), is_tight: true, ..plain };
        // A letter with a subscript is no vector.
        let is_symbol = !below.is_empty() && matches!(base, Math::Variable(_));
        let mut set = if is_symbol { plain.set(base) } else { self.set(base) };
        let Typeset { width, ascent, descent, .. } = set;
        if !below.is_empty() {
            set.place(small.set(below), vec2(width - 0.04 * self.size, descent));
        }
        if is_symbol {
            set = set.named(Math::Scripts(Box::new([base.clone(), below.clone(), Math::Row(Vec::new())])).plain());
        }
        if !above.is_empty() {
            set.place(small.set(above), vec2(width + 0.03 * self.size, 0.4 * self.size - ascent));
        }
        set.width += 0.08 * self.size;
        set
    }

    fn root(&self, inner: Typeset) -> Typeset {
        let (top, bottom, hook) = (-inner.ascent - 0.12 * self.size, inner.descent, 0.55 * self.size);
        let knee = bottom - 0.45 * self.size;
        let sign =
            [(0.0, knee + 1.0), (0.2 * hook, knee), (0.5 * hook, bottom), (hook, top), (hook + inner.width + 2.0, top)];
        let mut root =
            Typeset { ascent: 1.0 - top, marks: vec![self.line(sign.map(Pos2::from))], ..Default::default() };
        root.place(inner, vec2(hook + 1.0, 0.0));
        root.padded(0.1 * self.size)
    }

    fn bracket(&self, sign: char, around: &Typeset) -> Typeset {
        let (top, bottom, width) = (-around.ascent, around.descent, 0.4 * self.size);
        let x = |depth: f32| width * if "([".contains(sign) { 0.85 - 0.6 * depth } else { 0.15 + 0.6 * depth };
        let along = |t: f32| pos2(x((std::f32::consts::PI * t).sin()), egui::lerp(top..=bottom, t));
        let line = match sign {
            '(' | ')' => self.line((0..=12).map(|step| along(step as f32 / 12.0))),
            '[' | ']' => self.line([(0.0, top), (1.0, top), (1.0, bottom), (0.0, bottom)].map(|(d, y)| pos2(x(d), y))),
            _ => self.line([top, bottom].map(|y| pos2(0.5 * width, y))),
        };
        Typeset { width, ascent: around.ascent, descent: around.descent, marks: vec![line] }
    }
}
