//! Decodes picture files, whatever their names say that they are.

use std::io::{Cursor, ErrorKind, Read};

use anyhow::{Context, anyhow, ensure};
use exr::prelude::{ReadChannels, ReadLayers};
use glam::UVec2;
use image::codecs::hdr::HdrDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Rgba32FImage};

use crate::scene::limits;

/// What is accepted of a picture, and how it is taken.
#[derive(Clone, Copy)]
pub struct Options {
    /// The name of the limit on size, for messages.
    pub limit: &'static str,
    /// The most pixels along a side.
    pub side: u32,
    /// The most pixels in all.
    pub pixels: u64,
    /// Whether a photograph is turned as its Exif orientation says.
    pub upright: bool,
}

/// The options for a texture in a file of its own.
pub const TEXTURE: Options =
    Options { limit: "texture size", side: limits::TEXTURE_SIDE, pixels: u64::MAX, upright: true };

impl Options {
    fn check(&self, (width, height): (u64, u64)) -> anyhow::Result<()> {
        let (Self { limit, side, pixels, .. }, size) = (*self, format!("{width}x{height}"));
        ensure!(
            width.min(height) > 0 && width.max(height) <= side.into(),
            "it is {size}, and the limit on {limit} is 1 to {side} a side"
        );
        ensure!(width * height <= pixels, "it is {size}, and the limit on {limit} is {pixels} pixels in all");
        Ok(())
    }
}

/// The error for a picture in a format that is known and not read, as opposed to a corrupt one.
#[derive(Debug, thiserror::Error)]
#[error("{0} pictures are not read; save it as PNG")]
pub struct Unsupported(String);

/// The picture in `bytes`. Floats are linear light, and whole numbers are as the file stores them.
pub fn decode(bytes: &[u8], options: Options) -> anyhow::Result<DynamicImage> {
    decode_any(bytes, options).map_err(|error| match error.downcast::<ImageError>() {
        Ok(ImageError::IoError(cause)) if cause.kind() == ErrorKind::UnexpectedEof => anyhow!("it is cut short"),
        // Its text already quotes its cause.
        Ok(error) => anyhow!("{error}"),
        Err(error) => error,
    })
}

fn decode_any(bytes: &[u8], options: Options) -> anyhow::Result<DynamicImage> {
    let mut decoder: Box<dyn ImageDecoder> = match format(bytes)? {
        ImageFormat::OpenExr => return decode_exr(bytes, options),
        ImageFormat::Hdr => return decode_hdr(bytes, options),
        format => {
            let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
            // The size is checked below. This leaves room for the largest picture that passes, in floats.
            let mut most = image::Limits::no_limits();
            most.max_alloc = Some(4 << 30);
            reader.limits(most);
            Box::new(reader.into_decoder()?)
        }
    };
    options.check(UVec2::from(decoder.dimensions()).as_u64vec2().into())?;
    let orientation = decoder.orientation().ok().filter(|_| options.upright);
    let mut image = DynamicImage::from_decoder(decoder)?;
    orientation.inspect(|&orientation| image.apply_orientation(orientation));
    Ok(image)
}

/// Whether `image` holds linear light, as EXR and HDR files do.
pub fn is_float(image: &DynamicImage) -> bool {
    matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
}

/// Whether `bytes` are a JPEG file with no end marker. The decoder fills in what is missing with grey.
pub fn is_jpeg_cut_short(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(b"\xff\xd8") else { return false };
    loop {
        let skipped = match rest {
            [0xff, 0xd9, ..] => return false,
            // A segment is skipped whole, since it may hold a thumbnail with an end marker of its own.
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => 2 + usize::from(u16::from_be_bytes([*high, *low])),
            [_, ..] => 1,
            [] => return true,
        };
        rest = rest.get(skipped..).unwrap_or_default();
    }
}

fn format(bytes: &[u8]) -> anyhow::Result<ImageFormat> {
    let unsupported = |name: &str| Err(Unsupported(name.to_uppercase()).into());
    match (image::guess_format(bytes), bytes) {
        (Ok(format), _) if format.reading_enabled() => Ok(format),
        (Ok(format), _) => unsupported(format.extensions_str().first().unwrap_or(&"such")),
        (_, [b'#', b'?', ..]) => Ok(ImageFormat::Hdr),
        (_, [0xab, b'K', b'T', b'X', ..]) => unsupported("KTX"),
        (_, [b'8', b'B', b'P', b'S', ..]) => unsupported("PSD"),
        // TGA has no signature, but few other files start with a palette flag, an image type and then a depth.
        (_, [_, 0 | 1, 1..=3 | 9..=11, ..]) if matches!(bytes.get(16), Some(8 | 15 | 16 | 24 | 32)) => {
            Ok(ImageFormat::Tga)
        }
        _ => anyhow::bail!("it is not a PNG or JPEG picture, nor TGA, BMP, TIFF, WebP, GIF, EXR or HDR"),
    }
}

/// The `image` crate reads only one signature, one kind of line end, and rows from the top left.
fn decode_hdr(bytes: &[u8], options: Options) -> anyhow::Result<DynamicImage> {
    let (mut lines, mut header) = (bytes.split_inclusive(|&byte| byte == b'\n'), b"#?RADIANCE\n#".to_vec());
    let mut length = 0;
    for line in lines.by_ref() {
        length += line.len();
        header.extend([line.trim_ascii(), b"\n"].concat());
        if line.trim_ascii().is_empty() {
            break;
        }
    }
    let resolution = lines.next().context("it is cut short")?;
    let words = String::from_utf8_lossy(resolution);
    let [y @ ("-Y" | "+Y"), height, x @ ("+X" | "-X"), width] = words.split_whitespace().collect::<Vec<_>>()[..] else {
        anyhow::bail!("its header does not end in a size such as `-Y 512 +X 1024`");
    };
    header.extend(format!("-Y {height} +X {width}\n").bytes());
    let decoder = HdrDecoder::new(Cursor::new(header).chain(&bytes[length + resolution.len()..]))?;
    options.check(UVec2::from(decoder.dimensions()).as_u64vec2().into())?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(match (y, x) {
        ("-Y", "+X") => Orientation::NoTransforms,
        ("-Y", _) => Orientation::FlipHorizontal,
        (_, "+X") => Orientation::FlipVertical,
        _ => Orientation::Rotate180,
    });
    Ok(image)
}

/// The `image` crate reads only channels called R, G and B. Height and roughness maps, and depth passes, have one.
fn decode_exr(bytes: &[u8], options: Options) -> anyhow::Result<DynamicImage> {
    let metadata = exr::meta::MetaData::read_from_buffered(Cursor::new(bytes), false)?;
    for header in &metadata.headers {
        for size in [header.layer_size, header.shared_attributes.display_window.size] {
            options.check((size.width() as u64, size.height() as u64))?;
        }
    }
    let has = |header: &exr::meta::header::Header, name: &str| header.channels.list.iter().any(|it| it.name == *name);
    if metadata.headers.iter().any(|header| ["R", "G", "B"].iter().all(|name| has(header, name))) {
        return Ok(DynamicImage::from_decoder(image::codecs::openexr::OpenExrDecoder::new(Cursor::new(bytes))?)?);
    }
    let header = metadata.headers.first().context("it has no layers")?;
    let names: Vec<_> = header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
    ensure!(names.len() <= 4, "it has no R, G and B channels, and too many others to choose from");
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    let file = reader.first_valid_layer().all_attributes().from_buffered(Cursor::new(bytes))?;
    let (layer, window) = (&file.layer_data, file.attributes.display_window);
    let channels = &layer.channel_data.list;
    // A layer's name may come first, as in "diffuse.R".
    let named = |name: &str| {
        channels
            .iter()
            .find(|it| it.name.to_string().rsplit('.').next().is_some_and(|it| it.eq_ignore_ascii_case(name)))
    };
    let opaque_count = channels.len() - usize::from(named("A").is_some());
    let grey = channels.iter().rfind(|it| channels.len() == 1 || it.name != *"A").filter(|_| opaque_count <= 1);
    let [red, green, blue] = ["R", "G", "B"].map(|name| grey.or(named(name)));
    ensure!(red.is_some(), "its channels {names:?} are neither grey nor R, G and B");
    let (sources, origin) = ([red, green, blue, named("A")], layer.attributes.layer_position - window.position);
    let pixel = |x: u32, y: u32| {
        let within = |at: u32, origin: i32, size: usize| {
            usize::try_from(i64::from(at) - i64::from(origin)).ok().filter(|at| *at < size)
        };
        let at = within(x, origin.x(), layer.size.width()).zip(within(y, origin.y(), layer.size.height()));
        image::Rgba(std::array::from_fn(|part| match sources[part].zip(at) {
            Some((channel, (x, y))) => channel.sample_data.value_by_flat_index(y * layer.size.width() + x).to_f32(),
            None => f32::from(part == 3),
        }))
    };
    Ok(Rgba32FImage::from_fn(window.size.width() as u32, window.size.height() as u32, pixel).into())
}

#[cfg(test)]
mod tests {
    use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, WritableImage};
    use image::{GrayImage, ImageEncoder, Rgb, RgbImage};

    use super::*;

    fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn every_format_is_known_by_its_contents() {
        let picture = RgbImage::from_fn(3, 2, |x, y| Rgb([255 * u8::from(x == 0), 255 * y as u8, 0]));
        for format in [ImageFormat::Png, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::WebP] {
            assert_eq!(decode(&encoded(picture.clone(), format), TEXTURE).unwrap().into_rgb8(), picture, "{format:?}");
        }
        let bright = image::Rgb32FImage::from_pixel(2, 2, Rgb([4.0, 0.5, 0.25]));
        let [exr, hdr] = [ImageFormat::OpenExr, ImageFormat::Hdr].map(|format| encoded(bright.clone(), format));
        let other_signature = [b"#?RGBE", &hdr[b"#?RADIANCE".len()..]].concat();
        for bytes in [exr, hdr, other_signature] {
            assert_eq!(decode(&bytes, TEXTURE).unwrap().into_rgb32f(), bright);
        }
    }

    #[test]
    fn a_radiance_file_may_start_at_any_corner_and_is_noticed_if_cut_short() {
        // A mantissa of 128 is a half, times 2 to the exponent less 128.
        let texels = [129, 130, 131, 132].map(|exponent| [128, 128, 128, exponent]).concat();
        let file =
            |size: &str| [format!("#?RGBE\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n{size}\r\n").as_bytes(), &texels].concat();
        for (size, top_left) in [("-Y 2 +X 2", 1.0), ("-Y 2 -X 2", 2.0), ("+Y 2 +X 2", 4.0), ("+Y 2 -X 2", 8.0)] {
            assert_eq!(decode(&file(size), TEXTURE).unwrap().into_rgb32f()[(0, 0)], Rgb([top_left; 3]), "{size}");
        }
        assert_eq!(decode(&file("-Y 3 +X 2"), TEXTURE).unwrap_err().to_string(), "it is cut short");
    }

    #[test]
    fn an_exr_file_of_one_channel_is_grey() {
        for name in ["Y", "R", "depth.Z"] {
            let channel = AnyChannel::new(name, FlatSamples::F32(vec![0.25, 7.0]));
            let mut bytes = Cursor::new(Vec::new());
            let image = exr::image::Image::from_channels((2, 1), AnyChannels::sort([channel].into_iter().collect()));
            image.write().to_buffered(&mut bytes).unwrap();
            let pixels = decode(bytes.get_ref(), TEXTURE).unwrap().into_rgb32f().into_raw();
            assert_eq!(pixels, [0.25, 0.25, 0.25, 7.0, 7.0, 7.0]);
        }
    }

    #[test]
    fn a_photograph_is_turned_upright_and_one_cut_short_is_noticed() {
        // One TIFF entry: tag 274, orientation, is 6, a quarter turn clockwise.
        let exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0\xff\xd9";
        let (picture, mut jpeg) = (GrayImage::from_fn(32, 16, |x, _| [255 * u8::from(x < 16)].into()), Vec::new());
        let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut jpeg);
        encoder.set_exif_metadata(exif.to_vec()).unwrap();
        encoder.write_image(&picture, 32, 16, image::ExtendedColorType::L8).unwrap();
        let upright = decode(&jpeg, TEXTURE).unwrap().into_luma8();
        assert!(upright.dimensions() == (16, 32) && upright[(8, 4)][0] > 250 && upright[(8, 28)][0] < 5);
        assert_eq!(decode(&jpeg, Options { upright: false, ..TEXTURE }).unwrap().width(), 32);
        assert!(!is_jpeg_cut_short(&jpeg) && (2..jpeg.len()).all(|end| is_jpeg_cut_short(&jpeg[..end])));
    }

    #[test]
    fn oversized_unsupported_and_corrupt_pictures_are_told_apart() {
        let refusal = |bytes: &[u8]| decode(bytes, TEXTURE).unwrap_err();
        assert!(
            refusal(&encoded(GrayImage::new(8193, 1), ImageFormat::Png)).to_string().contains("limit on texture size")
        );
        assert!(refusal(b"DDS |\0\0\0").is::<Unsupported>() && !refusal(b"plain text").is::<Unsupported>());
    }
}
