//! glTF 2.0 and GLB: the default scene at rest, with every node's transform applied.

mod accessor;
mod compression;
mod document;
mod materials;
mod meshes;
mod nodes;
mod schema;
mod staging;
mod vertices;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::model::{Model, check_materials, check_triangles};
use super::statements::quoted;
use document::GLB_HEADER_BYTES;
pub use document::{Document, EMBEDDED};
use nodes::Hierarchy;
use schema::Root;

/// The extensions that are read.
const EXTENSIONS: [&str; 17] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

/// The model in the `bytes` of a glTF or GLB file at `path`.
pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Model> {
    let document = Document::new(bytes.into(), path)?;
    let root = &document.root;
    let hierarchy = Hierarchy::new(root)?;
    check_triangles(hierarchy.count_triangles(root)?)?;
    check_materials(root.materials.len())?;

    let mut model = Model { warnings: left_out(root), companions: document.companions(), ..Model::default() };
    let needs = materials::add_all(&mut model, &document);
    meshes::add_all(&mut model, &document, &hierarchy, &needs).map_err(|error| {
        match unknown_required(root).next() {
            Some(name) => error.context(format!("it requires the extension {}, which cannot be read", quoted(name))),
            None => error,
        }
    })?;
    staging::add_all(&mut model, root, &hierarchy)?;
    Ok(model)
}

/// The triangles that the JSON of `file` declares, without holding its data in memory.
pub fn count_triangles(file: File) -> u64 {
    let count = || {
        let mut reader = BufReader::new(file);
        let start = reader.fill_buf()?;
        let skipped = [(&b"glTF"[..], GLB_HEADER_BYTES), ("\u{feff}".as_bytes(), 3)]
            .into_iter()
            .find(|it| start.starts_with(it.0));
        reader.consume(skipped.map_or(0, |(_, bytes)| bytes));
        let root = Root::<IgnoredAny>::deserialize(&mut serde_json::Deserializer::from_reader(reader))?;
        Hierarchy::new(&root)?.count_triangles(&root)
    };
    count().unwrap_or(0)
}

fn unknown_required(root: &Root) -> impl Iterator<Item = &String> {
    root.extensions_required.iter().filter(|name| !EXTENSIONS.contains(&name.as_str()))
}

/// A warning for each thing that the file has as a whole and that is not read.
fn left_out(root: &Root) -> Vec<String> {
    let required: BTreeSet<_> = unknown_required(root).collect();
    // Not every exporter lists the extensions that it uses.
    let in_materials = root.materials.iter().filter_map(|it| it["extensions"].as_object()).flat_map(|it| it.keys());
    let others = root.extensions_used.iter().chain(in_materials);
    let others: BTreeSet<_> =
        others.filter(|name| !EXTENSIONS.contains(&name.as_str()) && !required.contains(name)).collect();
    let required = required
        .iter()
        .map(|name| format!("the required extension {} is left out, so the model may look wrong", quoted(name)));
    let mut warnings: Vec<_> =
        required.chain(others.iter().map(|name| format!("the extension {} is left out", quoted(name)))).collect();
    if !root.animations.is_empty() {
        warnings.push("its animations are left out".to_owned());
    }
    let shown = root.scene.unwrap_or(0);
    if root.scenes.iter().enumerate().any(|(index, scene)| index != shown && !scene.nodes.is_empty()) {
        warnings.push(format!("its scenes other than number {shown} are left out"));
    }
    warnings
}
