//! Places every node's mesh in the world, as one set of faces.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, ensure};
use glam::{DMat3, DMat4, DVec3, Vec2, Vec3, Vec4};

use super::accessor::Accessors;
use super::document::Document;
use super::materials::Needs;
use super::nodes::{Hierarchy, Topology, from_parts, instance_attributes, instance_count, primitive_triangles};
use super::schema::{Node, item};
use super::vertices::{Deformation, VertexReader, Vertices};
use crate::geometry::import::model::{Model, check_triangles};
use crate::geometry::import::polygons::{ABSENT, Corner, Polygon, Polygons};

/// Vertices that no triangle uses count in the bounds, until so many have been looked at.
const MOST_UNUSED_VERTICES: usize = 10_000_000;

/// Adds the faces of every shown node. `needs` has an entry for each material.
pub fn add_all(model: &mut Model, document: &Document, hierarchy: &Hierarchy, needs: &[Needs]) -> anyhow::Result<()> {
    let root = &document.root;
    let mut reader = VertexReader::new(Accessors::new(document));
    let (mut skins, mut drawn_primitives, mut unused) = (HashMap::new(), HashMap::new(), UnusedVertices::default());
    let (mut has_lines, mut has_alpha) = (false, false);
    let mut add_node = |index: usize, mesh_index: usize| {
        let (node, mesh) = (&root.nodes[index], item(&root.meshes, mesh_index, "mesh")?);
        let primitives: &Vec<_> = drawn_primitives.entry(mesh_index).or_insert_with(|| {
            has_lines |=
                mesh.primitives.iter().any(|it| Topology::of(it).is_ok_and(|it| it == Topology::LinesOrPoints));
            mesh.primitives.iter().filter(|it| primitive_triangles(root, it).is_ok_and(|count| count > 0)).collect()
        });
        if primitives.is_empty() || instance_count(root, node)? == Some(0) {
            return Ok(());
        }
        if let Some(skin) = node.skin.filter(|skin| !skins.contains_key(skin)) {
            skins.insert(skin, joint_transforms(&mut reader.accessors, hierarchy, skin)?);
        }
        let joints = node.skin.map_or(&[][..], |skin| &skins[&skin]);
        let deformation = Deformation { weights: node.weights.as_ref().unwrap_or(&mesh.weights), joints };
        for primitive in primitives {
            let needs = primitive.material.map_or(Ok(&Needs::PLAIN), |material| item(needs, material, "material"))?;
            let vertices = reader.read(primitive, *needs, &deformation)?;
            has_alpha |= needs.alpha && vertices.has_alpha;
            for instance in instances(&mut reader.accessors, node)? {
                let transform = hierarchy.world_from_node[index] * instance;
                check_triangles(model.polygons.triangle_count() + vertices.triangles.len() as u64)?;
                add_faces(&mut model.polygons, &vertices, transform, primitive.material.map_or(0, |it| it as u32 + 1))?;
                if let Some(accessor) = vertices.partly_used {
                    unused.add(&mut reader.accessors, accessor, transform, &mut model.polygons)?;
                }
            }
        }
        anyhow::Ok(())
    };
    for &node in &hierarchy.shown {
        if let Some(mesh) = root.nodes[node].mesh {
            add_node(node, mesh).with_context(|| format!("mesh {mesh}"))?;
        }
    }
    model.warnings.extend(has_lines.then(|| "its lines and points are left out".to_owned()));
    model.warnings.extend(has_alpha.then(|| "the alpha of its vertex colours is left out".to_owned()));
    Ok(())
}

/// The transform of each instance of `node`, before the node's own.
fn instances<'a>(accessors: &mut Accessors<'a>, node: &Node) -> anyhow::Result<impl Iterator<Item = DMat4> + use<'a>> {
    let count = instance_count(&accessors.document.root, node)?.unwrap_or(1) as usize;
    let [translations, rotations, scales] =
        instance_attributes(node).map(|it| it.map(|it| accessors.get(it)).transpose());
    let (translations, rotations, scales) = (translations?, rotations?, scales?);
    Ok((0..count).map(move |at| {
        from_parts(
            translations.as_ref().map(|it| it.get(at)),
            rotations.as_ref().map(|it| it.get(at)),
            scales.as_ref().map(|it| it.get(at)),
        )
    }))
}

/// Each joint's transform from the mesh's space to the world, with nothing animated. glTF 2.0, section 3.7.3.
fn joint_transforms(accessors: &mut Accessors, hierarchy: &Hierarchy, skin: usize) -> anyhow::Result<Vec<DMat4>> {
    let skin = item(&accessors.document.root.skins, skin, "skin")?;
    let inverse_binds = skin.inverse_bind_matrices.map(|accessor| accessors.get(accessor)).transpose()?;
    ensure!(
        inverse_binds.as_ref().is_none_or(|it| it.count >= skin.joints.len()),
        "its skin has too few inverse bind matrices"
    );
    let transform = |(at, &joint): (usize, &usize)| {
        let joint_from_mesh = inverse_binds.as_ref().map_or(DMat4::IDENTITY, |it| DMat4::from_cols_array(&it.get(at)));
        Ok(*item(&hierarchy.world_from_node, joint, "node")? * joint_from_mesh)
    };
    skin.joints.iter().enumerate().map(transform).collect()
}

fn add_faces(polygons: &mut Polygons, vertices: &Vertices, world_from_mesh: DMat4, part: u32) -> anyhow::Result<()> {
    let Vertices { positions, normals, tangents, uvs: [uvs, second_uvs], colors, world_from_vertex, .. } = vertices;
    // A skinned vertex follows its joints alone, and not its node.
    let transform = |vertex: usize| world_from_vertex.get(vertex).unwrap_or(&world_from_mesh);
    let linear = |vertex: usize| DMat3::from_mat4(*transform(vertex));
    let first = polygons.positions.len();
    let after = |earlier: usize, is_absent: bool, index: u32| if is_absent { ABSENT } else { earlier as u32 + index };
    let corner = |index: u32| Corner {
        position: first as u32 + index,
        uv: after(polygons.uvs.len(), uvs.is_empty(), index),
        normal: after(polygons.normals.len(), normals.is_empty(), index),
    };
    for &[a, b, c] in &vertices.triangles {
        polygons.faces.push(Polygon {
            first: polygons.corners.len() as u32,
            count: 3,
            part,
            group: Polygon::UNGROUPED,
        });
        polygons.corners.extend(if linear(a as usize).determinant() < 0.0 { [a, c, b] } else { [a, b, c] }.map(corner));
    }
    polygons.positions.extend(positions.iter().enumerate().map(|(at, &point)| transform(at).transform_point3(point)));
    ensure!(
        polygons.positions[first..].iter().all(|it| it.is_finite()),
        "a position or a node's transform is not finite"
    );
    let normal =
        |(at, &normal): (usize, &DVec3)| (linear(at).inverse().transpose() * normal).normalize_or_zero().as_vec3();
    polygons.normals.extend(normals.iter().enumerate().map(normal));
    polygons.uvs.extend(uvs);
    let tangent = |(at, tangent): (usize, &glam::DVec4)| {
        let sign = if (tangent.w < 0.0) == (linear(at).determinant() < 0.0) { 1.0 } else { -1.0 };
        (linear(at) * tangent.truncate()).try_normalize().map_or(Vec4::ZERO, |along| along.as_vec3().extend(sign))
    };
    append_at(&mut polygons.tangents, first, Vec4::ZERO, tangents.iter().enumerate().map(tangent));
    append_at(&mut polygons.colors, first, Vec3::ONE, colors.iter().copied());
    append_at(&mut polygons.second_uvs, first, Vec2::ZERO, second_uvs.iter().copied());
    Ok(())
}

/// Puts any `values` at `start` of `all`, with `filler` up to there.
fn append_at<T: Copy>(all: &mut Vec<T>, start: usize, filler: T, values: impl ExactSizeIterator<Item = T>) {
    if values.len() > 0 {
        all.resize(start, filler);
        all.extend(values);
    }
}

/// Widens the bounds to every vertex of the accessors that are only partly used.
#[derive(Default)]
struct UnusedVertices {
    seen: HashSet<(usize, [u64; 16])>,
    visited: usize,
}

impl UnusedVertices {
    fn add(
        &mut self,
        accessors: &mut Accessors,
        index: usize,
        transform: DMat4,
        polygons: &mut Polygons,
    ) -> anyhow::Result<()> {
        if self.visited < MOST_UNUSED_VERTICES && self.seen.insert((index, transform.to_cols_array().map(f64::to_bits)))
        {
            let accessor = accessors.get(index)?;
            self.visited += accessor.count;
            let points = (0..accessor.count).map(|at| transform.transform_point3(accessor.get(at).into()));
            let boxes = points.filter(|point| point.is_finite()).map(|point| [point; 2]);
            polygons.also_bounded.extend(boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).into_iter().flatten());
        }
        Ok(())
    }
}
