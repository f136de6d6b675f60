//! Draws the analysis module's plots with egui_plot.

use egui::{Color32, Ui};
use egui_plot::{Legend, Line, LineStyle, PlotResponse, PlotUi};

use super::palette::palette;
use crate::analysis::plot::Plot;

/// Fills `ui` with `plot`; `decorate` can add to it. Each `id` keeps a zoom of its own.
pub fn chart<'a, R>(
    ui: &mut Ui,
    id: &str,
    plot: &Plot,
    decorate: impl FnOnce(&mut PlotUi<'a>) -> R + 'a,
) -> PlotResponse<R> {
    let legend =
        Legend::default().follow_insertion_order(true).background_alpha(0.6).text_style(egui::TextStyle::Small);
    let mut chart = egui_plot::Plot::new(id).legend(legend).allow_scroll(false).include_y(0.0);
    chart = if plot.is_polar {
        chart
            .data_aspect(1.0)
            .show_axes([false, true])
            .show_grid(false)
            .allow_drag(false)
            .center_x_axis(true)
            .show_x(false)
            .show_y(false)
    } else {
        chart.x_axis_label(plot.x.title())
    };
    let mut colors = palette(ui).series.into_iter().cycle();
    let line = |series: &crate::analysis::plot::Series| {
        let line = Line::new(&series.name, plot.points(series));
        match colors.next().filter(|_| !series.is_guide) {
            Some(color) => line.color(color).width(1.8),
            None => line.color(Color32::GRAY).style(LineStyle::dashed_dense()),
        }
    };
    let (guides, curves): (Vec<_>, Vec<_>) = plot.series.iter().partition(|series| series.is_guide);
    let lines: Vec<_> = curves.into_iter().chain(guides).map(line).collect();
    chart.y_axis_label(plot.y.title()).show(ui, |plot_ui| {
        lines.into_iter().for_each(|line| plot_ui.line(line));
        decorate(plot_ui)
    })
}
