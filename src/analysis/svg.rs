//! A plot as a vector picture, dark on white, for slides and papers.

use glam::{DVec2, dvec2};

use super::plot::{INKS, Ink, Plot, Series, tick_label, ticks};

/// Okabe and Ito's colours, darkened for white paper.
const COLORS: [&str; INKS] = ["#b86e00", "#0b6fb8", "#00875f", "#a8458a", "#857a00", "#cc2f1e"];
/// The top left corner of the frame that holds the curves, and its size.
const CORNER: DVec2 = dvec2(72.0, 44.0);
const FRAME: DVec2 = dvec2(624.0, 330.0);
const WIDTH: f64 = 720.0;
const LEGEND_ROW: f64 = 20.0;

/// Which part of the plane the frame shows.
#[derive(Clone, Copy)]
struct Window {
    low: DVec2,
    high: DVec2,
}

impl Window {
    fn of(plot: &Plot, y_limit: Option<f64>) -> Self {
        let points = plot.series.iter().flat_map(|series| plot.points(series)).map(DVec2::from);
        let start = dvec2(if plot.is_polar { 0.0 } else { plot.xs.first().copied().unwrap_or(0.0).into() }, 0.0);
        let (mut low, mut high, radius) = points.fold((start, start, 1e-9_f64), |(low, high, radius), point| {
            (low.min(point), high.max(point), radius.max(point.length()))
        });
        if plot.is_polar {
            // Equal scales, with room for the half circle that holds every curve.
            let half_width = 1.05 * radius;
            return Self {
                low: dvec2(-half_width, 0.0),
                high: dvec2(half_width, 2.0 * half_width * FRAME.y / FRAME.x),
            };
        }
        (low.y, high.y) = y_limit.map_or((1.04 * low.y, 1.04 * high.y), |limit| (-limit, limit));
        Self { low, high: DVec2::select((high - low).cmpgt(DVec2::splat(1e-12)), high, low + 1.0) }
    }

    fn place(&self, point: DVec2) -> DVec2 {
        let share = (point - self.low) / (self.high - self.low);
        CORNER + FRAME * dvec2(share.x, 1.0 - share.y)
    }
}

/// `plot` under `title`, with its legend below. `y_limit` cuts off what is farther than that from 0.
pub fn to_svg(plot: &Plot, title: &str, y_limit: Option<f64>) -> String {
    let (window, bottom) = (Window::of(plot, y_limit), CORNER.y + FRAME.y);
    let height = bottom + 58.0 + LEGEND_ROW * plot.series.len().div_ceil(2) as f64;
    let frame = format!(r#"x="{}" y="{}" width="{}" height="{}""#, CORNER.x, CORNER.y, FRAME.x, FRAME.y);
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#
        ),
        format!("<title>{}</title>", escaped(title)),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(r#"<clipPath id="frame"><rect {frame}/></clipPath>"#),
        text(dvec2(CORNER.x, 28.0), r#"font-size="16""#, title),
        text(dvec2(CORNER.x + 0.5 * FRAME.x, bottom + 38.0), r#"text-anchor="middle""#, &plot.x.title()),
        text(
            dvec2(-CORNER.y - 0.5 * FRAME.y, 20.0),
            r#"text-anchor="middle" transform="rotate(-90)""#,
            &plot.y.title(),
        ),
    ];
    parts.extend(if plot.is_polar { polar_grid(&window) } else { grid(&window) });
    parts.push(format!(r##"<rect {frame} fill="none" stroke="#666"/>"##));
    for (index, (series, ink)) in plot.inked().enumerate() {
        let (points, style) =
            (plot.points(series).into_iter().map(|point| window.place(point.into())), style(series, ink));
        parts.push(polyline(points, &format!(r#"{style} clip-path="url(#frame)""#)));
        let entry =
            dvec2(CORNER.x + 0.5 * FRAME.x * (index % 2) as f64, bottom + 60.0 + LEGEND_ROW * (index / 2) as f64);
        parts.push(polyline([entry, entry + dvec2(26.0, 0.0)], &style));
        parts.push(text(entry + dvec2(32.0, 4.5), "", &series.name));
    }
    parts.join("\n") + "\n</svg>\n"
}

const FAINT: &str = r##"stroke="#ddd""##;

fn grid(window: &Window) -> Vec<String> {
    let (Window { low, high }, mut parts) = (*window, Vec::new());
    let (xs, step) = ticks(low.x, high.x, (high.x - low.x) / 10.0);
    for x in xs {
        let ends = [low.y, high.y].map(|y| window.place(dvec2(x, y)));
        parts.extend([polyline(ends, FAINT), below(ends[0], &tick_label(x, step))]);
    }
    let (ys, step) = ticks(low.y, high.y, (high.y - low.y) / 8.0);
    for y in ys {
        let ends = [low.x, high.x].map(|x| window.place(dvec2(x, y)));
        parts.extend([
            polyline(ends, FAINT),
            text(ends[0] + dvec2(-6.0, 4.5), r#"text-anchor="end""#, &tick_label(y, step)),
        ]);
    }
    parts
}

/// Half circles with their radii, and spokes with their angles.
fn polar_grid(window: &Window) -> Vec<String> {
    let at = |radius: f64, degrees: i32| window.place(radius * DVec2::from(f64::from(degrees).to_radians().sin_cos()));
    let ((radii, step), mut parts) = (ticks(0.0, window.high.x, window.high.x / 6.0), Vec::new());
    for radius in radii {
        parts.push(polyline((-30..=30).map(|third| at(radius, 3 * third)), FAINT));
        parts.push(below(at(radius, 90), &tick_label(radius, step)));
    }
    for degrees in [-60, -30, 0, 30, 60] {
        let end = at(window.high.x, degrees);
        parts.extend([polyline([at(0.0, 0), end], FAINT), below(end - dvec2(0.0, 20.0), &format!("{degrees}°"))]);
    }
    parts
}

fn style(series: &Series, ink: Ink) -> String {
    let (color, width) = if let Ink::Colored(place) = ink { (COLORS[place], 2.0) } else { ("#777", 1.2) };
    let dashes = if series.is_dashed || series.is_guide { r#" stroke-dasharray="6 4""# } else { "" };
    format!(r#"stroke="{color}" stroke-width="{width}" stroke-linejoin="round"{dashes}"#)
}

fn polyline(points: impl IntoIterator<Item = DVec2>, style: &str) -> String {
    let points: Vec<_> = points.into_iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
    format!(r#"<polyline fill="none" {style} points="{}"/>"#, points.join(" "))
}

fn text(at: DVec2, style: &str, words: &str) -> String {
    format!(r#"<text x="{:.1}" y="{:.1}" {style}>{}</text>"#, at.x, at.y, escaped(words))
}

fn below(at: DVec2, words: &str) -> String {
    text(at + dvec2(0.0, 17.0), r#"text-anchor="middle""#, words)
}

/// XML has no way at all to write most control characters.
fn escaped(words: &str) -> String {
    let words = words.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::plot::Axis;
    use crate::scene::{Curve, Material};

    #[test]
    fn a_curve_spans_the_frame_and_names_stay_text() {
        let axis = Axis { label: "x", unit: "" };
        let mut plot = Plot::new(axis, axis, vec![10.0, 20.0]);
        plot.add("<script>&\0", |x| (x - 15.0) / 5.0);
        let svg = to_svg(&plot, "</title>", Some(1.0));
        assert!(svg.contains(r#"points="72.00,374.00 696.00,44.00""#), "{svg}");
        assert!(svg.contains(">&lt;script&gt;&amp; </text>") && svg.matches("</title>").count() == 1);
    }

    #[test]
    fn each_channel_is_drawn_in_its_own_colour_on_an_axis_from_0_to_1() {
        let copper = Material { f0: glam::vec3(0.95, 0.64, 0.54), ..Material::DEFAULT };
        let plot = Curve::Fresnel.plot(&copper, &[], &Default::default(), 0.0);
        for (series, ink) in plot.inked() {
            let Ink::Colored(place) = ink else { panic!("{}", series.name) };
            let strongest = (0..3).max_by_key(|channel| &COLORS[place][1 + 2 * channel..][..2]).unwrap();
            assert!(series.name.ends_with(["red", "green", "blue"][strongest]), "{}", series.name);
        }
        let svg = to_svg(&plot, "F", None);
        assert!([">0<", ">0.4<", ">1.0<"].iter().all(|tick| svg.contains(tick)), "{svg}");
    }
}
