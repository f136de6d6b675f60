//! glTF 2.0 and GLB: the default scene, with every node's transform applied.

mod document;
mod materials;

use std::collections::HashSet;
use std::path::Path;

use ::gltf::json::mesh::{Mode, Primitive, Semantic};
use ::gltf::json::validation::Checked;
use ::gltf::json::{Index, Node};
use anyhow::{bail, ensure};
use glam::{DMat3, DMat4, DVec3, Mat4, Quat, Vec3, vec2};

use super::polygons::{ABSENT, Corner, Polygon, Polygons};
use super::{Model, check_triangles, files};
use document::{Document, item};

/// Between a glTF file's path and the number of a picture that is stored inside it.
pub const EMBEDDED: &str = "#image";

/// The model in the `bytes` of a glTF or GLB file at `path`.
pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Model> {
    let document = Document::new(bytes, path)?;
    let placed = placed_primitives(&document)?;
    let (mut triangles, mut vertices) = (0, 0);
    for (primitive, _) in &placed {
        let count = |accessor| anyhow::Ok(item(&document.root.accessors, accessor, "accessor")?.count.0);
        let Some(positions) = attribute(primitive, Semantic::Positions) else { continue };
        let corners = count(primitive.indices.unwrap_or(positions))?;
        let separate = primitive.mode == Checked::Valid(Mode::Triangles);
        triangles = u64::saturating_add(triangles, if separate { corners / 3 } else { corners.saturating_sub(2) });
        vertices = u64::saturating_add(vertices, count(positions)?);
    }
    check_triangles(triangles.max(vertices / 3))?;

    let mut model = Model::default();
    model.polygons.bounds_unused = true;
    let uv_sets = materials::add_all(&mut model, &document);
    for (primitive, transform) in placed {
        let material = primitive.material.map(|index| item(&uv_sets, Index::new(index.value() as u32), "material"));
        let uv_set = material.transpose()?.copied().unwrap_or(0);
        add_primitive(&mut model.polygons, &document, primitive, transform, uv_set)?;
    }
    model.companions = document.companions();
    Ok(model)
}

/// The encoded bytes of picture number `index` inside the glTF or GLB file at `path`.
pub fn embedded_image(path: &Path, index: u32) -> anyhow::Result<Vec<u8>> {
    Document::new(&files::read_all(files::open(path)?)?, path)?.image(Index::new(index))
}

/// Every primitive that is made of triangles, with its transform.
fn placed_primitives<'a>(document: &'a Document) -> anyhow::Result<Vec<(&'a Primitive, DMat4)>> {
    let root = &document.root;
    let tops = match root.scene.or((!root.scenes.is_empty()).then(|| Index::new(0))) {
        Some(scene) => item(&root.scenes, scene, "scene")?.nodes.clone(),
        None => {
            let children: HashSet<_> = root.nodes.iter().flat_map(|node| node.children.iter().flatten()).collect();
            (0..root.nodes.len() as u32).map(Index::new).filter(|node| !children.contains(node)).collect()
        }
    };
    let mut waiting: Vec<_> = tops.into_iter().rev().map(|node| (node, DMat4::IDENTITY)).collect();
    let (mut seen, mut placed) = (HashSet::new(), Vec::new());
    while let Some((index, parent)) = waiting.pop() {
        ensure!(seen.insert(index), "node {index} has two parents, or is its own ancestor");
        let node = item(&root.nodes, index, "node")?;
        let transform = parent * local_transform(node);
        waiting.extend(node.children.iter().flatten().rev().map(|&child| (child, transform)));
        let Some(mesh) = node.mesh else { continue };
        for primitive in &item(&root.meshes, mesh, "mesh")?.primitives {
            match primitive.mode {
                Checked::Valid(Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) => {
                    placed.push((primitive, transform));
                }
                Checked::Valid(_) => {}
                Checked::Invalid => bail!("mesh {mesh} has an unknown mode"),
            }
        }
        check_triangles(placed.len() as u64)?;
    }
    Ok(placed)
}

fn local_transform(node: &Node) -> DMat4 {
    match &node.matrix {
        Some(columns) => Mat4::from_cols_array(columns).as_dmat4(),
        None => DMat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
            node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0)).as_dquat().normalize(),
            node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
        ),
    }
}

fn attribute(primitive: &Primitive, semantic: Semantic) -> Option<Index<::gltf::json::Accessor>> {
    primitive.attributes.get(&Checked::Valid(semantic)).copied()
}

fn add_primitive(
    polygons: &mut Polygons,
    document: &Document,
    primitive: &Primitive,
    transform: DMat4,
    uv_set: u32,
) -> anyhow::Result<()> {
    let Some(positions) = attribute(primitive, Semantic::Positions) else { return Ok(()) };
    let positions = document.read(positions, |value: [f64; 3]| transform.transform_point3(value.into()))?;
    ensure!(positions.iter().all(|point| point.is_finite()), "a position or a node's transform is not finite");
    let values = |semantic| {
        let Some(accessor) = attribute(primitive, semantic) else { return Ok(Vec::new()) };
        let count = item(&document.root.accessors, accessor, "accessor")?.count.0;
        ensure!(count == positions.len() as u64, "accessor {accessor} does not have one value for each position");
        document
            .read(accessor, |value| Some(DVec3::from(value).as_vec3()).filter(|it| it.is_finite()).unwrap_or_default())
    };
    let (normals, uvs) = (values(Semantic::Normals)?, values(Semantic::TexCoords(uv_set))?);
    let colors = values(Semantic::Colors(0))?;
    let indices = match primitive.indices {
        Some(accessor) => document.read(accessor, |[index]| index as u32)?,
        None => (0..positions.len() as u32).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index as usize >= positions.len()) {
        bail!("a primitive names vertex {index}, but has only {}", positions.len());
    }

    let linear = DMat3::from_mat4(transform);
    let after = |earlier: usize, own: &[Vec3], index: u32| if own.is_empty() { ABSENT } else { earlier as u32 + index };
    let corner = |index: u32| Corner {
        position: polygons.positions.len() as u32 + index,
        uv: after(polygons.uvs.len(), &uvs, index),
        normal: after(polygons.normals.len(), &normals, index),
    };
    let (part, mirrored) = (primitive.material.map_or(0, |index| index.value() as u32 + 1), linear.determinant() < 0.0);
    for [a, b, c] in triangles(primitive, &indices) {
        let first = polygons.corners.len() as u32;
        polygons.faces.push(Polygon { first, count: 3, part, group: Polygon::UNGROUPED });
        polygons.corners.extend(if mirrored { [a, c, b] } else { [a, b, c] }.map(corner));
    }
    if !colors.is_empty() {
        polygons.colors.resize(polygons.positions.len(), Vec3::ONE);
        polygons.colors.extend(colors.iter().map(|color| color.clamp(Vec3::ZERO, Vec3::ONE)));
    }
    let normal_matrix = linear.inverse().transpose();
    polygons.normals.extend(normals.iter().map(|it| (normal_matrix * it.as_dvec3()).normalize_or_zero().as_vec3()));
    // glTF's V runs down the picture.
    polygons.uvs.extend(uvs.iter().map(|uv| vec2(uv.x, 1.0 - uv.y)));
    polygons.positions.extend(positions);
    Ok(())
}

fn triangles(primitive: &Primitive, indices: &[u32]) -> Vec<[u32; 3]> {
    let thirds = 2..indices.len();
    match primitive.mode {
        Checked::Valid(Mode::TriangleFan) => thirds.map(|i| [indices[0], indices[i - 1], indices[i]]).collect(),
        Checked::Valid(Mode::TriangleStrip) => {
            thirds.map(|i| [indices[i - 2 + i % 2], indices[i - 1 - i % 2], indices[i]]).collect()
        }
        _ => indices.as_chunks().0.to_vec(),
    }
}
