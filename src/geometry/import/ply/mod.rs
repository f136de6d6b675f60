//! Stanford PLY, as text or binary. Turk, "The PLY Polygon File Format", 1994.

mod header;

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, ensure};
use glam::{DVec3, Vec3};

use super::files;
use super::materials::AMBIENT_SHARE;
use super::model::{Model, check_triangles};
use super::polygons::{ABSENT, Corner, Polygon, Polygons, linear_colors};
use super::statements::listed;
use crate::scene::{Map, Material, Source, limits};
use header::{Body, Element, Header, Scalar};

/// The names that each part of a property goes by.
type Names<const N: usize> = [&'static [&'static str]; N];

const POSITION: Names<3> = [&["x"], &["y"], &["z"]];
const NORMAL: Names<3> = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const UV: Names<2> = [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]];
const COLOR: Names<3> =
    [&["red", "r", "diffuse_red"], &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]];
const INDICES: &[&str] = &["vertex_indices", "vertex_index"];
const CORNER_UVS: &[&str] = &["texcoord"];
const TEXTURE_NUMBER: &[&str] = &["texnumber"];
const ALPHA: &[&str] = &["alpha"];

fn has_faces(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "tristrips")
}

/// The triangles of `file`, without holding it in memory.
pub fn count_triangles(file: File) -> u64 {
    let mut reader = BufReader::with_capacity(1 << 20, file);
    Header::read(&mut reader).map_or(0, |header| count_in(&header, reader))
}

fn count_in(header: &Header, reader: impl BufRead) -> u64 {
    let declared = header.elements.iter().find(|element| element.name == "face").map_or(0, |faces| faces.count);
    if declared > limits::TRIANGLES {
        return declared;
    }
    let (mut body, mut triangles) = (Body::new(reader, header.storage), 0);
    let mut count = |element: &Element| {
        let indices = element.find(INDICES).filter(|_| has_faces(element));
        for _ in 0..element.count {
            for (place, property) in element.properties.iter().enumerate() {
                let length = body.length(property)?;
                if Some(place) != indices {
                    body.skip(property.scalar, length)?;
                } else if element.name == "face" {
                    body.skip(property.scalar, length)?;
                    triangles += length.saturating_sub(2);
                } else {
                    let mut run = 0;
                    for _ in 0..length {
                        run = if body.value(property.scalar)? < 0.0 { 0 } else { run + 1 };
                        triangles += u64::from(run > 2_u64);
                    }
                }
            }
            check_triangles(triangles)?;
        }
        anyhow::Ok(())
    };
    // Stopping early leaves the count so far.
    let _ = header.elements.iter().filter(|element| !element.properties.is_empty()).try_for_each(&mut count);
    triangles
}

/// The model in the `bytes` of a PLY file at `path`.
pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Model> {
    let utf16 = bytes.iter().take(4).any(|byte| *byte == 0).then(|| crate::disk::decode_text(bytes));
    let mut rest = utf16.as_ref().map_or(bytes, |text| text.as_bytes());
    let header = Header::read(&mut rest)?;
    if rest.len() as u64 > limits::TRIANGLES || header.elements.iter().any(|it| it.count > limits::TRIANGLES) {
        check_triangles(count_in(&header, rest))?;
    }
    if !header.elements.iter().any(|element| has_faces(element) && element.count > 0) {
        anyhow::bail!("it is a point cloud, with no faces; reconstruct a surface from it first");
    }
    let (mut body, mut reader) = (Body::new(rest, header.storage), Reader::default());
    reader.add_materials(&header, path);
    for element in header.elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty()) {
        let (layout, mut entry) = (Layout::of(element), vec![Vec::new(); element.properties.len()]);
        reader.left_out.extend(layout.unused(element));
        for number in 0..element.count {
            let mut read = || {
                for (property, values) in element.properties.iter().zip(&mut entry) {
                    values.clear();
                    for _ in 0..body.length(property)? {
                        values.push(body.value(property.scalar)?);
                    }
                }
                match element.name.as_str() {
                    "vertex" => reader.add_vertex(&layout, &entry),
                    "face" | "tristrips" => reader.add_faces(&layout, &entry, element.name == "tristrips"),
                    _ => Ok(()),
                }
            };
            read().with_context(|| format!("{} {number} (counted from 0)", element.name))?;
        }
    }
    reader.finish()
}

/// Where the properties that are read stand in an element's entries.
struct Layout {
    position: Option<[usize; 3]>,
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    color: Option<[usize; 3]>,
    /// Multiplies a colour so that 255, at most, is white.
    color_scale: f64,
    alpha: Option<usize>,
    indices: Option<usize>,
    corner_uvs: Option<usize>,
    texture_number: Option<usize>,
}

impl Layout {
    fn of(element: &Element) -> Self {
        fn find<const N: usize>(element: &Element, names: Names<N>) -> Option<[usize; N]> {
            names.iter().map(|names| element.find(names)).collect::<Option<Vec<_>>>()?.try_into().ok()
        }
        let (color, is_vertex) = (find(element, COLOR), element.name == "vertex");
        Self {
            position: find(element, POSITION),
            normal: find(element, NORMAL).filter(|_| is_vertex),
            uv: find(element, UV).filter(|_| is_vertex),
            color,
            color_scale: match color.map(|[red, ..]| element.properties[red].scalar) {
                Some(Scalar::Unsigned(1)) => 1.0 / 255.0,
                Some(Scalar::Unsigned(2)) => 1.0 / 65535.0,
                _ => 1.0,
            },
            alpha: element.find(ALPHA),
            indices: element.find(INDICES),
            corner_uvs: element.find(CORNER_UVS),
            texture_number: element.find(TEXTURE_NUMBER),
        }
    }

    /// The names of what is not read.
    fn unused(&self, element: &Element) -> Vec<String> {
        if element.name != "vertex" && !has_faces(element) {
            return vec![element.name.clone()];
        }
        let mut used: Vec<_> = [self.position, self.normal, self.color].into_iter().flatten().flatten().collect();
        used.extend(self.uv.into_iter().flatten());
        used.extend([self.alpha, self.indices, self.corner_uvs, self.texture_number].into_iter().flatten());
        let unused = element.properties.iter().enumerate().filter(|(place, _)| !used.contains(place));
        unused.map(|(_, property)| format!("{} {}", element.name, property.name)).collect()
    }

    fn color(&self, entry: &[Vec<f64>]) -> Option<Vec3> {
        Some((self.color_scale * DVec3::from(values(entry, self.color?))).as_vec3())
    }
}

fn values<const N: usize>(entry: &[Vec<f64>], places: [usize; N]) -> [f64; N] {
    places.map(|place| entry[place].first().copied().unwrap_or_default())
}

fn finite(value: f64) -> f32 {
    if value.is_finite() { value.clamp(-1e18, 1e18) as f32 } else { 0.0 }
}

#[derive(Default)]
struct Reader {
    model: Model,
    /// Texture coordinates and colours that belong to faces. They join the rest once every vertex is known.
    corner_uvs: Vec<glam::Vec2>,
    face_colors: Vec<(usize, Vec3)>,
    left_out: Vec<String>,
    has_alpha: bool,
    has_lines: bool,
}

impl Reader {
    /// Adds a part for each texture, or one for no material.
    fn add_materials(&mut self, header: &Header, path: &Path) {
        let model = &mut self.model;
        for name in &header.textures {
            let mut material = Material {
                diffuse: Vec3::ONE,
                ambient: Vec3::splat(AMBIENT_SHARE),
                specular: Vec3::ZERO,
                specular_weight: 0.0,
                ..Material::DEFAULT
            };
            match files::find_near(path.parent().unwrap_or(Path::new("")), name) {
                Ok(path) => {
                    material.color_map = Some(Map::new(Source::Image { path: path.to_string_lossy().into_owned() }))
                }
                Err(error) => model.warnings.push(format!("texture {name:?} is left out: {error:#}")),
            }
            model.materials.insert(name.clone(), material);
            model.polygons.parts.push(name.clone());
        }
        model.polygons.parts.push(String::new());
    }

    fn add_vertex(&mut self, layout: &Layout, entry: &[Vec<f64>]) -> anyhow::Result<()> {
        let polygons = &mut self.model.polygons;
        polygons.positions.push(values(entry, layout.position.context("it has no x, y and z")?).into());
        polygons.normals.extend(layout.normal.map(|at| Vec3::from(values(entry, at).map(finite)).normalize_or_zero()));
        polygons.uvs.extend(layout.uv.map(|at| glam::Vec2::from(values(entry, at).map(finite))));
        polygons.colors.extend(layout.color(entry));
        // Some exporters write 0 for every vertex, meaning nothing by it.
        self.has_alpha |=
            layout.alpha.is_some_and(|at| (1e-6..0.999).contains(&(values(entry, [at])[0] * layout.color_scale)));
        Ok(())
    }

    fn add_faces(&mut self, layout: &Layout, entry: &[Vec<f64>], is_strip: bool) -> anyhow::Result<()> {
        let Polygons { corners, faces, parts, .. } = &mut self.model.polygons;
        let indices = &entry[layout.indices.context("it has no list of vertex_indices")?];
        let part = layout.texture_number.map_or(0.0, |at| values(entry, [at])[0]);
        let part = if (0.0..parts.len() as f64).contains(&part) { part as u32 } else { parts.len() as u32 - 1 };
        let uvs = layout.corner_uvs.map(|at| entry[at].as_chunks::<2>().0).filter(|uvs| uvs.len() == indices.len());
        let mut add = |ring: &mut dyn Iterator<Item = usize>| {
            let first = corners.len() as u32;
            for place in ring {
                let index = indices[place];
                ensure!(f64::from(index as u32) == index, "there is no vertex {index}");
                let uv = uvs.map_or(ABSENT, |uvs| {
                    self.corner_uvs.push(uvs[place].map(finite).into());
                    self.corner_uvs.len() as u32 - 1
                });
                corners.push(Corner { position: index as u32, uv, normal: index as u32 });
            }
            self.face_colors.extend(layout.color(entry).map(|color| (faces.len(), color)));
            faces.push(Polygon { first, count: corners.len() as u32 - first, part, group: Polygon::UNGROUPED });
            Ok(())
        };
        if !is_strip {
            self.has_lines |= matches!(indices.len(), 1 | 2);
            return if indices.len() >= 3 { add(&mut (0..indices.len())) } else { Ok(()) };
        }
        // A negative index starts a new strip.
        let mut run = 0;
        for (at, &index) in indices.iter().enumerate() {
            run = if index < 0.0 { 0 } else { run + 1 };
            if run > 2_usize {
                add(&mut if run % 2 == 1 { [at - 2, at - 1, at] } else { [at - 1, at - 2, at] }.into_iter())?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> anyhow::Result<Model> {
        let Polygons { positions, colors, uvs, corners, faces, .. } = &mut self.model.polygons;
        let (count, vertex_uvs) = (positions.len(), uvs.len() as u32);
        uvs.append(&mut self.corner_uvs);
        for corner in &mut *corners {
            let index = corner.position;
            let point = positions
                .get(index as usize)
                .with_context(|| format!("there is no vertex {index}: the file has {count}, counted from 0"))?;
            ensure!(point.is_finite(), "vertex {index} (counted from 0) is not finite");
            corner.uv = match corner.uv {
                ABSENT if vertex_uvs > 0 => index,
                ABSENT => ABSENT,
                own => vertex_uvs + own,
            };
        }
        positions.iter_mut().filter(|point| !point.is_finite()).for_each(|point| *point = DVec3::ZERO);
        if colors.is_empty() {
            // Colours belong to positions, so a coloured face needs its own.
            for (face, color) in self.face_colors {
                colors.resize(positions.len(), Vec3::NAN);
                for corner in &mut corners[faces[face].corners()] {
                    positions.push(positions[corner.position as usize]);
                    colors.push(color);
                    corner.position = positions.len() as u32 - 1;
                }
            }
        } else if !self.face_colors.is_empty() {
            self.left_out.push("face colours".to_owned());
        }
        linear_colors(colors);
        self.left_out.extend(self.has_alpha.then(|| "vertex alpha".to_owned()));
        if !self.left_out.is_empty() {
            self.model.warnings.push(format!("its {} data is left out", listed(&self.left_out)));
        }
        self.model.warnings.extend(self.has_lines.then(|| "its lines and points are left out".to_owned()));
        Ok(self.model)
    }
}
