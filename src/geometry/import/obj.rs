//! Wavefront OBJ, read in parallel: one pass counts what each piece of the text holds, and a second parses it.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, bail, ensure};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::model::{Model, check_triangles};
use super::mtl;
use super::polygons::{ABSENT, Corner, Polygon, Polygons, linear_colors};
use super::statements::{keyword, listed, name, number, quoted, tidied, words};

const PIECE_BYTES: usize = 1 << 18;
/// Statements that say nothing about the look of faces.
const IGNORED: [&str; 10] = ["", "o", "g", "vp", "mg", "lod", "bevel", "usemap", "maplib", "shadow_obj"];

/// How much of each thing a stretch of text holds.
#[derive(Clone, Copy, Default)]
struct Counts {
    lines: usize,
    /// Positions, texture coordinates and normals.
    items: [usize; 3],
    triangles: u64,
}

impl Counts {
    fn count(mut self, line: &str) -> Self {
        self.lines += 1;
        match keyword(line) {
            ("v" | "V", _) => self.items[0] += 1,
            ("vt" | "VT" | "Vt", _) => self.items[1] += 1,
            ("vn" | "VN" | "Vn", _) => self.items[2] += 1,
            ("f" | "F" | "fo", rest) => self.triangles += words(rest).count().saturating_sub(2) as u64,
            _ => {}
        }
        self
    }
}

/// A statement whose effect reaches beyond its own piece of the text.
enum Setting<'a> {
    Material(&'a str),
    Group(u32),
    Library(&'a str),
    Unknown(&'a str, usize),
    LinesOrPoints,
}

/// One piece of the text, parsed.
#[derive(Default)]
struct Piece<'a> {
    polygons: Polygons,
    /// Each with the number of this piece's faces before it.
    settings: Vec<(usize, Setting<'a>)>,
    /// The first line that names a normal or texture coordinate which is not there.
    dangling: Option<usize>,
}

/// The triangles of `file`, without holding it in memory.
pub fn count_triangles(file: File) -> u64 {
    let (mut reader, mut triangles) = (BufReader::with_capacity(4 << 20, file), 0);
    while let Ok(block @ [_, ..]) = reader.fill_buf()
        && check_triangles(triangles).is_ok()
    {
        // A line cut by a piece's end may go uncounted, which errs towards reading the file.
        let count = |piece| String::from_utf8_lossy(piece).lines().fold(Counts::default(), Counts::count).triangles;
        triangles += block.par_chunks(PIECE_BYTES).map(count).sum::<u64>();
        let length = block.len();
        reader.consume(length);
    }
    triangles
}

/// The model in the `bytes` of an OBJ file at `path`, with the materials of its libraries.
pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Model> {
    let decoded = crate::disk::decode_text(bytes);
    let text = tidied(&decoded);
    let texts = split(&text);
    let counts: Vec<_> = texts.par_iter().map(|text| text.lines().fold(Counts::default(), Counts::count)).collect();
    let mut total = Counts::default();
    let advance = |count: &Counts| {
        let before = total;
        total.lines += count.lines;
        total.items = [0, 1, 2].map(|kind| total.items[kind] + count.items[kind]);
        total.triangles += count.triangles;
        before
    };
    let starts: Vec<_> = counts.iter().map(advance).collect();
    check_triangles(total.triangles)?;
    let pieces: Vec<_> = texts.par_iter().zip(starts).map(|(text, start)| Piece::parse(text, start, &total)).collect();
    Ok(join(pieces.into_iter().collect::<Result<_, _>>()?, path))
}

/// `text` in pieces of whole lines.
fn split(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let line_end = text.bytes().skip(PIECE_BYTES).position(|byte| byte == b'\n');
        let (piece, rest) = text.split_at(line_end.map_or(text.len(), |end| PIECE_BYTES + end + 1));
        pieces.push(piece);
        text = rest;
    }
    pieces
}

impl<'a> Piece<'a> {
    fn parse(text: &'a str, before: Counts, total: &Counts) -> anyhow::Result<Self> {
        let mut piece = Self::default();
        for (line, statement) in (before.lines + 1..).zip(text.lines()) {
            piece.add(statement, line, &before, total).with_context(|| format!("line {line}"))?;
        }
        Ok(piece)
    }

    fn add(&mut self, statement: &'a str, line: usize, before: &Counts, total: &Counts) -> anyhow::Result<()> {
        let polygons = &mut self.polygons;
        match keyword(statement) {
            ("v" | "V", rest) => {
                // A colour that is undefined does the position no harm.
                let without_color = |error| match words(rest).skip(3).any(is_undefined) {
                    true => numbers::<3>(rest).map(|([x, y, z], count)| ([x, y, z, 0.0, 0.0, 0.0], count)),
                    false => Err(error),
                };
                let (values, count) = numbers::<6>(rest).or_else(without_color)?;
                ensure!(count >= 3, "a vertex needs three coordinates, and this has {count}");
                if count == 6 {
                    polygons.colors.resize(polygons.positions.len(), Vec3::NAN);
                    polygons.colors.push(DVec3::from_slice(&values[3..]).as_vec3());
                }
                polygons.positions.push(DVec3::from_slice(&values));
            }
            // Exporters write "nan" for the normals and coordinates of faces with no area.
            ("vt" | "VT" | "Vt", rest) => polygons.uvs.push(direction(rest)?.truncate()),
            ("vn" | "VN" | "Vn", rest) => polygons.normals.push(direction(rest)?.normalize_or_zero()),
            ("f" | "F" | "fo", rest) => self.add_face(rest, line, before, total)?,
            (keyword, rest) => {
                let setting = match &*keyword.to_ascii_lowercase() {
                    "usemtl" => Setting::Material(name(rest)),
                    "mtllib" => Setting::Library(rest),
                    "s" => Setting::Group(match words(rest).next().unwrap_or("off") {
                        word if word.eq_ignore_ascii_case("off") => Polygon::FACETED,
                        word => word.parse().unwrap_or(1),
                    }),
                    "l" | "p" => Setting::LinesOrPoints,
                    other if IGNORED.contains(&other) => return Ok(()),
                    _ => Setting::Unknown(keyword, line),
                };
                self.settings.push((polygons.faces.len(), setting));
            }
        }
        Ok(())
    }

    fn add_face(&mut self, rest: &str, line: usize, before: &Counts, total: &Counts) -> anyhow::Result<()> {
        let Polygons { positions, uvs, normals, corners, faces, .. } = &mut self.polygons;
        let (first, own) = (corners.len(), [positions.len(), uvs.len(), normals.len()]);
        for word in words(rest) {
            let mut indices = [ABSENT; 3];
            for (kind, digits) in word.as_bytes().split(|&byte| byte == b'/').take(3).enumerate() {
                if digits.is_empty() && kind > 0 {
                    continue;
                }
                let index = integer(digits).with_context(|| format!("{} is not a face's corner", quoted(word)))?;
                let place = if index < 0 { (before.items[kind] + own[kind]) as i64 + index } else { index - 1 };
                if (0..total.items[kind] as i64).contains(&place) {
                    indices[kind] = place as u32;
                } else if kind == 0 {
                    bail!("there is no vertex {index}: the file has {}, counted from 1", total.items[0]);
                } else {
                    self.dangling.get_or_insert(line);
                }
            }
            corners.push(Corner { position: indices[0], uv: indices[1], normal: indices[2] });
        }
        // Fewer corners make a line or a point.
        match corners.len() - first {
            0..3 => {
                corners.truncate(first);
                self.settings.push((faces.len(), Setting::LinesOrPoints));
            }
            count => faces.push(Polygon { first: first as u32, count: count as u32, part: 0, group: 0 }),
        }
        Ok(())
    }
}

/// Up to `N` numbers, and how many there were.
fn numbers<const N: usize>(rest: &str) -> anyhow::Result<([f64; N], usize)> {
    let (mut values, mut count) = ([0.0; N], 0);
    for word in words(rest).take(N) {
        values[count] = number(word)?;
        count += 1;
    }
    Ok((values, count))
}

/// Whether `text` has NaN or infinity in it, as any C library spells them.
fn is_undefined(text: &str) -> bool {
    ["nan", "inf", "#ind"].iter().any(|word| text.to_ascii_lowercase().contains(word))
}

fn direction(rest: &str) -> anyhow::Result<Vec3> {
    match numbers::<3>(rest) {
        Ok((values, _)) => Ok(DVec3::from(values).as_vec3().clamp(Vec3::splat(-1e18), Vec3::splat(1e18))),
        Err(_) if is_undefined(rest) => Ok(Vec3::ZERO),
        Err(error) => Err(error),
    }
}

fn integer(digits: &[u8]) -> Option<i64> {
    let (sign, digits) = match digits {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let append = |value: i64, digit: &u8| digit.is_ascii_digit().then(|| 10 * value + i64::from(digit - b'0'));
    if (1..=18).contains(&digits.len()) { Some(sign * digits.iter().try_fold(0, append)?) } else { None }
}

/// Puts the pieces together in order, carrying each material and smoothing group on to the faces after it.
fn join(pieces: Vec<Piece>, path: &Path) -> Model {
    let mut model = Model::default();
    let (mut parts, mut libraries) = (HashMap::from([("", 0)]), Vec::new());
    let (mut part, mut group, mut unknown) = (0, Polygon::UNGROUPED, None);
    let (mut unknown_keywords, mut has_lines) = (BTreeSet::new(), false);
    model.polygons.parts.push(String::new());
    if let Some(line) = pieces.iter().find_map(|piece| piece.dangling) {
        model.warnings.push(format!("line {line} names a normal or texture coordinate that the file does not have"));
    }
    for Piece { polygons: mut piece, settings, .. } in pieces {
        let mut settings = settings.into_iter().peekable();
        for face in 0..=piece.faces.len() {
            while let Some((_, setting)) = settings.next_if(|(at, _)| *at == face) {
                match setting {
                    Setting::Material(name) => {
                        part = *parts.entry(name).or_insert_with(|| {
                            model.polygons.parts.push(name.to_owned());
                            model.polygons.parts.len() as u32 - 1
                        });
                    }
                    Setting::Group(number) => group = number,
                    Setting::Library(names) => libraries.push(names),
                    Setting::Unknown(keyword, line) => {
                        unknown.get_or_insert(line);
                        unknown_keywords.insert(keyword);
                    }
                    Setting::LinesOrPoints => has_lines = true,
                }
            }
            if let Some(face) = piece.faces.get_mut(face) {
                *face = Polygon { first: face.first + model.polygons.corners.len() as u32, part, group, ..*face };
            }
        }
        let all = &mut model.polygons;
        if !piece.colors.is_empty() {
            all.colors.resize(all.positions.len(), Vec3::NAN);
        }
        all.colors.extend(piece.colors);
        all.positions.extend(piece.positions);
        all.uvs.extend(piece.uvs);
        all.normals.extend(piece.normals);
        all.corners.extend(piece.corners);
        all.faces.extend(piece.faces);
    }
    if let Some(line) = unknown {
        model.warnings.push(format!("unknown statements are left out, from line {line}: {}", listed(unknown_keywords)));
    }
    model.warnings.extend(has_lines.then(|| "its lines and points are left out".to_owned()));
    linear_colors(&mut model.polygons.colors);
    mtl::add_libraries(&mut model, &libraries, path);
    model
}
