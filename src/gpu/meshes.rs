//! Meshes on the device: uploaded once, and dropped when no stage holds them any more.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use wgpu::BufferUsages;

use super::device::Device;
use crate::geometry::{Face, Geometry};
use crate::stage::{Instance, Viewpoint};

/// The per-vertex attributes of material.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: Vec3,
    normal: Vec3,
    lit_at: Vec3,
    uv: Vec2,
    color: Vec3,
    second_uv: Vec2,
    tangent: [f32; 4],
}

impl Vertex {
    /// How the shaders read it.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x2, 4 => Float32x3, 12 => Float32x2, 13 => Float32x4],
    };
}

/// One way of drawing a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MeshLayout {
    /// Triangles that share vertices.
    Smooth,
    /// Triangles whose vertices carry their face's centre and normal.
    Flat,
    /// Each edge once, as a line.
    Edges,
}

/// A mesh in one form.
#[derive(Clone)]
pub struct Buffers {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// How many triangles or lines it has.
    pub primitives: u32,
    /// The indices of one.
    corners: u32,
    /// The triangles, where they are not the mesh's own.
    flat_triangles: Option<Arc<[[u32; 3]]>>,
}

impl Buffers {
    /// These vertices with their faces in the order in which `instance` is blended: from back to front.
    pub fn back_to_front(&self, device: &Device, instance: &Instance, viewpoint: &Viewpoint) -> anyhow::Result<Self> {
        let (geometry, mesh) = (&instance.geometry, instance.geometry.mesh());
        let distance = |face: &Face| viewpoint.blend_distance(instance.world_from_mesh.transform_point3(face.center));
        let distances: Vec<_> = geometry.faces().iter().map(distance).collect();
        let triangles = self.flat_triangles.as_deref().unwrap_or(&mesh.triangles);
        let mut order: Vec<_> = mesh.face_of.iter().map(|&face| distances[face as usize]).zip(triangles).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let indices: Vec<_> = order.into_iter().flat_map(|(_, triangle)| *triangle).collect();
        Ok(Self { indices: device.buffer(&indices, BufferUsages::INDEX)?, ..self.clone() })
    }

    /// Draws some of its `primitives` once for each of `instances`.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, primitives: Range<u32>, instances: Range<u32>) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(self.corners * primitives.start..self.corners * primitives.end, 0, instances);
    }
}

/// The meshes uploaded so far.
#[derive(Default)]
pub struct Meshes(HashMap<(u64, MeshLayout), (Weak<Geometry>, Buffers)>);

impl Meshes {
    /// The buffers of `geometry` in `mesh_layout`.
    pub fn get(
        &mut self,
        device: &Device,
        geometry: &Arc<Geometry>,
        mesh_layout: MeshLayout,
    ) -> anyhow::Result<Buffers> {
        if let Some((_, buffers)) = self.0.get(&(geometry.id(), mesh_layout)) {
            return Ok(buffers.clone());
        }
        let (vertices, indices) = match mesh_layout {
            MeshLayout::Smooth => (
                upload_vertices(device, &smooth_vertices(geometry))?,
                geometry.mesh().triangles.as_flattened().to_vec(),
            ),
            MeshLayout::Flat => {
                let (vertices, indices) = flat_vertices(geometry);
                (upload_vertices(device, &vertices)?, indices)
            }
            MeshLayout::Edges => (self.get(device, geometry, MeshLayout::Smooth)?.vertices, edges(geometry)),
        };
        let corners = if mesh_layout == MeshLayout::Edges { 2 } else { 3 };
        let buffers = Buffers {
            vertices,
            indices: device.buffer(&indices, BufferUsages::INDEX)?,
            primitives: indices.len() as u32 / corners,
            corners,
            flat_triangles: (mesh_layout == MeshLayout::Flat).then(|| indices.as_chunks().0.into()),
        };
        self.0.insert((geometry.id(), mesh_layout), (Arc::downgrade(geometry), buffers.clone()));
        Ok(buffers)
    }

    /// Frees the buffers of geometries that are gone.
    pub fn forget_unused(&mut self) {
        self.0.retain(|_, (geometry, _)| geometry.strong_count() > 0);
    }
}

fn upload_vertices(device: &Device, vertices: &[Vertex]) -> anyhow::Result<wgpu::Buffer> {
    device.buffer(vertices, BufferUsages::VERTEX)
}

fn smooth_vertices(geometry: &Geometry) -> Vec<Vertex> {
    let mesh = geometry.mesh();
    let vertex = |(i, &position): (usize, &Vec3)| Vertex {
        position,
        normal: mesh.normals[i],
        lit_at: position,
        uv: mesh.uvs[i],
        color: mesh.color(i),
        second_uv: mesh.second_uv(i),
        tangent: geometry.tangent(i).into(),
    };
    mesh.positions.iter().enumerate().map(vertex).collect()
}

/// A copy of each vertex for each face that it is a corner of.
fn flat_vertices(geometry: &Geometry) -> (Vec<Vertex>, Vec<u32>) {
    let (mesh, faces, shared) = (geometry.mesh(), geometry.faces(), smooth_vertices(geometry));
    let (mut vertices, mut indices) = (Vec::new(), Vec::with_capacity(3 * mesh.triangles.len()));
    let (mut latest_face, mut first_corner) = (u32::MAX, 0);
    let mut latest_copy = vec![(u32::MAX, 0); shared.len()];
    for (triangle, &face) in mesh.triangles.iter().zip(&mesh.face_of) {
        if std::mem::replace(&mut latest_face, face) != face {
            first_corner = triangle[0] as usize;
        }
        for vertex in triangle.map(|vertex| vertex as usize) {
            if latest_copy[vertex].0 != face {
                latest_copy[vertex] = (face, vertices.len() as u32);
                let (face, tangent) = (faces[face as usize], shared[first_corner].tangent);
                vertices.push(Vertex { normal: face.normal, lit_at: face.center, tangent, ..shared[vertex] });
            }
            indices.push(latest_copy[vertex].1);
        }
    }
    (vertices, indices)
}

fn edges(geometry: &Geometry) -> Vec<u32> {
    let sides = geometry.mesh().triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut edges: Vec<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.into_flattened()
}
