//! Typed arrays in a file's buffers, read one value at a time so that sharing one costs nothing.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context, bail, ensure};

use super::document::Document;
use super::schema::{self, item};

/// An accessor with no bytes behind it could otherwise ask for any amount of memory.
const MOST_IMPLICIT_VALUES: u64 = 1 << 22;

#[derive(Clone, Copy)]
enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl ComponentType {
    fn from_code(code: u32) -> anyhow::Result<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => bail!("component type {code} is unknown"),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What stands for 1 in a normalised value.
    fn full(self) -> Option<f64> {
        match self {
            Self::I8 => Some(127.0),
            Self::U8 => Some(255.0),
            Self::I16 => Some(32767.0),
            Self::U16 => Some(65535.0),
            Self::U32 | Self::F32 => None,
        }
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::U8 | Self::U16 | Self::U32 => bits.into(),
            Self::F32 => f32::from_bits(bits).into(),
        }
    }
}

/// An array whose bounds have been checked.
pub struct Accessor<'a> {
    /// Its values.
    pub count: usize,
    /// The numbers in each.
    pub components: usize,
    /// Empty if every value is zero.
    bytes: Cow<'a, [u8]>,
    stride: usize,
    kind: ComponentType,
    /// Divides each number, if they are normalised.
    full: Option<f64>,
    /// The values that replace others, by index.
    sparse: HashMap<usize, &'a [u8]>,
}

impl<'a> Accessor<'a> {
    fn new(document: &'a Document, source: &schema::Accessor) -> anyhow::Result<Self> {
        let mut accessor = Self::without_data(source)?;
        let size = accessor.kind.size() * accessor.components;
        match source.buffer_view {
            Some(view) => {
                let (bytes, stride) = elements(document, view, source.byte_offset, source.count, size)?;
                (accessor.bytes, accessor.stride) = (bytes.into(), stride);
            }
            None => ensure!(source.count <= MOST_IMPLICIT_VALUES, "it has no data"),
        }
        if let Some(schema::Sparse { count, indices, values }) = source.sparse.as_deref() {
            let kind = ComponentType::from_code(indices.component_type)?;
            let (places, step) = elements(document, indices.buffer_view, indices.byte_offset, *count, kind.size())?;
            let (changes, stride) = elements(document, values.buffer_view, values.byte_offset, *count, size)?;
            for (place, change) in places.chunks(step).zip(changes.chunks(stride)).take(*count as usize) {
                let place = kind.decode(&place[..kind.size()]) as usize;
                ensure!(place < accessor.count, "a sparse index is past its end");
                accessor.sparse.insert(place, change);
            }
        }
        Ok(accessor)
    }

    fn without_data(source: &schema::Accessor) -> anyhow::Result<Self> {
        let kind = ComponentType::from_code(source.component_type)?;
        let components = match source.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => bail!("type {other:?} cannot be used here"),
        };
        let full = kind.full().filter(|_| source.normalized);
        Ok(Self {
            count: source.count as usize,
            components,
            bytes: Cow::default(),
            stride: 0,
            kind,
            full,
            sparse: HashMap::new(),
        })
    }

    /// The first `count` points of a Draco `attribute`, which `source` describes.
    pub fn from_draco(
        source: &schema::Accessor,
        attribute: &draco_core::PointAttribute,
        count: usize,
    ) -> anyhow::Result<Self> {
        let described = Self::without_data(source)?;
        let bytes = attribute.read_f32s(count, described.components).into_iter().flat_map(f32::to_le_bytes).collect();
        let full = described.full.filter(|_| attribute.data_type() != draco_core::DataType::Float32);
        Ok(Self { count, bytes, stride: 4 * described.components, kind: ComponentType::F32, full, ..described })
    }

    /// The first `N` numbers of the value at `index`. Any that are not there are 0.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let stored = || self.bytes.get(index * self.stride..).filter(|_| index < self.count).unwrap_or_default();
        let bytes = self.sparse.get(&index).copied().unwrap_or_else(stored);
        let mut numbers = bytes.chunks_exact(self.kind.size()).take(self.components).map(|it| self.kind.decode(it));
        std::array::from_fn(|_| numbers.next().map_or(0.0, |it| self.full.map_or(it, |full| (it / full).max(-1.0))))
    }
}

/// The bytes from `offset` in a view, and their stride, if they hold `count` elements of `size`.
fn elements<'a>(
    document: &'a Document,
    view: usize,
    offset: u64,
    count: u64,
    size: usize,
) -> anyhow::Result<(&'a [u8], usize)> {
    let (bytes, stride) = document.view(view)?;
    let stride = stride.unwrap_or(size).max(size);
    let end = u128::from(offset) + u128::from(count.saturating_sub(1)) * stride as u128 + size as u128;
    ensure!(end <= bytes.len() as u128, "it runs past the end of buffer view {view}");
    Ok((&bytes[offset as usize..], stride.min(bytes.len())))
}

/// A document's accessors, each checked once.
pub struct Accessors<'a> {
    /// The document.
    pub document: &'a Document<'a>,
    opened: HashMap<usize, Rc<Accessor<'a>>>,
}

impl<'a> Accessors<'a> {
    /// With none opened yet.
    pub fn new(document: &'a Document<'a>) -> Self {
        Self { document, opened: HashMap::new() }
    }

    /// The accessor at `index`.
    pub fn get(&mut self, index: usize) -> anyhow::Result<Rc<Accessor<'a>>> {
        if let Some(accessor) = self.opened.get(&index) {
            return Ok(accessor.clone());
        }
        let source = item(&self.document.root.accessors, index, "accessor")?;
        let accessor = Accessor::new(self.document, source).with_context(|| format!("accessor {index}"))?;
        Ok(self.opened.entry(index).or_insert(Rc::new(accessor)).clone())
    }
}
