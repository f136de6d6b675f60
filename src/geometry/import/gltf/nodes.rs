//! The node hierarchy: where each node is, and how many triangles it all comes to.

use anyhow::{bail, ensure};
use glam::{DMat4, DQuat, DVec3};

use super::schema::{Mesh, Node, Primitive, Root, index, item};

/// How a primitive's indices make triangles.
#[derive(Clone, Copy, PartialEq)]
pub enum Topology {
    /// They make none.
    LinesOrPoints,
    /// Three at a time.
    List,
    /// Each with the two before.
    Strip,
    /// Each with the first and the one before.
    Fan,
}

impl Topology {
    /// That of `primitive`.
    pub fn of(primitive: &Primitive) -> anyhow::Result<Self> {
        Ok(match primitive.mode.unwrap_or(4) {
            0..=3 => Self::LinesOrPoints,
            4 => Self::List,
            5 => Self::Strip,
            6 => Self::Fan,
            mode => bail!("a primitive has the unknown mode {mode}"),
        })
    }

    /// The triangles that `indices` make.
    pub fn triangles(self, indices: &[u32]) -> Vec<[u32; 3]> {
        let thirds = 2..indices.len();
        match self {
            Self::LinesOrPoints => Vec::new(),
            Self::List => indices.as_chunks().0.to_vec(),
            Self::Strip => thirds.map(|i| [indices[i - 2 + i % 2], indices[i - 1 - i % 2], indices[i]]).collect(),
            Self::Fan => thirds.map(|i| [indices[0], indices[i - 1], indices[i]]).collect(),
        }
    }
}

/// The nodes of a file, placed.
pub struct Hierarchy {
    /// The visible nodes of the default scene, each before its children.
    pub shown: Vec<usize>,
    /// The transform of every node, shown or not, since any may be a joint.
    pub world_from_node: Vec<DMat4>,
}

impl Hierarchy {
    /// That of `root`.
    pub fn new<Uri: Default>(root: &Root<Uri>) -> anyhow::Result<Self> {
        let mut is_child = vec![false; root.nodes.len()];
        for &child in root.nodes.iter().flat_map(|node| &node.children).filter(|child| **child < root.nodes.len()) {
            is_child[child] = true;
        }
        let parentless: Vec<_> = (0..root.nodes.len()).filter(|&node| !is_child[node]).collect();
        let tops = match root.scene.or((!root.scenes.is_empty()).then_some(0)) {
            Some(scene) => &item(&root.scenes, scene, "scene")?.nodes,
            None => &parentless,
        };
        // The scene's nodes are taken first. Faults among the rest do no harm.
        let others = parentless.iter().map(|&node| (node, false));
        let starts = others.chain(tops.iter().rev().map(|&node| (node, true)));
        let mut waiting: Vec<_> = starts.map(|(node, in_scene)| (node, DMat4::IDENTITY, in_scene, in_scene)).collect();
        let (mut shown, mut placed) = (Vec::new(), vec![None; root.nodes.len()]);
        while let Some((index, parent, in_scene, visible)) = waiting.pop() {
            if !in_scene && placed.get(index) != Some(&None) {
                continue;
            }
            let node = item(&root.nodes, index, "node")?;
            let transform = parent * local_transform(node);
            ensure!(placed[index].replace(transform).is_none(), "node {index} has two parents, or is its own ancestor");
            let visible = visible && node.extensions["KHR_node_visibility"]["visible"] != false;
            waiting.extend(node.children.iter().rev().map(|&child| (child, transform, in_scene, visible)));
            shown.extend(visible.then_some(index));
        }
        Ok(Self { shown, world_from_node: placed.into_iter().map(Option::unwrap_or_default).collect() })
    }

    /// The triangles of the shown nodes, from the JSON alone.
    pub fn count_triangles<Uri: Default>(&self, root: &Root<Uri>) -> anyhow::Result<u64> {
        let (mut of_meshes, mut total) = (vec![None; root.meshes.len()], 0_u64);
        for node in self.shown.iter().map(|&node| &root.nodes[node]) {
            let Some(mesh) = node.mesh else { continue };
            let Mesh { primitives, .. } = item(&root.meshes, mesh, "mesh")?;
            let sum = || {
                primitives.iter().try_fold(0, |sum, it| anyhow::Ok(primitive_triangles(root, it)?.saturating_add(sum)))
            };
            let each = of_meshes[mesh].map_or_else(sum, Ok)?;
            of_meshes[mesh] = Some(each);
            total = total.saturating_add(each.saturating_mul(instance_count(root, node)?.unwrap_or(1)));
        }
        Ok(total)
    }
}

/// The triangles that the JSON declares for `primitive`.
pub fn primitive_triangles<Uri: Default>(root: &Root<Uri>, primitive: &Primitive) -> anyhow::Result<u64> {
    let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(0) };
    let corners = item(&root.accessors, primitive.indices.unwrap_or(positions), "accessor")?.count;
    Ok(match Topology::of(primitive)? {
        Topology::LinesOrPoints => 0,
        Topology::List => corners / 3,
        Topology::Strip | Topology::Fan => corners.saturating_sub(2),
    })
}

/// The accessors of the translations, rotations and scales of a node's instances.
pub fn instance_attributes(node: &Node) -> [Option<usize>; 3] {
    ["TRANSLATION", "ROTATION", "SCALE"]
        .map(|name| index(&node.extensions["EXT_mesh_gpu_instancing"]["attributes"][name]))
}

/// How many instances a node has; none if it is not instanced.
pub fn instance_count<Uri: Default>(root: &Root<Uri>, node: &Node) -> anyhow::Result<Option<u64>> {
    let first = instance_attributes(node).into_iter().flatten().next();
    first.map(|accessor| Ok(item(&root.accessors, accessor, "accessor")?.count)).transpose()
}

/// A transform from its parts, each of which may be left out.
pub fn from_parts(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let rotation =
        rotation.and_then(|it| glam::DVec4::from(it).try_normalize()).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation,
        translation.unwrap_or_default().into(),
    )
}

fn local_transform(node: &Node) -> DMat4 {
    node.matrix
        .as_deref()
        .map_or_else(|| from_parts(node.translation, node.rotation, node.scale), DMat4::from_cols_array)
}
