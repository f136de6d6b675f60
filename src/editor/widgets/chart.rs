//! Draws the analysis module's plots with egui_plot, with their legends outside the frame.

use std::collections::BTreeSet;

use egui::{Color32, FontId, Id, Rect, RichText, Sense, Shape, Stroke, Ui, UiBuilder, vec2};
use egui_plot::{AxisHints, GridInput, GridMark, Line, LineStyle, PlotResponse, PlotUi};

use super::palette::palette;
use crate::analysis::plot::{Ink, Plot, Series, tick_label, ticks};

/// The least room, in points, from one tick to the next: across, and up.
const TICK_GAPS: [f32; 2] = [44.0, 19.0];
const LEGEND_WIDTH: f32 = 176.0;

/// Fills `ui` with `plot` and its legend; `decorate` can add to it. Each `id` keeps a zoom of its own.
pub fn chart<'a, R>(
    ui: &mut Ui,
    id: &str,
    plot: &Plot,
    decorate: impl FnOnce(&mut PlotUi<'a>) -> R + 'a,
) -> PlotResponse<R> {
    let room = ui.available_rect_before_wrap();
    let column = |rect| UiBuilder::new().max_rect(rect).layout(egui::Layout::top_down(egui::Align::Min));
    // Height is what a dock is short of, so the legend goes beside the curves if it can.
    let rest = if room.width() > 3.0 * LEGEND_WIDTH {
        let (rest, side) = room.split_left_right_at_x(room.right() - LEGEND_WIDTH);
        legend(&mut ui.new_child(column(side)), id, plot);
        rest.with_max_x(rest.right() - 8.0)
    } else {
        let top = ui.new_child(column(room)).horizontal_wrapped(|ui| legend(ui, id, plot)).response.rect;
        room.with_min_y(top.bottom() + 2.0)
    };
    ui.scope_builder(column(rest), |ui| curves(ui, id, plot, id, decorate)).inner
}

fn stroke(ui: &Ui, ink: Ink) -> Stroke {
    match ink {
        Ink::Colored(place) => Stroke::new(1.8, palette(ui).series[place]),
        Ink::Guide => Stroke::new(1.0, palette(ui).weak),
    }
}

/// The names of the curves that the legend called `id` has switched off.
fn hidden(ui: &Ui, id: &str) -> BTreeSet<String> {
    ui.data(|data| data.get_temp(Id::new(("legend", id)))).unwrap_or_default()
}

/// An entry for each series of `plot`, in the direction of `ui`. A click switches its curve off or on.
pub fn legend(ui: &mut Ui, id: &str, plot: &Plot) {
    let mut hidden = hidden(ui, id);
    ui.spacing_mut().item_spacing = vec2(10.0, 2.0);
    for (series, ink) in plot.inked() {
        let is_on = !hidden.contains(&series.name);
        let color = if is_on { palette(ui).text } else { palette(ui).weak };
        let width = (ui.max_rect().width() - 24.0).max(20.0);
        let galley = ui.painter().layout(series.name.clone(), FontId::proportional(12.0), color, width);
        let (rect, response) = ui.allocate_exact_size(galley.size() + vec2(24.0, 0.0), Sense::click());
        response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, is_on, &series.name));
        swatch(ui, rect, series, if is_on { stroke(ui, ink) } else { Stroke::NONE });
        ui.painter().galley(rect.min + vec2(24.0, 0.0), galley, Color32::PLACEHOLDER);
        if response.on_hover_text("Click to hide or show this curve").clicked() {
            _ = hidden.remove(&series.name) || hidden.insert(series.name.clone());
        }
    }
    ui.data_mut(|data| data.insert_temp(Id::new(("legend", id)), hidden));
}

fn swatch(ui: &Ui, entry: Rect, series: &Series, stroke: Stroke) {
    let ends = [0.0, 19.0].map(|x| entry.min + vec2(x, 7.5));
    if series.is_guide || series.is_dashed {
        ui.painter().extend(Shape::dashed_line(&ends, stroke, 5.0, 2.0));
    } else {
        ui.painter().line_segment(ends, Stroke { width: 1.5 * stroke.width, ..stroke });
    }
}

/// Fills `ui` with the curves of `plot` that the [`legend`] called `legend_id` leaves on.
pub fn curves<'a, R>(
    ui: &mut Ui,
    id: &str,
    plot: &Plot,
    legend_id: &str,
    decorate: impl FnOnce(&mut PlotUi<'a>) -> R + 'a,
) -> PlotResponse<R> {
    // egui_plot's own ticks go by tens, which leaves a low chart with only its 0. Its base step is one point here.
    let spacer = |gap: f32| {
        move |input: GridInput| {
            let (values, step_size) = ticks(input.bounds.0, input.bounds.1, f64::from(gap) * input.base_step_size);
            values.into_iter().map(|value| GridMark { value, step_size }).collect()
        }
    };
    let axis = |hints: AxisHints<'a>, title: String| {
        let hints = hints.label(RichText::new(title).size(12.0)).label_spacing(1.0..=2.0);
        let hints = hints.tick_label_color(palette(ui).text).tick_label_font(FontId::proportional(11.0));
        vec![hints.formatter(|mark, _| tick_label(mark.value, mark.step_size))]
    };
    // A title that is longer than the chart is high would be cut off.
    let y_title = plot.y.title();
    let y_title = if 6.0 * y_title.len() as f32 > ui.available_height() { plot.y.short_title() } else { y_title };
    let mut chart = egui_plot::Plot::new(id).allow_scroll(false).include_y(0.0).min_size(vec2(32.0, 32.0));
    chart = chart.grid_spacing(1.0..=400.0).x_grid_spacer(spacer(TICK_GAPS[0])).y_grid_spacer(spacer(TICK_GAPS[1]));
    chart = chart.custom_x_axes(axis(AxisHints::new_x(), plot.x.title()));
    chart = chart.custom_y_axes(axis(AxisHints::new_y().min_thickness(30.0), y_title));
    if plot.is_polar {
        chart = chart.data_aspect(1.0).show_axes([false, true]).show_grid(false).center_x_axis(true);
        chart = chart.allow_drag(false).show_x(false).show_y(false);
    }
    let hidden = hidden(ui, legend_id);
    let line = |(series, ink): (&Series, Ink)| {
        let style = if series.is_guide || series.is_dashed { LineStyle::dashed_dense() } else { LineStyle::Solid };
        Line::new(&series.name, plot.points(series)).stroke(stroke(ui, ink)).style(style)
    };
    let lines: Vec<_> = plot.inked().filter(|(series, _)| !hidden.contains(&series.name)).map(line).collect();
    chart.show(ui, |plot_ui| {
        lines.into_iter().for_each(|line| plot_ui.line(line));
        decorate(plot_ui)
    })
}
