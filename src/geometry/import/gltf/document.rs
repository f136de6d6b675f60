//! A glTF file's JSON and the bytes that it points into.
//!
//! The `gltf` crate's own readers trust indices, strides and counts, and panic on a corrupt file. These check them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use base64::Engine;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::buffer::View;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Image, Index, Root};

use crate::geometry::import::files;

/// Extensions without which the geometry cannot be decoded.
const COMPRESSIONS: [&str; 3] = ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];
/// An accessor with no bytes behind it could otherwise ask for any amount of memory.
const MOST_IMPLICIT_VALUES: u64 = 1 << 22;

/// An opened file. Its buffers are read when first needed.
pub struct Document<'a> {
    /// The JSON.
    pub root: Root,
    /// Where the file is.
    pub path: &'a Path,
    binary: Option<Cow<'a, [u8]>>,
    buffers: Vec<OnceCell<Vec<u8>>>,
}

/// The `kind` of thing at `index` of `items`.
pub fn item<'a, T>(items: &'a [T], index: Index<T>, kind: &str) -> anyhow::Result<&'a T> {
    items.get(index.value()).with_context(|| format!("there is no {kind} {index}"))
}

impl<'a> Document<'a> {
    /// The document in the `bytes` of a file at `path`.
    pub fn new(bytes: &'a [u8], path: &'a Path) -> anyhow::Result<Self> {
        let (json, binary) = if bytes.starts_with(b"glTF") {
            let length = bytes.get(8..).and_then(<[u8]>::first_chunk).map_or(0, |length| u32::from_le_bytes(*length));
            let whole = bytes.get(..length as usize).filter(|whole| whole.len() >= 20).context("it is cut short")?;
            let glb = gltf::Glb::from_slice(whole)?;
            (glb.json, glb.bin)
        } else {
            (bytes.into(), None)
        };
        let root =
            Root::from_str(crate::disk::decode_text(&json).trim_end_matches('\0')).context("it is not glTF 2")?;
        ensure!(root.asset.version.starts_with('2'), "it is glTF {:?}, and only 2 can be read", root.asset.version);
        if let Some(name) = root.extensions_required.iter().find(|name| COMPRESSIONS.contains(&name.as_str())) {
            bail!("it is compressed with {name}; export it again without compression");
        }
        Ok(Self { buffers: vec![OnceCell::new(); root.buffers.len()], root, path, binary })
    }

    /// The files that hold its buffers.
    pub fn companions(&self) -> Vec<PathBuf> {
        let uris = self.root.buffers.iter().filter_map(|buffer| buffer.uri.as_deref());
        uris.filter(|uri| !uri.starts_with("data:")).filter_map(|uri| self.file(uri).ok()).collect()
    }

    /// The local file that `uri` names.
    pub fn file(&self, uri: &str) -> anyhow::Result<PathBuf> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let literal = files::find_near(folder, uri)?;
        if literal.exists() { Ok(literal) } else { files::find_near(folder, &unescaped(uri)) }
    }

    /// The encoded bytes of a picture.
    pub fn image(&self, index: Index<Image>) -> anyhow::Result<Vec<u8>> {
        match item(&self.root.images, index, "image")? {
            Image { buffer_view: Some(view), .. } => Ok(self.view(*view)?.0.to_vec()),
            Image { uri, .. } => self.fetch(uri.as_deref().context("the image has no data")?),
        }
    }

    /// Each of an accessor's values as `convert` makes it of the first `N` components; any that it lacks are 0.
    pub fn read<T: Clone, const N: usize>(
        &self,
        index: Index<Accessor>,
        convert: impl Fn([f64; N]) -> T,
    ) -> anyhow::Result<Vec<T>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        self.values(accessor, convert).with_context(|| format!("accessor {index}"))
    }

    fn values<T: Clone, const N: usize>(
        &self,
        accessor: &Accessor,
        convert: impl Fn([f64; N]) -> T,
    ) -> anyhow::Result<Vec<T>> {
        let (Valid(GenericComponentType(kind)), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            bail!("its type is unknown");
        };
        let (count, size) = (accessor.count.0, kind.size() * shape.multiplicity());
        let value = |bytes: &[u8]| {
            let mut components = bytes.chunks(kind.size()).map(|bytes| component(bytes, kind, accessor.normalized));
            convert(std::array::from_fn(|_| components.next().unwrap_or(0.0)))
        };
        let mut values: Vec<_> = match accessor.buffer_view {
            Some(view) => {
                self.elements(view, accessor.byte_offset.map_or(0, |it| it.0), count, size)?.map(value).collect()
            }
            None if count <= MOST_IMPLICIT_VALUES => vec![convert([0.0; N]); count as usize],
            None => bail!("it has no data"),
        };
        if let Some(sparse) = &accessor.sparse {
            let (places, changes, count) = (&sparse.indices, &sparse.values, sparse.count.0);
            let Valid(IndexComponentType(kind)) = places.component_type else { bail!("its index type is unknown") };
            let places = self.elements(places.buffer_view, places.byte_offset.0, count, kind.size())?;
            for (place, change) in places.zip(self.elements(changes.buffer_view, changes.byte_offset.0, count, size)?) {
                let place = component(place, kind, false) as usize;
                *values.get_mut(place).context("a sparse index is past its end")? = value(change);
            }
        }
        Ok(values)
    }

    /// The bytes of `count` elements of `size`, from `offset` in a view.
    fn elements(
        &self,
        view: Index<View>,
        offset: u64,
        count: u64,
        size: usize,
    ) -> anyhow::Result<impl Iterator<Item = &[u8]>> {
        let (bytes, stride) = self.view(view)?;
        let stride = stride.unwrap_or(size).max(size);
        let end = u128::from(offset) + u128::from(count.saturating_sub(1)) * stride as u128 + size as u128;
        ensure!(end <= bytes.len() as u128, "it runs past the end of buffer view {view}");
        Ok(bytes[offset as usize..].chunks(stride).take(count as usize).map(move |element| &element[..size]))
    }

    /// A view's bytes and stride.
    fn view(&self, index: Index<View>) -> anyhow::Result<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let uri = &item(&self.root.buffers, view.buffer, "buffer")?.uri;
        let buffer: &[u8] = match (uri, &self.buffers[view.buffer.value()]) {
            (None, _) => self.binary.as_ref().context("its binary chunk is missing")?,
            (Some(uri), kept) => match kept.get() {
                Some(bytes) => bytes,
                None => self.fetch(uri).map(|bytes| kept.get_or_init(|| bytes))?,
            },
        };
        let (start, length) = (view.byte_offset.map_or(0, |offset| offset.0) as usize, view.byte_length.0 as usize);
        let bytes = buffer.get(start..).and_then(|rest| rest.get(..length));
        let bytes = bytes.with_context(|| format!("buffer view {index} runs past the end of its buffer"))?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0)))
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

fn component(bytes: &[u8], kind: ComponentType, normalized: bool) -> f64 {
    let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    let (value, full) = match kind {
        ComponentType::I8 => (f64::from(bits as i8), 127.0),
        ComponentType::U8 => (f64::from(bits), 255.0),
        ComponentType::I16 => (f64::from(bits as i16), 32767.0),
        ComponentType::U16 => (f64::from(bits), 65535.0),
        ComponentType::U32 => return f64::from(bits),
        ComponentType::F32 => return f64::from(f32::from_bits(bits)),
    };
    if normalized { (value / full).max(-1.0) } else { value }
}

/// `uri` with each `%20` and the like turned into its byte.
fn unescaped(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let escaped = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
