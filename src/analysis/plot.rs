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
        self.series.push_mut(Series { name: name.into(), values, is_guide: false })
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
fn csv_text(text: &str) -> String {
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
    fn polar_angles_run_clockwise_from_up() {
        let mut plot = Plot { is_polar: true, ..plot(&[30.0]) };
        plot.add("", |_| 2.0);
        let [x, y] = plot.points(&plot.series[0])[0];
        assert!((x - 1.0).abs() < 1e-9 && (y - 3.0_f64.sqrt()).abs() < 1e-9);
    }
}
