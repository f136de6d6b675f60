//! Named series over one axis, and their CSV form.

/// What an axis measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The quantity.
    pub label: &'static str,
    /// Its unit; empty for a pure number.
    pub unit: &'static str,
}

impl Axis {
    /// The label's first word, for where there is little room.
    pub fn short_title(&self) -> String {
        self.label.split([' ', ',']).next().unwrap_or_default().to_owned()
    }

    /// The label with its unit.
    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.label.to_owned() } else { format!("{} ({})", self.label, self.unit) }
    }
}

/// One curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// What the legend calls it.
    pub name: String,
    /// One finite value for each of the plot's `xs`.
    pub values: Vec<f32>,
    /// Whether it is only there to measure the others against, and so is best drawn faintly.
    pub is_guide: bool,
    /// Whether it approximates another, and so is dashed, which lets that one show through.
    pub is_dashed: bool,
    /// The colour channel that it is of, from 0 for red.
    pub channel: Option<usize>,
}

/// The colour of a curve, which each theme and the SVG have their own shade of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// One of [`INKS`] colours: orange, blue, green, purple, yellow and red.
    Colored(usize),
    /// Grey.
    Guide,
}

/// How many colours there are for curves.
pub const INKS: usize = 6;

/// Round numbers from `from` to `to`, at least `gap` apart: the multiples of 1, 2 or 5 times a power of ten. Also
/// gives that step.
pub fn ticks(from: f64, to: f64, gap: f64) -> (Vec<f64>, f64) {
    let decade = 10_f64.powf(gap.log10().floor());
    let step = [1.0, 2.0, 5.0].map(|it| it * decade).into_iter().find(|&it| it >= gap).unwrap_or(10.0 * decade);
    let first = (from / step - 1e-6).ceil();
    let multiples = (0..200).map(|count| (first + f64::from(count)) * step + 0.0);
    (multiples.take_while(|&tick| tick <= to + 1e-6 * step).collect(), step)
}

/// A tick's `value`, with the decimals that its `step` needs.
pub fn tick_label(value: f64, step: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize) }
}

/// Curves that share their axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    /// The horizontal axis, or a polar plot's angle.
    pub x: Axis,
    /// The vertical axis, or a polar plot's radius.
    pub y: Axis,
    /// Whether `xs` are degrees clockwise from straight up, and the values are radii.
    pub is_polar: bool,
    /// Where every series is sampled, in rising order.
    pub xs: Vec<f32>,
    /// The curves.
    pub series: Vec<Series>,
}

impl Plot {
    /// A plot with no curves yet.
    pub(super) fn new(x: Axis, y: Axis, xs: Vec<f32>) -> Self {
        Self { x, y, is_polar: false, xs, series: Vec::new() }
    }

    /// Adds the curve of `value`.
    pub(super) fn add(&mut self, name: impl Into<String>, value: impl Fn(f32) -> f32) -> &mut Series {
        let values = self.xs.iter().map(|&x| value(x)).map(|y| if y.is_finite() { y } else { 0.0 }).collect();
        self.series.push_mut(Series { name: name.into(), values, is_guide: false, is_dashed: false, channel: None })
    }

    /// Each series with its colour. A colour channel is drawn in that colour.
    pub fn inked(&self) -> impl Iterator<Item = (&Series, Ink)> {
        let mut places = (0..INKS).cycle();
        self.series.iter().map(move |series| match series.channel {
            _ if series.is_guide => (series, Ink::Guide),
            Some(channel) => (series, Ink::Colored([5, 2, 1][channel])),
            None => (series, Ink::Colored(places.next().unwrap_or(0))),
        })
    }

    /// Where to draw `series`, in Cartesian coordinates even if the plot is polar.
    pub fn points(&self, series: &Series) -> Vec<[f64; 2]> {
        let place =
            |x: f64, y: f64| if self.is_polar { [y * x.to_radians().sin(), y * x.to_radians().cos()] } else { [x, y] };
        self.xs.iter().zip(&series.values).map(|(&x, &y)| place(x.into(), y.into())).collect()
    }

    /// A table after RFC 4180: a column for `xs`, then one for each series.
    pub fn to_csv(&self) -> String {
        let headings = self.series.iter().map(|series| format!("{}: {}", series.name, self.y.title()));
        let headings: Vec<_> = [self.x.title()].into_iter().chain(headings).map(|text| csv_text(&text)).collect();
        let mut table = headings.join(",") + "\r\n";
        for (row, x) in self.xs.iter().enumerate() {
            let values = [x].into_iter().chain(self.series.iter().map(|series| &series.values[row]));
            // Far down a lobe's tail, plain decimals would be dozens of zeros.
            table += &values.map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",");
            table += "\r\n";
        }
        table
    }
}

/// `text` as one field on one line, which a spreadsheet will not take for a formula.
pub(super) fn csv_text(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plot(xs: &[f32]) -> Plot {
        Plot::new(Axis { label: "Angle", unit: "degrees" }, Axis { label: "F", unit: "" }, xs.to_vec())
    }

    #[test]
    fn names_stay_text_in_csv() {
        let mut plot = plot(&[-1.0, 2.5]);
        plot.add("say \"hi\",\nthen", |x| x);
        plot.add("\t=1+1", |_| f32::NAN);
        let headings = r#""Angle (degrees)","say ""hi"", then: F","' =1+1: F""#;
        assert_eq!(plot.to_csv(), format!("{headings}\r\n-1.0,-1.0,0.0\r\n2.5,2.5,0.0\r\n"));
    }

    #[test]
    fn ticks_are_round_and_reach_both_ends() {
        let labels = |from, to, gap| {
            let (ticks, step) = ticks(from, to, gap);
            ticks.into_iter().map(|tick| tick_label(tick, step)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(0.0, 1.0, 0.13), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(-90.0, 90.0, 30.0), "-50 0 50");
        assert_eq!(labels(0.0, 1.0, f64::NAN), "");
    }

    #[test]
    fn polar_angles_run_clockwise_from_up() {
        let mut plot = Plot { is_polar: true, ..plot(&[30.0]) };
        plot.add("", |_| 2.0);
        let [x, y] = plot.points(&plot.series[0])[0];
        assert!((x - 1.0).abs() < 1e-9 && (y - 3.0_f64.sqrt()).abs() < 1e-9);
    }
}
