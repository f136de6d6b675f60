//! A PNG writer that uses every thread: bands of rows are compressed apart, and joined into one stream.

use std::io::{self, Write};

use flate2::{Compress, Compression, FlushCompress};
use glam::UVec2;
use rayon::prelude::*;

/// About how many bytes make a band. It does not depend on the thread count, so neither does the file.
const BAND: usize = 1 << 18;
/// Adler-32's modulus.
const ADLER: u64 = 65_521;

/// Some rows, compressed.
struct Band {
    deflated: Vec<u8>,
    checksum: u32,
    length: usize,
}

/// Writes an 8-bit RGB picture of `size`. `fill` gives the bytes of one row.
pub fn write(file: &mut dyn Write, size: UVec2, fill: impl Fn(usize, &mut [u8]) + Sync) -> io::Result<()> {
    let (width, height) = (3 * size.x as usize, size.y as usize);
    let rows = (BAND / width.max(1)).max(16);
    let tops = (0..height).into_par_iter().step_by(rows);
    let bands: Vec<_> = tops.map(|top| band(top..height.min(top + rows), width, &fill)).collect::<io::Result<_>>()?;

    let mut encoder = png::Encoder::new(file, size.x, size.y);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    let (mut low, mut high) = (1, 0);
    for (index, Band { mut deflated, checksum, length }) in bands.into_iter().enumerate() {
        // The sums of a band began at 1 rather than at `low`.
        high = (high + u64::from(checksum >> 16) + length as u64 * (low + ADLER - 1)) % ADLER;
        low = (low + u64::from(checksum & 0xffff) + ADLER - 1) % ADLER;
        if index == 0 {
            // The zlib header.
            deflated.splice(..0, [0x78, 0x01]);
        }
        if (index + 1) * rows >= height {
            // An empty last block, and the checksum.
            deflated.extend([0x03, 0x00].into_iter().chain(((high << 16 | low) as u32).to_be_bytes()));
        }
        writer.write_chunk(png::chunk::IDAT, &deflated)?;
    }
    Ok(writer.finish()?)
}

fn band(rows: std::ops::Range<usize>, width: usize, fill: impl Fn(usize, &mut [u8])) -> io::Result<Band> {
    const UP_FILTER: u8 = 2;
    let (mut above, mut row) = (vec![0; width], vec![0; width]);
    if let Some(y) = rows.start.checked_sub(1) {
        fill(y, &mut above);
    }
    let mut filtered = Vec::with_capacity(rows.len() * (width + 1));
    for y in rows {
        fill(y, &mut row);
        filtered.push(UP_FILTER);
        filtered.extend(row.iter().zip(&above).map(|(byte, above)| byte.wrapping_sub(*above)));
        std::mem::swap(&mut row, &mut above);
    }
    // A sync flush ends on a whole byte without ending the stream. It is skipped if output is held up, so the room
    // given is more than even noise needs.
    let room = filtered.len() + filtered.len() / 4 + 1024;
    let (mut compress, mut deflated) = (Compress::new(Compression::fast(), false), Vec::with_capacity(room));
    compress.compress_vec(&filtered, &mut deflated, FlushCompress::Sync)?;
    if compress.total_in() != filtered.len() as u64 || deflated.len() >= room {
        return Err(io::Error::other("the compressor stopped early"));
    }
    deflated.shrink_to_fit();
    Ok(Band { deflated, checksum: simd_adler32::adler32(&filtered.as_slice()), length: filtered.len() })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Noise fills the compressor's blocks, and over these heights one of them ends just before the band does.
    #[test]
    fn noise_of_any_length_reads_back() {
        let byte = |at: usize| ((at as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(3) >> 56) as u8;
        for height in 1..140 {
            let (mut file, size) = (Vec::new(), UVec2::new(333, height));
            write(&mut file, size, |y, row| (999 * y..).zip(row).for_each(|(at, it)| *it = byte(at))).unwrap();
            let mut bytes = vec![0; 999 * height as usize];
            png::Decoder::new(io::Cursor::new(file)).read_info().unwrap().next_frame(&mut bytes).unwrap();
            assert!(bytes.iter().enumerate().all(|(at, &it)| it == byte(at)), "{height}");
        }
    }
}
