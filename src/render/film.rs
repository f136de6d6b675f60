//! Frames of an animation: numbered pictures, or one animated GIF or APNG.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use glam::UVec2;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, DynamicImage};

use crate::picture::{Display, Picture, file};

/// The most frames that one command draws.
pub const MOST_FRAMES: u32 = 100_000;
/// Viewers play a GIF that is faster than this many frames a second very slowly.
pub const FASTEST_GIF: f64 = 50.0;

/// Where the frames go.
#[derive(Clone, Debug, PartialEq)]
pub enum Reel {
    /// One file each. The last run of `#` in the file's name takes the frame's number.
    Numbered(PathBuf),
    /// An animated GIF.
    Gif(PathBuf),
    /// An animated PNG.
    Apng(PathBuf),
}

impl Reel {
    /// The kind that the name of `path` asks for.
    pub fn new(path: &Path) -> anyhow::Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let after_percent =
            |rest: &str| rest.trim_start_matches(|letter: char| letter.is_ascii_digit()).starts_with('d');
        let is_printf = name_of(path).split('%').skip(1).any(after_percent);
        if !name_of(path).contains('#') && (is_printf || path.to_string_lossy().contains("##")) {
            bail!("{} has no place for the frame's number; put #### in the file's own name", path.display());
        }
        Ok(match extension.to_str() {
            Some("gif") => Self::Gif(path.into()),
            Some("apng") => Self::Apng(path.into()),
            Some("png" | "exr") if name_of(path).contains('#') => Self::Numbered(path.into()),
            Some("png") => Self::Apng(path.into()),
            _ => bail!(
                "{} cannot hold frames; name numbered files like ####.png or ####.exr, or end the name in .gif or .apng",
                path.display()
            ),
        })
    }
}

/// Some frames of an animation.
#[derive(Clone, Debug)]
pub struct Film {
    /// Their numbers; never empty.
    pub frames: Range<u32>,
    /// Frames a second, from 0.01 to 1000.
    pub fps: f64,
    /// The time of frame 0.
    pub start: f32,
    /// The size of every picture.
    pub size: UVec2,
    /// How their pixels are shown.
    pub display: Display,
    /// Whether files that are already there are left as they are.
    pub skip_existing: bool,
}

impl Film {
    /// The frames that `reel` still needs.
    pub fn missing(&self, reel: &Reel) -> Vec<u32> {
        let is_there = |frame: u32| match reel {
            Reel::Numbered(pattern) => numbered(pattern, frame).is_file(),
            Reel::Gif(path) | Reel::Apng(path) => path.is_file(),
        };
        self.frames.clone().filter(|&frame| !(self.skip_existing && is_there(frame))).collect()
    }

    /// Writes the missing frames, holding one at a time, and creates their folder. `draw` is given each one's time.
    pub fn write(&self, reel: &Reel, mut draw: impl FnMut(f32) -> anyhow::Result<Picture>) -> anyhow::Result<()> {
        let (Reel::Numbered(path) | Reel::Gif(path) | Reel::Apng(path)) = reel;
        let missing = self.missing(reel);
        if missing.is_empty() {
            return Ok(());
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create the folder {}", folder.display()))?;
        let mut picture = |frame: u32| draw((f64::from(self.start) + f64::from(frame) / self.fps) as f32);
        if let Reel::Numbered(pattern) = reel {
            return missing.into_iter().try_for_each(|frame| {
                let path = numbered(pattern, frame);
                file::check_path(&path)?;
                file::save(&picture(frame)?, self.display, &path)
            });
        }
        anyhow::ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        let images = self.frames.clone().map(|frame| Ok(picture(frame)?.encoded(self.display)));
        let encode = |file: &mut dyn Write| match reel {
            Reel::Gif(_) => self.write_gif(file, images),
            _ => self.write_apng(file, images),
        };
        crate::disk::write_atomically(path, |file| encode(file).map_err(io::Error::other))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    fn write_gif(&self, file: &mut dyn Write, images: impl Images) -> anyhow::Result<()> {
        let mut encoder = GifEncoder::new_with_speed(file, 10);
        encoder.set_repeat(Repeat::Infinite)?;
        // Delays are whole hundredths of a second. Rounding the times, not the delays, keeps the film's length.
        let hundredths = |index: u32| (100.0 * f64::from(index) / self.fps.min(FASTEST_GIF)).round() as u32;
        for (index, image) in (0..).zip(images) {
            let delay = Delay::from_numer_denom_ms(10 * (hundredths(index + 1) - hundredths(index)), 1);
            encoder.encode_frame(image::Frame::from_parts(DynamicImage::from(image?).into_rgba8(), 0, 0, delay))?;
        }
        Ok(())
    }

    fn write_apng(&self, file: &mut dyn Write, images: impl Images) -> anyhow::Result<()> {
        let mut encoder = png::Encoder::new(file, self.size.x, self.size.y);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_animated(self.frames.len() as u32, 0)?;
        // The delay is a ratio of two 16-bit numbers.
        let seconds = (f64::from(u16::MAX) / self.fps).min(1000.0).floor();
        encoder.set_frame_delay(seconds as u16, (seconds * self.fps).round() as u16)?;
        let mut writer = encoder.write_header()?;
        for image in images {
            writer.write_image_data(&image?)?;
        }
        Ok(writer.finish()?)
    }
}

/// Encoded frames, drawn as they are asked for.
trait Images: Iterator<Item = anyhow::Result<image::RgbImage>> {}
impl<T: Iterator<Item = anyhow::Result<image::RgbImage>>> Images for T {}

fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// `pattern` with `frame` in place of the last run of `#`, padded with zeros to the run's length.
fn numbered(pattern: &Path, frame: u32) -> PathBuf {
    let name = name_of(pattern);
    let (through_run, after) = name.split_at(name.rfind('#').map_or(0, |last| last + 1));
    let before = through_run.trim_end_matches('#');
    pattern
        .with_file_name(format!("{before}{frame:0>width$}{after}", width = (through_run.len() - before.len()).min(255)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_run_in_the_files_name_is_numbered() {
        assert_eq!(numbered(Path::new("c#/take#2-###.png"), 7), Path::new("c#/take#2-007.png"));
        assert_eq!(numbered(Path::new("é##.exr"), 1234), Path::new("é1234.exr"));
        assert_eq!(Reel::new(Path::new("c#/film.PNG")).unwrap(), Reel::Apng("c#/film.PNG".into()));
    }
}
