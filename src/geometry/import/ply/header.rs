//! A PLY file's header, and the numbers that it describes.

use std::io::{BufRead, Read};

use anyhow::{Context, bail, ensure};

use crate::geometry::import::statements::{number, quoted};

const MOST_HEADER_BYTES: u64 = 1 << 20;
/// No number is written with more characters than this.
const LONGEST_WORD: usize = 400;

/// How the body is stored.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Storage {
    /// Words.
    #[default]
    Text,
    /// Bytes, least significant first.
    LittleEndian,
    /// Bytes, most significant first.
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    /// A whole number that may be negative.
    Signed(usize),
    /// One that may not.
    Unsigned(usize),
    /// A floating-point number.
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> anyhow::Result<Self> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "int64" => Self::Signed(8),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => bail!("{} is not a type of number", quoted(name)),
        })
    }

    /// Its size in bytes.
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

/// One number, or one list of them, in each entry of an element.
pub struct Property {
    /// In lower case.
    pub name: String,
    /// The type of a list's length.
    pub length: Option<Scalar>,
    /// The type of its values.
    pub scalar: Scalar,
}

/// A table in the body, such as the vertices.
pub struct Element {
    /// In lower case.
    pub name: String,
    /// Its entries.
    pub count: u64,
    /// What each entry holds.
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the property that has one of `names`.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }
}

/// What a file says of itself.
#[derive(Default)]
pub struct Header {
    /// How the body is stored.
    pub storage: Storage,
    /// Its tables, in order.
    pub elements: Vec<Element>,
    /// The pictures that `comment TextureFile` lines name.
    pub textures: Vec<String>,
}

impl Header {
    /// Reads up to the first byte of the body.
    pub fn read(reader: &mut impl BufRead) -> anyhow::Result<Self> {
        // Every line ends as the first does. A binary body may well start with a byte that looks like a line end.
        let start = reader.fill_buf()?;
        let first_end = start.iter().position(|byte| b"\r\n".contains(byte)).map(|at| &start[at..]);
        let end = if matches!(first_end, Some([b'\r', next, ..]) if !b"\r\n".contains(next)) { b'\r' } else { b'\n' };
        let (mut header, mut has_begun) = (Self::default(), false);
        for (number, line) in (1..).zip(reader.take(MOST_HEADER_BYTES).split(end)) {
            let line = crate::disk::decode_text(&line?).trim().to_owned();
            if line.eq_ignore_ascii_case("end_header") && has_begun {
                return Ok(header);
            } else if has_begun {
                header.add(&line).with_context(|| format!("line {number}"))?;
            } else if !line.is_empty() {
                ensure!(line.eq_ignore_ascii_case("ply"), "it is not PLY, whose first line is \"ply\"");
                has_begun = true;
            }
        }
        bail!("its header has no end_header line")
    }

    fn add(&mut self, line: &str) -> anyhow::Result<()> {
        let lower = line.to_ascii_lowercase();
        let (name, length, scalar) = match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["format", storage, ..] => {
                self.storage = match storage {
                    "ascii" => Storage::Text,
                    "binary_little_endian" => Storage::LittleEndian,
                    "binary_big_endian" => Storage::BigEndian,
                    _ => bail!("{} is not a format of PLY", quoted(storage)),
                };
                return Ok(());
            }
            ["element", name, count, ..] => {
                let count = count.parse().ok().with_context(|| format!("{} is not a count", quoted(count)))?;
                self.elements.push(Element { name: name.to_owned(), count, properties: Vec::new() });
                return Ok(());
            }
            ["comment", key @ "texturefile", _, ..] => {
                self.textures.extend(lower.find(key).map(|at| line[at + key.len()..].trim().to_owned()));
                return Ok(());
            }
            ["property", "list", length, scalar, name, ..] => (name, Some(Scalar::named(length)?), scalar),
            ["property", scalar, name, ..] => (name, None, scalar),
            [keyword @ ("format" | "element" | "property"), ..] => bail!("this {keyword} is incomplete"),
            // Exporters write remarks with no keyword.
            _ => return Ok(()),
        };
        let element = self.elements.last_mut().context("a property comes before any element")?;
        element.properties.push(Property { name: name.to_owned(), length, scalar: Scalar::named(scalar)? });
        Ok(())
    }
}

/// Reads the entries of a body, one at a time.
pub struct Body<R> {
    reader: R,
    storage: Storage,
    word: Vec<u8>,
}

impl<R: BufRead> Body<R> {
    /// The body that `reader` is at the start of.
    pub fn new(reader: R, storage: Storage) -> Self {
        Self { reader, storage, word: Vec::new() }
    }

    /// How many values of `property` come next: a list's length, or else one.
    pub fn length(&mut self, property: &Property) -> anyhow::Result<u64> {
        let length = property.length.map_or(Ok(1.0), |scalar| self.value(scalar))?;
        ensure!(length >= 0.0 && length as u64 as f64 == length, "{length} is not the length of a list");
        Ok(length as u64)
    }

    /// Passes over `count` values.
    pub fn skip(&mut self, scalar: Scalar, count: u64) -> anyhow::Result<()> {
        if self.storage == Storage::Text {
            return (0..count).try_for_each(|_| self.next_word());
        }
        let mut left = count.saturating_mul(scalar.size() as u64);
        while left > 0 {
            let step = left.min(self.reader.fill_buf()?.len() as u64);
            ensure!(step > 0, "the file is cut short");
            self.reader.consume(step as usize);
            left -= step;
        }
        Ok(())
    }

    /// The next value. It may be NaN or infinite.
    pub fn value(&mut self, scalar: Scalar) -> anyhow::Result<f64> {
        if self.storage == Storage::Text {
            self.next_word()?;
            let word = String::from_utf8_lossy(&self.word);
            return word.parse().or_else(|_| {
                if word.contains("#IND") || word.contains("nan(") { Ok(f64::NAN) } else { number(&word) }
            });
        }
        let (mut bytes, size) = ([0; 8], scalar.size());
        self.reader.read_exact(&mut bytes[..size]).ok().context("the file is cut short")?;
        if self.storage == Storage::BigEndian {
            bytes[..size].reverse();
        }
        let (bits, unused) = (u64::from_le_bytes(bytes), 64 - 8 * size);
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << unused) as i64 >> unused) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn next_word(&mut self) -> anyhow::Result<()> {
        self.word.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let blanks = if self.word.is_empty() { buffer.iter().take_while(|byte| **byte <= b' ').count() } else { 0 };
            let end = blanks + buffer[blanks..].iter().take(LONGEST_WORD).take_while(|byte| **byte > b' ').count();
            let is_whole = end < buffer.len() || buffer.is_empty();
            self.word.extend(&buffer[blanks..end]);
            self.reader.consume(end);
            ensure!(self.word.len() < LONGEST_WORD, "a word is too long to be a number");
            if is_whole {
                ensure!(!self.word.is_empty(), "the file is cut short");
                return Ok(());
            }
        }
    }
}
