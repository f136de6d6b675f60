//! Several pictures on one labelled sheet.

use ab_glyph::{Font, FontRef, PxScale, ScaleFont, point};
use anyhow::ensure;
use image::{Rgb, RgbImage, imageops};

use crate::scene::limits;

const PAPER: Rgb<u8> = Rgb([24, 26, 30]);
const INK: Rgb<u8> = Rgb([236, 238, 242]);
const FAINT_INK: Rgb<u8> = Rgb([160, 166, 178]);

/// One picture and the two lines above it.
#[derive(Clone, Debug)]
pub struct Cell {
    /// The first line.
    pub title: String,
    /// The second, smaller line.
    pub caption: String,
    /// The picture. All of a sheet's are the same size.
    pub image: RgbImage,
}

/// How many columns suit `count` panes: one row up to three, then two rows.
pub fn columns_for(count: usize) -> usize {
    if count <= 3 { count.max(1) } else { count.div_ceil(2) }
}

/// The sizes of a sheet's parts, in pixels.
struct Layout {
    text: f32,
    gap: u32,
    header: u32,
    pitch: (u32, u32),
    size: (u32, u32),
}

impl Layout {
    fn new((width, height): (u32, u32), count: usize, columns: usize) -> Self {
        let text = (width as f32 / 26.0).clamp(14.0, 96.0);
        let (gap, header) = ((0.5 * text) as u32, (2.2 * text) as u32);
        let pitch = (width + gap, height + header + gap);
        let across = |pitch: u32, cells: usize| pitch.saturating_mul(cells as u32).saturating_add(gap);
        Self { text, gap, header, pitch, size: (across(pitch.0, columns), across(pitch.1, count.div_ceil(columns))) }
    }
}

/// Refuses a sheet that would be too large, before its pictures are made.
pub fn check_size(picture: (u32, u32), count: usize, columns: usize) -> anyhow::Result<()> {
    let (width, height) = Layout::new(picture, count, columns).size;
    ensure!(
        width.max(height) <= limits::PICTURE_SIDE,
        "the sheet would be {width}x{height} pixels, past the limit of {} a side; use a smaller size",
        limits::PICTURE_SIDE
    );
    Ok(())
}

/// The size of a sheet of `count` pictures of size `picture`.
pub fn size_around(picture: (u32, u32), count: usize, columns: usize) -> (u32, u32) {
    Layout::new(picture, count, columns).size
}

/// The size of the largest pictures of which `count` fit, with their labels, on a sheet of size `sheet`.
pub fn picture_size_within(sheet: (u32, u32), count: usize, columns: usize) -> anyhow::Result<(u32, u32)> {
    let rows = count.div_ceil(columns) as u32;
    // Labels grow with the pictures' width, so a low sheet may need narrower pictures than would fit across it.
    let fit = |width: u32| {
        let (across, labels) = size_around((width, 0), count, columns);
        let height = sheet.1.checked_sub(labels)? / rows;
        (across <= sheet.0 && height > 0).then_some((width, height))
    };
    let largest = (1..=sheet.0 / columns as u32).filter_map(fit).max_by_key(|(width, height)| width * height);
    largest.ok_or_else(|| anyhow::anyhow!("{count} labelled pictures do not fit in {}x{} pixels", sheet.0, sheet.1))
}

/// `sheet` in the middle of paper of `size`.
pub fn padded(sheet: &RgbImage, size: (u32, u32)) -> RgbImage {
    let mut paper = RgbImage::from_pixel(size.0, size.1, PAPER);
    let margin = |outer: u32, inner: u32| (i64::from(outer) - i64::from(inner)) / 2;
    imageops::replace(&mut paper, sheet, margin(size.0, sheet.width()), margin(size.1, sheet.height()));
    paper
}

/// Lays `cells` out in rows of `columns`.
pub fn compose(cells: &[Cell], columns: usize) -> anyhow::Result<RgbImage> {
    let picture = cells.first().map_or((1, 1), |cell| cell.image.dimensions());
    check_size(picture, cells.len(), columns)?;
    let layout = Layout::new(picture, cells.len(), columns);
    let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT)?;
    let mut sheet = RgbImage::from_pixel(layout.size.0, layout.size.1, PAPER);
    for (index, cell) in cells.iter().enumerate() {
        let x = i64::from(layout.gap + (index % columns) as u32 * layout.pitch.0);
        let y = i64::from(layout.gap + (index / columns) as u32 * layout.pitch.1);
        let mut header = RgbImage::from_pixel(picture.0, layout.header, PAPER);
        write_line(&mut header, &font, &cell.title, layout.text, 0.9 * layout.text, INK);
        write_line(&mut header, &font, &cell.caption, 0.75 * layout.text, 1.8 * layout.text, FAINT_INK);
        imageops::replace(&mut sheet, &header, x, y);
        imageops::replace(&mut sheet, &cell.image, x, y + i64::from(layout.header));
    }
    Ok(sheet)
}

/// Writes one line from the left edge, shrinking it a little if that makes it fit.
fn write_line(image: &mut RgbImage, font: &FontRef, text: &str, height: f32, baseline: f32, ink: Rgb<u8>) {
    let glyphs = || text.chars().map(|letter| font.glyph_id(if letter.is_control() { ' ' } else { letter }));
    let width: f32 = glyphs().map(|glyph| font.as_scaled(height).h_advance(glyph)).sum();
    let scale = PxScale::from(height * (image.width() as f32 / width).clamp(0.7, 1.0));
    let mut x = 0.0;
    for glyph in glyphs() {
        if let Some(outline) = font.outline_glyph(glyph.with_scale_and_position(scale, point(x, baseline.round()))) {
            let corner = outline.px_bounds().min;
            outline.draw(|dx, dy, coverage| {
                let (x, y) = (dx.wrapping_add_signed(corner.x as i32), dy.wrapping_add_signed(corner.y as i32));
                if let Some(pixel) = image.get_pixel_mut_checked(x, y) {
                    // Light strokes on a dark ground look too thin at their true coverage.
                    let weight = coverage.min(1.0).powf(0.7);
                    for (under, over) in pixel.0.iter_mut().zip(ink.0) {
                        *under = (f32::from(*under) * (1.0 - weight) + f32::from(over) * weight) as u8;
                    }
                }
            });
        }
        x += font.as_scaled(scale).h_advance(glyph);
    }
}
