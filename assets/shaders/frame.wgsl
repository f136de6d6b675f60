// What every pass knows. Positions are measured from the eye, where floats are densest.

struct Frame {
    clip_from_offset: mat4x4f,
    view_from_offset: mat3x3f,
    // Takes (x, y, 1) in clip space to the direction of the camera's ray.
    direction_from_clip: mat3x3f,
    forward: vec3f,
    light_count: u32,
    depth_range: vec2f,
    target_distance: f32,
    // 2 to the power of the stops.
    exposure: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// Rows of an instance's transform.
struct Placement {
    @location(5) x: vec4f,
    @location(6) y: vec4f,
    @location(7) z: vec4f,
}

fn place(placement: Placement, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * mat3x4f(placement.x, placement.y, placement.z);
}
