//! The test grid: eight by eight labelled squares, redder with U and greener with V.

use std::sync::{Arc, OnceLock};

use image::{Rgba, RgbaImage};

use super::{Reading, Texture};

const CELL: u32 = 64;
/// A to H, then 1 to 8. Each octal digit is a row of three dots, from the top.
const GLYPHS: [u32; 16] = [
    0o25755, 0o65656, 0o34443, 0o65556, 0o74647, 0o74644, 0o34553, 0o55755, 0o26227, 0o71747, 0o71717, 0o55711,
    0o74717, 0o74757, 0o71122, 0o75757,
];

/// The grid, made once for each reading.
pub fn uv_grid(reading: Reading) -> Arc<Texture> {
    static GRIDS: [OnceLock<Arc<Texture>>; 3] = [const { OnceLock::new() }; 3];
    let make = || Arc::new(Texture::from_image(RgbaImage::from_fn(8 * CELL, 8 * CELL, texel).into(), reading));
    GRIDS[reading as usize].get_or_init(make).clone()
}

fn texel(x: u32, y: u32) -> Rgba<u8> {
    let (column, row, x, y) = (x / CELL, 7 - y / CELL, x % CELL, y % CELL);
    let inked = |glyph: u32, left: u32| {
        let (across, down) = (x.wrapping_sub(left) / 5, y.wrapping_sub(20) / 5);
        across < 3 && down < 5 && GLYPHS[glyph as usize] >> (14 - 3 * down - across) & 1 == 1
    };
    if [x, y].iter().any(|&at| at == 0 || at == CELL - 1) || inked(column, 14) || inked(8 + row, 35) {
        return Rgba([25, 25, 32, 255]);
    }
    let shade = if (column + row) % 2 == 0 { 100 } else { 82 };
    let [r, g, b] = [80 + 25 * column, 80 + 25 * row, 255 - 12 * (column + row)].map(|full| (full * shade / 100) as u8);
    Rgba([r, g, b, 255])
}
