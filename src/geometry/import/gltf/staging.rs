//! A file's own cameras and lights.

use glam::{DMat4, Vec3};
use serde_json::Value;

use super::nodes::Hierarchy;
use super::schema::{Root, index, item, number, numbers};
use crate::geometry::import::model::{Model, ModelCamera};
use crate::scene::{Light, LightKind, Projection, limits};

/// Adds the camera and the light of every shown node.
pub fn add_all(model: &mut Model, root: &Root, hierarchy: &Hierarchy) -> anyhow::Result<()> {
    let lights = root.extensions["KHR_lights_punctual"]["lights"].as_array().map_or(&[][..], Vec::as_slice);
    let mut has_range = false;
    for &number in &hierarchy.shown {
        let (node, transform) = (&root.nodes[number], hierarchy.world_from_node[number]);
        let name = |source: &Value| node.name.as_deref().or(source["name"].as_str()).unwrap_or_default().to_owned();
        let position = transform.w_axis.truncate();
        if let Some(camera) = node.camera {
            let camera = item(&root.cameras, camera, "camera")?;
            let (forward, up) = axes(transform);
            model.cameras.push(ModelCamera {
                name: name(camera),
                position,
                forward,
                up,
                projection: projection(camera),
            });
        }
        if let Some(source) = index(&node.extensions["KHR_lights_punctual"]["light"]) {
            let source = item(lights, source, "light")?;
            has_range |= source["range"].is_number();
            model.lights.push((position, Light { name: name(source), direction: axes(transform).0, ..light(source) }));
        }
    }
    model.warnings.extend(has_range.then(|| "the range of its lights is left out".to_owned()));
    Ok(())
}

/// The unit forward and up directions. Cameras and lights look along their node's −Z.
fn axes(transform: DMat4) -> (Vec3, Vec3) {
    let forward = (-transform.z_axis.truncate()).try_normalize().map_or(Vec3::NEG_Z, |it| it.as_vec3());
    let up = transform.y_axis.truncate().normalize_or_zero().as_vec3().reject_from_normalized(forward);
    (forward, if up.length() > 1e-3 { up.normalize() } else { forward.any_orthonormal_vector() })
}

fn projection(camera: &Value) -> Projection {
    if camera["type"] == "orthographic" {
        Projection::Orthographic { height: 2.0 * number(&camera["orthographic"]["ymag"], 1.0).abs() }
    } else {
        Projection::Perspective { fov_y: number(&camera["perspective"]["yfov"], 0.8).to_degrees().clamp(0.01, 179.0) }
    }
}

fn light(source: &Value) -> Light {
    let kind = match source["type"].as_str() {
        Some("directional") => LightKind::Directional,
        Some("spot") => {
            let outer = number(&source["spot"]["outerConeAngle"], std::f32::consts::FRAC_PI_4).clamp(1e-3, 1.57);
            let inner = number(&source["spot"]["innerConeAngle"], 0.0).clamp(0.0, outer);
            // Ours fades by a power of the cosine, which is set to reach one half midway between the cones.
            let exponent = -2_f64.ln() / f64::from(inner.midpoint(outer)).cos().ln();
            LightKind::Spot { angle: outer.to_degrees(), exponent: exponent as f32 }
        }
        _ => LightKind::Point,
    };
    let color = Vec3::from(numbers(&source["color"], 1.0)).clamp(Vec3::ZERO, Vec3::ONE);
    Light { color, intensity: number(&source["intensity"], 1.0).clamp(0.0, limits::MAGNITUDE), ..Light::new(kind) }
}
