//! Picture files: PNG as it is shown, or EXR as it was computed.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use image::ImageEncoder;
use image::codecs::openexr::OpenExrEncoder;

use super::{Display, Picture, png};
use crate::disk::write_atomically;

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Tone mapped, clamped and encoded, 8 bits a channel.
    Png,
    /// Linear and unclamped, in 32-bit floats.
    Exr,
}

/// The format that `path` names, or why no picture can be written there. Ask before rendering, so that no work is lost.
pub fn check_path(path: &Path) -> anyhow::Result<Format> {
    let name = path.display();
    let format = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "png" => Format::Png,
        Some(extension) if extension == "exr" => Format::Exr,
        _ => bail!("cannot write {name}: a picture's name must end in .png or .exr"),
    };
    ensure!(!path.is_dir(), "cannot write {name}: it is a folder");
    if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        ensure!(folder.is_dir(), "cannot write {name}: there is no folder {}", folder.display());
    }
    Ok(format)
}

/// Writes `picture` atomically, in the format that the extension of `path` names.
pub fn save(picture: &Picture, display: impl Into<Display>, path: &Path) -> anyhow::Result<()> {
    let (format, Picture { size, pixels }) = (check_path(path)?, picture);
    write_atomically(path, |file| match format {
        Format::Png => {
            let (display, width) = (display.into(), size.x as usize);
            png::write(file, *size, |y, row| display.encode(&pixels[y * width..][..width], row))
        }
        Format::Exr => {
            let mut bytes = Cursor::new(Vec::new());
            OpenExrEncoder::new(&mut bytes)
                .write_image(bytemuck::cast_slice(pixels), size.x, size.y, image::ExtendedColorType::Rgb32F)
                .map_err(std::io::Error::other)?;
            file.write_all(bytes.get_ref())
        }
    })
    .with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a PNG atomically.
pub fn save_encoded(image: &image::RgbImage, path: &Path) -> anyhow::Result<()> {
    ensure!(check_path(path)? == Format::Png, "cannot write {}: this picture can only be a .png", path.display());
    let fill = |y: usize, row: &mut [u8]| row.copy_from_slice(&image.as_raw()[y * row.len()..][..row.len()]);
    write_atomically(path, |file| png::write(file, image.dimensions().into(), fill))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, vec3};

    use super::*;
    use crate::scene::Encoding;

    #[test]
    fn pictures_of_one_band_or_many_read_back() {
        let folder = tempfile::tempdir().unwrap();
        for size in [UVec2::ONE, UVec2::new(701, 300)] {
            let pixels = (0..size.x * size.y).map(|i| vec3(i as f32 * 1e-5, (i as f32).sin(), 7.5)).collect();
            let (picture, png, exr) =
                (Picture { size, pixels }, folder.path().join("a.PNG"), folder.path().join("a.exr"));
            save(&picture, Encoding::Srgb, &png).unwrap();
            let mut decoder = ::png::Decoder::new(Cursor::new(std::fs::read(png).unwrap()));
            decoder.ignore_checksums(false);
            let mut bytes = vec![0; 3 * picture.pixels.len()];
            decoder.read_info().unwrap().next_frame(&mut bytes).unwrap();
            assert!(bytes == picture.encoded(Encoding::Srgb).into_raw());
            save(&picture, Encoding::Srgb, &exr).unwrap();
            let floats = image::open(exr).unwrap().into_rgb32f().into_raw();
            assert!(floats == bytemuck::cast_slice::<_, f32>(&picture.pixels));
        }
    }

    #[test]
    fn a_path_that_cannot_take_a_picture_is_refused() {
        for (path, cause) in [("a.jpg", ".png or .exr"), ("a", ".png or .exr"), ("nowhere/a.png", "no folder nowhere")]
        {
            assert!(check_path(Path::new(path)).unwrap_err().to_string().contains(cause));
        }
    }
}
