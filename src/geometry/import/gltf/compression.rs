//! Draco and meshopt compression.

use anyhow::{Context, bail};
use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use meshoptimizer_rs::{Workspace, codec};

use super::schema::Meshopt;
use crate::scene::limits;

/// The Draco mesh in `bytes`, unless it has more than `most_triangles`.
pub fn decode_draco(bytes: &[u8], most_triangles: u64) -> anyhow::Result<draco_core::Mesh> {
    let mut most = DecodeLimits::default();
    (most.max_faces, most.max_decoded_bytes) = (most_triangles, limits::ASSET_BYTES);
    // Encoders may keep a few points that no face uses.
    most.max_points = 3 * most_triangles + (1 << 16);
    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(bytes).with_limits(most), &mut mesh)
        .context("its Draco data is corrupt")?;
    Ok(mesh)
}

/// The bytes of a buffer view that `source` holds as `view` describes.
pub fn decode_meshopt(view: &Meshopt, source: &[u8]) -> anyhow::Result<Vec<u8>> {
    let (count, stride, workspace) = (view.count, view.byte_stride, &mut Workspace::default());
    let mut bytes = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, source, workspace)?,
        "TRIANGLES" => codec::decode_index_buffer(count, stride, source, workspace)?,
        "INDICES" => codec::decode_index_sequence(count, stride, source, workspace)?,
        other => bail!("mode {other:?} is unknown"),
    };
    match view.filter.as_deref().unwrap_or("NONE") {
        "NONE" => {}
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace)?,
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace)?,
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace)?,
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace)?,
        other => bail!("filter {other:?} is unknown"),
    }
    Ok(bytes)
}
