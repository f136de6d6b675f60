//! STL, as text or binary.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, bail, ensure};
use glam::{DVec3, Vec3};

use super::model::{Model, check_triangles};
use super::polygons::{ABSENT, Corner, Polygon, Polygons};
use super::statements::{number, quoted, tidied};
use crate::scene::limits;

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;
/// Machined parts have shallow chamfers, which the usual angle would melt.
const CREASE_ANGLE: f32 = 30.0;

/// The facets that a binary file of `length` bytes declares; none if it is text. Many binary files start with "solid"
/// too, so the first word cannot tell.
fn binary_facets(start: &[u8], length: u64) -> Option<u64> {
    let declared = u64::from(u32::from_le_bytes(*start.get(HEADER_BYTES - 4..)?.first_chunk()?));
    let text = crate::disk::decode_text(&start[..start.len().min(1024)]).to_ascii_lowercase();
    let is_text = !text.contains('\0') && ["solid", "facet"].iter().any(|word| text.contains(word));
    (!is_text || HEADER_BYTES as u64 + FACET_BYTES as u64 * declared == length).then_some(declared)
}

/// The triangles of `file`, without holding it in memory.
pub fn count_triangles(file: File) -> u64 {
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    let mut reader = BufReader::with_capacity(1 << 20, file);
    if let Some(declared) = reader.fill_buf().ok().and_then(|start| binary_facets(start, length)) {
        return declared.min(length / FACET_BYTES as u64);
    }
    // "vertex" is the only keyword with an x in it.
    let letters = reader.bytes().map_while(Result::ok).filter(|byte| byte.eq_ignore_ascii_case(&b'x'));
    letters.take(3 * (limits::TRIANGLES as usize + 1)).count() as u64 / 3
}

/// The model in the `bytes` of an STL file.
pub fn parse(bytes: &[u8]) -> anyhow::Result<Model> {
    let mut facets = Facets::default();
    match binary_facets(bytes, bytes.len() as u64) {
        Some(declared) => facets.read_binary(bytes, declared)?,
        None => facets.read_text(&tidied(&crate::disk::decode_text(bytes)))?,
    }
    facets.polygons.parts.push(String::new());
    Ok(Model { polygons: facets.polygons, crease_angle: Some(CREASE_ANGLE), ..Model::default() })
}

/// Gathers facets, whose corners share a vertex where they have the same place and colour.
#[derive(Default)]
struct Facets {
    polygons: Polygons,
    vertices: HashMap<([u64; 3], Option<[u8; 3]>), u32>,
}

impl Facets {
    fn add(&mut self, normal: DVec3, points: &mut [DVec3], color: Option<[u8; 3]>) {
        let Polygons { positions, colors, corners, faces, .. } = &mut self.polygons;
        // The stored normal is too often rough or zero to shade with, but it does say which side is the front.
        if normal.dot((points[1] - points[0]).cross(points[2] - points[0])) < 0.0 {
            points[1..].reverse();
        }
        faces.push(Polygon {
            first: corners.len() as u32,
            count: points.len() as u32,
            part: 0,
            group: Polygon::UNGROUPED,
        });
        for &mut point in points {
            let position = *self.vertices.entry((point.to_array().map(f64::to_bits), color)).or_insert_with(|| {
                if let Some(color) = color {
                    colors.resize(positions.len(), Vec3::ONE);
                    colors.push(
                        color
                            .map(|value| crate::picture::decode(f32::from(value) / 31.0, crate::scene::Encoding::Srgb))
                            .into(),
                    );
                }
                positions.push(point);
                positions.len() as u32 - 1
            });
            corners.push(Corner { position, uv: ABSENT, normal: ABSENT });
        }
    }

    fn read_binary(&mut self, bytes: &[u8], declared: u64) -> anyhow::Result<()> {
        let (header, body) = bytes.split_at(HEADER_BYTES);
        let facets = body.as_chunks::<FACET_BYTES>().0;
        ensure!(
            declared <= facets.len() as u64,
            "it is cut short, or not STL: it declares {declared} triangles and holds {}",
            facets.len()
        );
        // Programs that write to a stream leave the count at 0.
        let facets = if declared == 0 { facets } else { &facets[..declared as usize] };
        check_triangles(facets.len() as u64)?;
        let is_magics = header.windows(6).any(|word| word == b"COLOR=");
        for (index, facet) in facets.iter().enumerate() {
            let floats = facet.as_chunks().0;
            let vector =
                |at: usize| Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(floats[3 * at + axis]))).as_dvec3();
            let mut points = [1, 2, 3].map(vector);
            ensure!(
                points.iter().all(|point| point.is_finite()),
                "triangle {} has a corner that is not finite",
                index + 1
            );
            // Materialise Magics clears the top bit for a colour, and puts red lowest. VisCAM does the opposite of both.
            let bits = u16::from_le_bytes([facet[48], facet[49]]);
            let shifts = if is_magics { [0, 5, 10] } else { [10, 5, 0] };
            let color = ((bits >> 15 == 0) == is_magics).then(|| shifts.map(|shift| (bits >> shift & 31) as u8));
            self.add(vector(0), &mut points, color);
        }
        Ok(())
    }

    fn read_text(&mut self, text: &str) -> anyhow::Result<()> {
        let (mut normal, mut points) = (DVec3::ZERO, Vec::new());
        let mut read_line = |line: &str| {
            let mut words = line.split_ascii_whitespace();
            while let Some(word) = words.next() {
                let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
                let mut vector = || {
                    let [x, y, z] = [(); 3].map(|()| number(words.next().context("three coordinates are needed")?));
                    anyhow::Ok(DVec3::new(x?, y?, z?))
                };
                if is("vertex") {
                    points.push(vector()?);
                } else if is("normal") {
                    normal = vector().unwrap_or_default();
                } else if is("solid") {
                    // Its name may be any words, and some files are all on one line.
                    words.find(|word| word.eq_ignore_ascii_case("facet"));
                } else if is("endsolid") || is("color") || word.starts_with('#') {
                    break;
                } else if (is("endloop") || is("endfacet")) && !points.is_empty() {
                    ensure!(points.len() >= 3, "a facet needs three vertices, and this has {}", points.len());
                    self.add(std::mem::take(&mut normal), &mut points, None);
                    points.clear();
                    check_triangles(self.polygons.triangle_count())?;
                } else if !["facet", "outer", "loop", "endloop", "endfacet", "end", "\u{1a}"].into_iter().any(is) {
                    bail!("{} is not a word of STL", quoted(word));
                }
            }
            Ok(())
        };
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            let is_unfinished = number > 1 && !line.ends_with('\n');
            let place = || format!("line {number}{}", if is_unfinished { ", where the file is cut short" } else { "" });
            read_line(line).with_context(place)?;
        }
        ensure!(points.is_empty(), "it is cut short in the middle of a facet");
        Ok(())
    }
}
