//! The triangle under one ray, for clicks. It builds nothing, so it is ready straight after any edit.

use glam::{DVec3, Vec3};

use super::{Side, Stage};
use crate::geometry::Ray;

/// Where a ray meets a stage's triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    /// The place in the stage's list of instances.
    pub instance: usize,
    /// The triangle's place in the mesh.
    pub triangle: usize,
    /// The point's barycentric weights in it.
    pub weights: Vec3,
    /// The point, in the world.
    pub point: Vec3,
    /// The triangle's unit normal in the world, on the side that the ray came from.
    pub normal: Vec3,
    /// The distance along the ray.
    pub distance: f32,
    /// The side that the ray met.
    pub side: Side,
}

impl Stage {
    /// The first triangle that `ray` meets.
    pub fn pick(&self, ray: &Ray) -> Option<Pick> {
        let mut nearest: Option<Pick> = None;
        for (index, instance) in self.instances.iter().enumerate().filter(|(_, it)| it.bounds().intersects(ray)) {
            let local = ray.transformed(&instance.world_from_mesh.inverse());
            let mesh = instance.geometry.mesh();
            for triangle in 0..mesh.triangles.len() {
                let Some((distance, normal, weights)) = intersect(&local, mesh.corners(triangle)) else { continue };
                if nearest.is_none_or(|pick| distance < pick.distance) {
                    let normal = (instance.normal_matrix() * normal).normalize_or_zero();
                    let (side, normal) =
                        if normal.dot(ray.direction) < 0.0 { (Side::Front, normal) } else { (Side::Back, -normal) };
                    let point = ray.at(distance);
                    nearest = Some(Pick { instance: index, triangle, weights, point, normal, distance, side });
                }
            }
        }
        nearest
    }
}

/// Distance, normal and weights, from three signed volumes. Neighbours share an edge's, so no ray slips between.
fn intersect(ray: &Ray, corners: [Vec3; 3]) -> Option<(f32, Vec3, Vec3)> {
    let direction = ray.direction.as_dvec3();
    let [a, b, c] = corners.map(|corner| corner.as_dvec3() - ray.origin.as_dvec3());
    let volumes = DVec3::new(b.cross(c).dot(direction), c.cross(a).dot(direction), a.cross(b).dot(direction));
    if volumes.min_element() < 0.0 && volumes.max_element() > 0.0 {
        return None;
    }
    let normal = (b - a).cross(c - a);
    let distance = normal.dot(a) / normal.dot(direction);
    (distance > 0.0 && distance.is_finite())
        .then(|| (distance as f32, normal.normalize().as_vec3(), (volumes / volumes.element_sum()).as_vec3()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_face_is_picked_even_when_mirrored() {
        let stage = Stage::from_ron(
            "(version: 1, objects: [(shape: Cube()), (shape: Cube(), position: (0, 0, 3), scale: (1, 1, -2))])",
        );
        let pick = stage.pick(&Ray { origin: 10.0 * Vec3::Z, direction: Vec3::NEG_Z }).unwrap();
        assert_eq!((pick.instance, pick.point, pick.normal, pick.side), (1, 4.0 * Vec3::Z, Vec3::Z, Side::Front));
        assert_eq!(stage.pick(&Ray { origin: 10.0 * Vec3::Z, direction: Vec3::Z }), None);
    }
}
