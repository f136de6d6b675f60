//! `shadelab info`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use super::{options, terminal};
use crate::geometry::Bounds;
use crate::geometry::import::{Model, is_model};
use crate::stage::{Instance, Stage};

/// The arguments of `info`.
#[derive(clap::Args)]
pub struct Args {
    /// A scene, or an OBJ, glTF, GLB, PLY or STL file
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

type Facts = Vec<(&'static str, Value)>;

/// Prints what the file holds.
pub fn run(args: Args) -> anyhow::Result<()> {
    let facts = if is_model(&args.file) { of_model(&args.file)? } else { of_scene(&args.file)? };
    if args.json {
        return terminal::result(facts.into_iter().collect::<Value>());
    }
    let line = |(name, value): &(&str, Value)| format!("{:<15}{}", name.replace('_', " "), for_people(name, value));
    terminal::result(facts.iter().map(line).collect::<Vec<_>>().join("\n"))
}

fn of_model(path: &Path) -> anyhow::Result<Facts> {
    let model = Model::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    for warning in &model.warnings {
        terminal::note(format_args!("warning: {}: {warning}", path.display()));
    }
    let polygons = &model.polygons;
    let materials: Vec<_> = polygons.used_parts().into_iter().filter(|name| !name.is_empty()).collect();
    Ok(vec![
        ("kind", json!("mesh")),
        ("triangles", json!(polygons.triangle_count())),
        ("faces", json!(polygons.faces.len())),
        ("vertices", json!(polygons.positions.len())),
        ("bounds", json!(polygons.bounds())),
        ("normals", json!(!polygons.normals.is_empty())),
        ("uvs", json!(!polygons.uvs.is_empty())),
        ("vertex_colors", json!(!polygons.colors.is_empty())),
        ("materials", json!(materials)),
    ])
}

fn of_scene(path: &Path) -> anyhow::Result<Facts> {
    let (loaded, assets) = options::open(path)?;
    let scene = &loaded.scene;
    let mut instances = Stage::new(scene, 0.0, &assets).instances;
    instances.retain(|instance| !assets.lacks(&scene.objects[instance.object].shape));
    let triangles = |instance: &Instance| match instance.geometry.primitive() {
        Some(primitive) => primitive.triangle_count(),
        None => instance.geometry.mesh().triangles.len() as u64,
    };
    let bounds = instances.iter().map(tight_bounds).fold(Bounds::EMPTY, Bounds::union);
    // By way of text, 0.1 stays 0.1 in double precision.
    let short = |corner: Vec3| DVec3::from(corner.to_array().map(|it| it.to_string().parse().unwrap_or(it.into())));
    Ok(vec![
        ("kind", json!("scene")),
        ("title", json!(scene.title)),
        ("triangles", json!(instances.iter().map(triangles).sum::<u64>())),
        ("bounds", json!((!bounds.is_empty()).then(|| [bounds.min, bounds.max].map(short)))),
        ("objects", json!(scene.objects.len())),
        ("lights", json!(scene.lights.len())),
        ("views", json!(scene.panes().len())),
        ("materials", json!(scene.materials.keys().collect::<Vec<_>>())),
    ])
}

/// A turned shape's box is smaller than its box, turned.
fn tight_bounds(instance: &Instance) -> Bounds {
    let (place, matrix) = (instance.world_from_mesh, instance.world_from_mesh.matrix3);
    if matrix.to_cols_array().iter().filter(|&&entry| entry != 0.0).count() <= 3 {
        return instance.bounds();
    }
    Bounds::around(instance.geometry.mesh().positions.iter().map(|&point| place.transform_point3(point)))
}

fn for_people(name: &str, value: &Value) -> String {
    match value {
        Value::Array(corners) if name == "bounds" => {
            corners.iter().map(|corner| format!("({})", for_people("", corner))).collect::<Vec<_>>().join(" to ")
        }
        Value::Array(items) if !items.is_empty() => items.iter().map(Value::to_string).collect::<Vec<_>>().join(", "),
        Value::Array(_) | Value::Null => "none".to_owned(),
        Value::Bool(present) => if *present { "yes" } else { "no" }.to_owned(),
        Value::String(kind) if name == "kind" => kind.clone(),
        other => other.to_string(),
    }
}
