//! The triangles of one primitive, and just the vertices that they use.

use std::rc::Rc;

use anyhow::{Context, ensure};
use glam::{DMat4, DVec3, DVec4, Vec2, Vec3, vec2};

use super::accessor::{Accessor, Accessors};
use super::compression::decode_draco;
use super::materials::Needs;
use super::nodes::{Topology, primitive_triangles};
use super::schema::{Primitive, item};
use crate::geometry::import::polygons::ABSENT;

/// A primitive in its mesh's space, with its morph targets applied. An attribute that it lacks is empty.
#[derive(Default)]
pub struct Vertices {
    /// Indices into the attributes.
    pub triangles: Vec<[u32; 3]>,
    /// Never empty if there are triangles.
    pub positions: Vec<DVec3>,
    /// Of any length.
    pub normals: Vec<DVec3>,
    /// With the bitangent's sign.
    pub tangents: Vec<DVec4>,
    /// The two sets that the material reads, with V up.
    pub uvs: [Vec<Vec2>; 2],
    /// Linear.
    pub colors: Vec<Vec3>,
    /// Each vertex's blend of its joints' transforms.
    pub world_from_vertex: Vec<DMat4>,
    /// Whether any vertex colour is partly clear.
    pub has_alpha: bool,
    /// The accessor of the positions, if it has others that no triangle uses.
    pub partly_used: Option<usize>,
}

/// What a node does to its mesh.
pub struct Deformation<'a> {
    /// The weight of each morph target.
    pub weights: &'a [f64],
    /// Each joint's transform, from the mesh's space to the world; empty if there is no skin.
    pub joints: &'a [DMat4],
}

/// Reads primitives.
pub struct VertexReader<'a> {
    /// Where their values are.
    pub accessors: Accessors<'a>,
    /// Scratch space for renumbering vertices, left all [`ABSENT`].
    new_index: Vec<u32>,
}

impl<'a> VertexReader<'a> {
    /// A reader of `accessors`.
    pub fn new(accessors: Accessors<'a>) -> Self {
        Self { accessors, new_index: Vec::new() }
    }

    /// Reads what a material `needs` of `primitive`.
    pub fn read(&mut self, primitive: &Primitive, needs: Needs, deformation: &Deformation) -> anyhow::Result<Vertices> {
        let document = self.accessors.document;
        let decode = |view| decode_draco(document.view(view)?.0, most_draco_triangles(self, primitive)?);
        let draco = primitive.extensions.draco.as_ref().map(|draco| decode(draco.buffer_view)).transpose()?;
        let positions =
            self.attribute(primitive, draco.as_ref(), "POSITION")?.context("a primitive has no positions")?;
        let mut triangles = match (&draco, primitive.indices) {
            (Some(mesh), _) => mesh.faces().iter().map(|face| face.map(|point| point.0)).collect(),
            (None, Some(indices)) => {
                let indices = self.accessors.get(indices)?;
                Topology::of(primitive)?
                    .triangles(&Vec::from_iter((0..indices.count).map(|at| indices.get::<1>(at)[0] as u32)))
            }
            (None, None) => Topology::of(primitive)?.triangles(&Vec::from_iter(0..positions.count as u32)),
        };
        let used = self.renumber(triangles.as_flattened_mut(), positions.count)?;
        let mut attribute = |name: &str| {
            let accessor = self.attribute(primitive, draco.as_ref(), name)?;
            ensure!(
                accessor.as_ref().is_none_or(|it| it.count == positions.count),
                "{name} does not have one value for each position"
            );
            Ok(accessor)
        };
        let mut vertices =
            Vertices { triangles, positions: gather(Some(&positions), &used, DVec3::from), ..Vertices::default() };
        vertices.normals = gather(attribute("NORMAL")?.as_deref(), &used, DVec3::from);
        if needs.tangents && !vertices.normals.is_empty() {
            vertices.tangents = gather(attribute("TANGENT")?.as_deref(), &used, DVec4::from);
        }
        for (uvs, set) in vertices.uvs.iter_mut().zip(needs.uv_sets) {
            let accessor = set.map(|set| attribute(&format!("TEXCOORD_{set}"))).transpose()?.flatten();
            // glTF's V runs down the picture.
            let flipped =
                |[u, v]: [f64; 2]| Some(vec2(u as f32, 1.0 - v as f32)).filter(|it| it.is_finite()).unwrap_or_default();
            *uvs = gather(accessor.as_deref(), &used, flipped);
        }
        if let Some(colors) = attribute("COLOR_0")? {
            let color = |value: [f64; 3]| {
                DVec3::from(value).as_vec3().map(|it| if it.is_nan() { 1.0 } else { it.clamp(0.0, 1.0) })
            };
            vertices.colors = gather(Some(&colors), &used, color);
            vertices.has_alpha = colors.components == 4 && used.iter().any(|&vertex| colors.get::<4>(vertex)[3] < 0.99);
        }
        for set in (0..).take_while(|_| !deformation.joints.is_empty()) {
            let Some((joints, weights)) =
                attribute(&format!("JOINTS_{set}"))?.zip(attribute(&format!("WEIGHTS_{set}"))?)
            else {
                break;
            };
            vertices.world_from_vertex.resize(used.len(), DMat4::ZERO);
            for (blend, &vertex) in vertices.world_from_vertex.iter_mut().zip(&used) {
                for (joint, weight) in
                    joints.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex)).filter(|it| it.1 > 0.0)
                {
                    *blend += *item(deformation.joints, joint as usize, "joint")? * weight;
                }
            }
        }
        for blend in &mut vertices.world_from_vertex {
            // The last entry is the sum of the weights, which rounding keeps from being 1.
            *blend = if blend.w_axis.w > 0.0 { *blend / blend.w_axis.w } else { deformation.joints[0] };
        }
        let is_morphed = self.morph(&mut vertices, primitive, deformation.weights, &used)?;
        let is_plain = draco.is_none() && !is_morphed && vertices.world_from_vertex.is_empty();
        vertices.partly_used =
            primitive.attributes.get("POSITION").copied().filter(|_| is_plain && used.len() < positions.count);
        Ok(vertices)
    }

    /// Adds the weighted morph targets, and says whether there were any.
    fn morph(
        &mut self,
        vertices: &mut Vertices,
        primitive: &Primitive,
        weights: &[f64],
        used: &[usize],
    ) -> anyhow::Result<bool> {
        let mut is_morphed = false;
        for (target, &weight) in primitive.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            let mut offsets = |name: &str| {
                let accessor = target.get(name).map(|&index| self.accessors.get(index)).transpose()?;
                anyhow::Ok(gather(accessor.as_deref(), used, |offset: [f64; 3]| weight * DVec3::from(offset)))
            };
            vertices.positions.iter_mut().zip(offsets("POSITION")?).for_each(|(value, offset)| *value += offset);
            vertices.normals.iter_mut().zip(offsets("NORMAL")?).for_each(|(value, offset)| *value += offset);
            vertices
                .tangents
                .iter_mut()
                .zip(offsets("TANGENT")?)
                .for_each(|(value, offset)| *value += offset.extend(0.0));
            is_morphed = true;
        }
        Ok(is_morphed)
    }

    fn attribute(
        &mut self,
        primitive: &Primitive,
        draco: Option<&draco_core::Mesh>,
        name: &str,
    ) -> anyhow::Result<Option<Rc<Accessor<'a>>>> {
        let Some(&index) = primitive.attributes.get(name) else { return Ok(None) };
        let id = primitive.extensions.draco.as_ref().and_then(|draco| draco.attributes.get(name));
        let Some((mesh, &id)) = draco.zip(id) else { return self.accessors.get(index).map(Some) };
        let attribute = mesh.attribute_by_unique_id(id).with_context(|| format!("its Draco data has no {name}"))?;
        let source = item(&self.accessors.document.root.accessors, index, "accessor")?;
        Ok(Some(Rc::new(Accessor::from_draco(source, attribute, mesh.num_points())?)))
    }

    /// Renumbers `indices` from 0, and returns the old number of each vertex.
    fn renumber(&mut self, indices: &mut [u32], count: usize) -> anyhow::Result<Vec<usize>> {
        self.new_index.resize(count.max(self.new_index.len()), ABSENT);
        let mut used = Vec::new();
        for index in indices {
            let old = *index as usize;
            ensure!(old < count, "a primitive names vertex {old}, but has only {count}");
            if self.new_index[old] == ABSENT {
                self.new_index[old] = used.len() as u32;
                used.push(old);
            }
            *index = self.new_index[old];
        }
        used.iter().for_each(|&old| self.new_index[old] = ABSENT);
        Ok(used)
    }
}

/// Draco data may hold no more triangles than the JSON declares, since that is what was checked against the limit.
/// With no indices only the vertices are declared, and a closed mesh has about two triangles for each.
fn most_draco_triangles(reader: &VertexReader, primitive: &Primitive) -> anyhow::Result<u64> {
    let declared = primitive_triangles(&reader.accessors.document.root, primitive)?;
    Ok(if primitive.indices.is_some() { declared } else { 9 * (declared + 1) })
}

fn gather<T, const N: usize>(accessor: Option<&Accessor>, used: &[usize], convert: impl Fn([f64; N]) -> T) -> Vec<T> {
    accessor.map_or_else(Vec::new, |accessor| used.iter().map(|&vertex| convert(accessor.get(vertex))).collect())
}
