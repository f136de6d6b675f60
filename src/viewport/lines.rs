//! The ground grid and the vertex normals, as lines in the world.

use glam::{Vec3, Vec4, vec3};

use crate::gpu::Line;
use crate::stage::{Stage, Viewpoint};

/// More than this would hide the mesh that they stand on.
const MOST_NORMALS: usize = 40_000;

/// A grid on the plane Y = 0 around what the camera looks at, spaced by a power of ten, fading towards its rim.
pub fn grid(viewpoint: &Viewpoint) -> Vec<Line> {
    // Each line is in pieces, so that its opacity can follow the fade.
    const PIECES: u32 = 8;
    let reach = 1.3 * viewpoint.distance;
    let spacing = 10_f32.powf((reach / 2.5).log10().floor());
    let focus = (viewpoint.position + viewpoint.distance * viewpoint.forward).with_y(0.0);
    // Seen edge on, the lines would pile up into one bright one.
    let openness = (8.0 * viewpoint.forward.y.abs().max(viewpoint.position.y.abs() / viewpoint.distance)).min(1.0);
    let mut lines = Vec::new();
    for (along, across, axis_color) in
        [(Vec3::X, Vec3::Z, vec3(0.8, 0.1, 0.1)), (Vec3::Z, Vec3::X, vec3(0.1, 0.25, 0.9))]
    {
        let (middle, count) = ((focus.dot(across) / spacing).round() as i64, (reach / spacing) as i64);
        for index in middle - count..=middle + count {
            let (color, opacity) = match index {
                0 => (axis_color, 0.35),
                _ if index % 10 == 0 => (Vec3::splat(0.35), 0.25 * openness),
                _ => (Vec3::splat(0.35), 0.11 * openness),
            };
            let end = |piece: u32| {
                let travel = reach * (2.0 * piece as f32 / PIECES as f32 - 1.0);
                let point = across * (index as f32 * spacing) + along * (focus.dot(along) + travel);
                (point, color.extend(opacity * (1.0 - point.distance(focus) / reach).max(0.0)))
            };
            lines.extend((0..PIECES).map(|piece| [end(piece), end(piece + 1)]));
        }
    }
    lines
}

/// A short line along each vertex's normal; along every few, where there are very many.
pub fn normals(stage: &Stage) -> Vec<Line> {
    const COLOR: Vec4 = Vec4::new(0.1, 0.75, 0.9, 0.9);
    let total: usize = stage.instances.iter().map(|instance| instance.geometry.mesh().positions.len()).sum();
    let mut lines = Vec::new();
    for instance in &stage.instances {
        let (mesh, turn) = (instance.geometry.mesh(), instance.normal_matrix());
        let length = (0.07 * instance.bounds().size().max_element()).min(0.04 * stage.viewpoint.distance);
        for (&position, &normal) in
            mesh.positions.iter().zip(&mesh.normals).step_by(total.div_ceil(MOST_NORMALS).max(1))
        {
            let root = instance.world_from_mesh.transform_point3(position);
            lines.push([(root, COLOR), (root + length * (turn * normal).normalize_or_zero(), COLOR)]);
        }
    }
    lines
}
