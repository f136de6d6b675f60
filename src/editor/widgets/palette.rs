//! The colours of the dark and the light theme.
//!
//! Every colour for text has a contrast of at least 4.5:1 with every surface of its theme. Marks over a rendered
//! picture do not follow the theme, since the picture does not.

use egui::{Color32, Ui};

/// One theme's colours. [`palette`] gives those in use.
pub struct Palette {
    /// Behind and between the panes.
    pub backdrop: Color32,
    /// Panels, windows and headers.
    pub panel: Color32,
    /// Notices above the panes.
    pub strip: Color32,
    /// Text boxes and plots.
    pub field: Color32,
    /// Buttons and lists.
    pub button: Color32,
    /// A button under the pointer.
    pub hovered: Color32,
    /// Behind what is selected.
    pub selection: Color32,
    /// Separators and borders.
    pub line: Color32,
    /// Body text.
    pub text: Color32,
    /// Headings.
    pub strong: Color32,
    /// Hints, notes and guide lines.
    pub weak: Color32,
    /// Warnings.
    pub warning: Color32,
    /// Errors.
    pub error: Color32,
    /// What is done or correct.
    pub success: Color32,
    /// Lights, and the direction to one.
    pub light: Color32,
    /// For curves and terms: orange, blue, green, purple, yellow and red. The hues are those of Okabe and Ito, "Color
    /// Universal Design", 2008, which most kinds of colour blindness can tell apart.
    pub series: [Color32; 6],
}

const fn hex(value: u32) -> Color32 {
    Color32::from_rgb((value >> 16) as u8, (value >> 8) as u8, value as u8)
}

/// The dark theme.
pub static DARK: Palette = Palette {
    backdrop: hex(0x0e0f12),
    panel: hex(0x202228),
    strip: hex(0x1a212e),
    field: hex(0x141519),
    button: hex(0x333741),
    hovered: hex(0x3d424e),
    selection: hex(0x234277),
    line: hex(0x3a3e48),
    text: hex(0xdcdee2),
    strong: hex(0xffffff),
    weak: hex(0xaeb4c0),
    warning: hex(0xffb454),
    error: hex(0xff9a94),
    success: hex(0x6fd694),
    light: hex(0xffdc78),
    series: [hex(0xf0a818), hex(0x68bef0), hex(0x2fcf9f), hex(0xe8a0cc), hex(0xf0e442), hex(0xff9878)],
};

/// The light theme.
pub static LIGHT: Palette = Palette {
    backdrop: hex(0xd5d8de),
    panel: hex(0xf5f6f8),
    strip: hex(0xe6eefa),
    field: hex(0xffffff),
    button: hex(0xe0e3e9),
    hovered: hex(0xd3d8e1),
    selection: hex(0xc2d9fb),
    line: hex(0xc4c8d0),
    text: hex(0x1e2128),
    strong: hex(0x000000),
    weak: hex(0x4c5360),
    warning: hex(0x874600),
    error: hex(0xac1a1a),
    success: hex(0x136530),
    light: hex(0x785400),
    series: [hex(0x8c4c00), hex(0x005a9e), hex(0x00664a), hex(0x96307a), hex(0x635c00), hex(0xac2810)],
};

/// The colours of the theme that `ui` is drawn in.
pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

/// The contrast ratio of two opaque colours, from 1 to 21, as WCAG 2.1 defines it.
#[cfg(test)]
pub fn contrast(a: Color32, b: Color32) -> f32 {
    let [a, b] = [a, b].map(egui::Rgba::from).map(|it| 0.2126 * it.r() + 0.7152 * it.g() + 0.0722 * it.b() + 0.05);
    a.max(b) / a.min(b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_text_colour_can_be_read_on_every_surface() {
        // WCAG's own figures: 21 for black on white, and 4.54 for the lightest grey that passes.
        assert!((contrast(Color32::BLACK, Color32::WHITE) - 21.0).abs() < 0.01);
        assert!((contrast(hex(0x767676), Color32::WHITE) - 4.54).abs() < 0.01);
        for it in [&DARK, &LIGHT] {
            let inks = [it.text, it.strong, it.weak, it.warning, it.error, it.success, it.light];
            for ink in inks.into_iter().chain(it.series) {
                for surface in [it.backdrop, it.panel, it.strip, it.field, it.button, it.hovered, it.selection] {
                    assert!(contrast(ink, surface) >= 4.5, "{ink:?} on {surface:?}: {}", contrast(ink, surface));
                }
            }
        }
    }
}
