//! The most that Shadelab accepts of everything. Each is well above real use.

/// Bytes in a scene file.
pub const SCENE_BYTES: u64 = 32 << 20;
/// Bytes in a mesh or texture file.
pub const ASSET_BYTES: u64 = 1 << 30;
/// Bytes in all the buffers of a glTF file, once they are decompressed.
pub const GLTF_BUFFER_BYTES: u64 = 2 << 30;
/// Brackets within brackets in a scene file.
pub const NESTING: usize = 32;
/// Numbers, names and bracketed groups in a scene file.
pub const VALUES: usize = 4_000_000;
/// Entries in any one list: materials, animations, keys and so on.
pub const ENTRIES: usize = 100_000;
/// Objects in a scene.
pub const OBJECTS: usize = ENTRIES;
/// Lights in a scene.
pub const LIGHTS: usize = 256;
/// Views in a scene.
pub const VIEWS: usize = 6;
/// Steps in a lesson, and entries in any of its other lists.
pub const LESSON_ENTRIES: usize = 40;
/// Segments of a built-in shape.
pub const SEGMENTS: u32 = 1024;
/// Triangles in a scene's distinct meshes. Copies of one mesh count once.
pub const TRIANGLES: u64 = 20_000_000;
/// Texels along a texture's side.
pub const TEXTURE_SIDE: u32 = 8192;
/// Texels along an environment's side. It may have half the square of this in all.
pub const ENVIRONMENT_SIDE: u32 = 16_384;
/// Texels along a shadow map's side.
pub const SHADOW_MAP_SIDE: u32 = 8192;
/// The fewest of those.
pub const LEAST_SHADOW_MAP_SIDE: u32 = 16;
/// A shadow map's `pcf_radius`.
pub const PCF_RADIUS: u32 = 8;
/// Lights that have shadow maps. Later ones shine through everything.
pub const SHADOWED_LIGHTS: usize = 8;
/// Stops of exposure, either way.
pub const EXPOSURE: f32 = 64.0;
/// Pixels along a picture's side.
pub const PICTURE_SIDE: u32 = 16_384;
/// Samples per pixel.
pub const SAMPLES: u32 = 1 << 20;
/// A view's `depth`.
pub const DEPTH: u32 = 256;
/// The size of any number in a scene.
pub const MAGNITUDE: f32 = 1e9;
/// The smallest radius, size, scale, period or length of a direction.
pub const SMALLEST: f32 = 1e-6;

/// The most entries that the list in the field called `field` may have.
pub fn entries(field: &str) -> usize {
    match field {
        "objects" => OBJECTS,
        "lights" => LIGHTS,
        "views" => VIEWS,
        "steps" | "symbols" | "set" | "controls" | "choices" | "goal" => LESSON_ENTRIES,
        "colors" => TEXTURE_SIDE as usize,
        _ => ENTRIES,
    }
}
