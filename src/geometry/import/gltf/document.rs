//! A glTF file's JSON and the bytes that it points into.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, ensure};
use base64::Engine;

use super::compression::decode_meshopt;
use super::schema::{Resource, Root, Versioned, item};
use crate::geometry::import::files;
use crate::scene::limits;

/// Between a glTF file's path and the number of a picture that is stored inside it.
pub const EMBEDDED: &str = "#image";
/// A GLB file's header, and that of its first chunk.
pub const GLB_HEADER_BYTES: usize = 20;

/// An opened file. Its buffers are read, and its views decompressed, when first needed.
pub struct Document<'a> {
    pub(super) root: Root,
    pub(super) path: PathBuf,
    bytes: Cow<'a, [u8]>,
    binary: Option<Range<usize>>,
    buffers: Vec<OnceLock<Vec<u8>>>,
    decompressed: Vec<OnceLock<Vec<u8>>>,
    /// The size of all that those two hold.
    held_bytes: AtomicU64,
}

/// The data of the GLB chunk whose header is at `start`.
fn chunk(bytes: &[u8], start: usize) -> Option<Range<usize>> {
    let length = u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?) as usize;
    Some(start + 8..(start + 8).checked_add(length)?).filter(|range| range.end <= bytes.len())
}

impl<'a> Document<'a> {
    /// Reads the file at `path`.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        Self::new(files::read_all(files::open(path)?)?.into(), path)
    }

    /// The document in the `bytes` of a file at `path`.
    pub fn new(bytes: Cow<'a, [u8]>, path: &Path) -> anyhow::Result<Self> {
        let (mut json, mut binary) = (0..bytes.len(), None);
        if bytes.starts_with(b"glTF") {
            json = chunk(&bytes, GLB_HEADER_BYTES - 8).context("it is cut short")?;
            if bytes.get(json.end + 4..json.end + 8) == Some(b"BIN\0") {
                binary = Some(chunk(&bytes, json.end).context("it is cut short")?);
            }
        }
        let text = crate::disk::decode_text(&bytes[json]);
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        let root = serde_json::from_str::<Root>(text);
        let version = match &root {
            Ok(root) => Some(root.asset.version.clone()),
            Err(_) => serde_json::from_str::<Versioned>(text).ok().map(|file| file.asset.version),
        };
        if let Some(version) = version {
            ensure!(!version.is_null(), "it is not glTF 2: it has no asset.version");
            ensure!(
                version.to_string().trim_matches('"').starts_with('2'),
                "it is glTF {version}, and only 2 can be read"
            );
        }
        let root = root.context("it is not glTF 2")?;
        let [buffers, decompressed] = [root.buffers.len(), root.buffer_views.len()].map(|n| vec![OnceLock::new(); n]);
        Ok(Self { root, path: path.to_owned(), bytes, binary, buffers, decompressed, held_bytes: AtomicU64::new(0) })
    }

    /// The files that hold its buffers.
    pub(super) fn companions(&self) -> Vec<PathBuf> {
        let uris = self.root.buffers.iter().filter_map(|buffer| buffer.uri.as_deref());
        uris.filter(|uri| !uri.starts_with("data:")).filter_map(|uri| self.file(uri).ok()).collect()
    }

    /// The local file that `uri` names.
    pub(super) fn file(&self, uri: &str) -> anyhow::Result<PathBuf> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let found = files::find_near(folder, uri)?;
        if found.exists() { Ok(found) } else { files::find(folder, &files::percent_decoded(uri)) }
    }

    /// The encoded bytes of a picture.
    pub fn image(&self, index: usize) -> anyhow::Result<Cow<'_, [u8]>> {
        match item(&self.root.images, index, "image")? {
            Resource { buffer_view: Some(view), .. } => Ok(self.view(*view)?.0.into()),
            Resource { uri, .. } => Ok(self.fetch(uri.as_deref().context("the image has no data")?)?.into()),
        }
    }

    /// A view's bytes and stride.
    pub(super) fn view(&self, index: usize) -> anyhow::Result<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let slice = |buffer: usize, start: usize, length: usize| {
            let bytes = self.buffer(buffer)?.get(start..).and_then(|rest| rest.get(..length));
            bytes.with_context(|| format!("buffer view {index} runs past the end of its buffer"))
        };
        let bytes = match (&view.extensions.meshopt, self.decompressed[index].get()) {
            (None, _) => slice(view.buffer, view.byte_offset, view.byte_length)?,
            (Some(_), Some(bytes)) => bytes,
            (Some(packed), None) => {
                self.reserve(packed.count.saturating_mul(packed.byte_stride))?;
                let bytes = decode_meshopt(packed, slice(packed.buffer, packed.byte_offset, packed.byte_length)?);
                let bytes = bytes.with_context(|| format!("the meshopt data of buffer view {index} is corrupt"))?;
                self.decompressed[index].get_or_init(|| bytes)
            }
        };
        Ok((bytes, view.byte_stride))
    }

    fn buffer(&self, index: usize) -> anyhow::Result<&[u8]> {
        match (&item(&self.root.buffers, index, "buffer")?.uri, self.buffers[index].get()) {
            (None, _) => Ok(&self.bytes[self.binary.clone().context("its binary chunk is missing")?]),
            (Some(_), Some(bytes)) => Ok(bytes),
            (Some(uri), None) => {
                let bytes = self.fetch(uri)?;
                self.reserve(bytes.len())?;
                Ok(self.buffers[index].get_or_init(|| bytes))
            }
        }
    }

    fn reserve(&self, bytes: usize) -> anyhow::Result<()> {
        let (bytes, most) = ((bytes as u64).min(limits::GLTF_BUFFER_BYTES + 1), limits::GLTF_BUFFER_BYTES);
        let held = self.held_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes;
        ensure!(held <= most, "its buffers are past the limit of {} MB", most >> 20);
        Ok(())
    }

    fn fetch(&self, uri: &str) -> anyhow::Result<Vec<u8>> {
        if uri.starts_with("data:") {
            let (_, digits) = uri.split_once(";base64,").context("a data URI is not in base 64")?;
            let engine = base64::engine::general_purpose::STANDARD_NO_PAD;
            return engine.decode(digits.trim_end_matches('=')).context("a data URI is corrupt");
        }
        let read = || files::read_all(files::open(&self.file(uri)?)?);
        read().with_context(|| format!("cannot read {uri:?}"))
    }
}
