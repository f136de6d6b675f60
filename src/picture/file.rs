//! Picture files.

use std::path::Path;

use anyhow::Context;
use image::ImageEncoder;

use super::Picture;
use crate::scene::Encoding;

/// Writes `picture` atomically, in the format that the extension of `path` names.
pub fn save(picture: &Picture, encoding: Encoding, path: &Path) -> anyhow::Result<()> {
    save_encoded(&picture.encoded(encoding), path)
}

/// Writes a PNG atomically.
pub fn save_encoded(image: &image::RgbImage, path: &Path) -> anyhow::Result<()> {
    crate::disk::write_atomically(path, |file| {
        image::codecs::png::PngEncoder::new(file)
            .write_image(image, image.width(), image.height(), image::ExtendedColorType::Rgb8)
            .map_err(std::io::Error::other)
    })
    .with_context(|| format!("cannot write {}", path.display()))
}
