//! Styles, fonts and icons, and the colours of marks over a picture.

use egui::{
    Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Response, Stroke, TextStyle, Ui, vec2,
};
use egui_phosphor::regular as icon;

use super::palette::{DARK, LIGHT, Palette};
use crate::picture::encode;
use crate::scene::{Color, Encoding, LightKind, Shape};

/// What is selected in a pane.
pub const SELECTED: Color32 = Color32::from_rgb(255, 170, 60);
/// X, Y and Z.
pub const AXES: [Color32; 3] =
    [Color32::from_rgb(240, 84, 84), Color32::from_rgb(130, 214, 70), Color32::from_rgb(76, 148, 255)];

/// Where systems keep a font with Chinese, Japanese and Korean. The built-in one has Latin, Greek and Cyrillic.
const WIDE_FONTS: [&str; 6] = [
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "C:/Windows/Fonts/msyh.ttc",
];

/// Sets the fonts, and the styles of both themes.
pub fn apply(context: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    // The monospace font has the arrows and mathematical signs that the proportional one lacks.
    fonts.families.entry(FontFamily::Proportional).or_default().push("Hack".to_owned());
    if let Some(bytes) = WIDE_FONTS.iter().find_map(|path| std::fs::read(path).ok()) {
        fonts.font_data.insert("wide".to_owned(), FontData::from_owned(bytes).into());
        fonts.families.values_mut().for_each(|family| family.push("wide".to_owned()));
    }
    context.set_fonts(fonts);
    // A text box hands over its text on the press, before the click can select something else.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    // The text size is a setting, with commands of its own.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.0));
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        // Fades and a blinking cursor would keep an idle editor drawing.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        let palette = if style.visuals.dark_mode { &DARK } else { &LIGHT };
        set_colors(&mut style.visuals, palette);
    });
}

fn set_colors(visuals: &mut egui::Visuals, palette: &Palette) {
    (visuals.panel_fill, visuals.window_fill) = (palette.panel, palette.panel);
    (visuals.extreme_bg_color, visuals.code_bg_color) = (palette.field, palette.field);
    (visuals.selection.bg_fill, visuals.selection.stroke.color) = (palette.selection, palette.strong);
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.warning, palette.error);
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.weak), palette.series[1]);
    visuals.window_stroke.color = palette.line;
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = palette.text;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
    let states = [
        (&mut widgets.inactive, palette.button, palette.text),
        (&mut widgets.hovered, palette.hovered, palette.strong),
        (&mut widgets.active, palette.hovered, palette.strong),
        (&mut widgets.open, palette.button, palette.strong),
    ];
    for (state, fill, text) in states {
        (state.weak_bg_fill, state.bg_fill, state.fg_stroke.color) = (fill, palette.hovered, text);
        state.corner_radius = CornerRadius::same(3);
    }
}

/// A button that shows only `symbol`. `label` is its tooltip and its name for screen readers.
pub fn icon_button(ui: &mut Ui, symbol: &str, label: &str, selected: bool) -> Response {
    let text = egui::RichText::new(symbol).size(15.0);
    let response = ui.add(egui::Button::selectable(selected, text));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, ui.is_enabled(), label));
    response.on_hover_text(label)
}

/// The column before a menu's labels, for ticks and icons.
pub fn menu_gutter(symbol: &str) -> egui::Atom<'static> {
    egui::AtomExt::atom_size(egui::RichText::new(symbol), egui::vec2(14.0, 14.0))
}

/// A linear colour as the screen shows it.
pub fn screen_color(color: Color) -> Color32 {
    let [r, g, b] = color.to_array().map(|value| (255.0 * encode(value, Encoding::Srgb)).round() as u8);
    Color32::from_rgb(r, g, b)
}

/// The icon of a shape.
pub fn shape_icon(shape: &Shape) -> &'static str {
    match shape {
        Shape::Sphere { .. } => icon::SPHERE,
        Shape::Plane { .. } => icon::PARALLELOGRAM,
        Shape::Cube { .. } => icon::CUBE,
        Shape::Cylinder { .. } => icon::CYLINDER,
        Shape::Cone { .. } => icon::TRIANGLE,
        Shape::Torus { .. } => icon::LIFEBUOY,
        Shape::Mesh { .. } => icon::POLYGON,
    }
}

/// The icon of a kind of light.
pub fn light_icon(kind: LightKind) -> &'static str {
    match kind {
        LightKind::Point => icon::LIGHTBULB,
        LightKind::Directional => icon::SUN,
        LightKind::Spot { .. } => icon::FLASHLIGHT,
        LightKind::Area { .. } => icon::SQUARE_HALF,
    }
}
