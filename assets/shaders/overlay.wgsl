// What the editor draws under and over a pane: the environment, a finished picture, lines, and wireframes.
// src/gpu/shader.rs adds `color_fragment` and `panorama_fragment`, which write one colour to every pane.

@group(1) @binding(0) var backdrop: texture_2d<f32>;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) value: vec4f,
}

// Moves a point along its line of sight by a share of its depth, to settle ties with the surface that it lies on.
fn depth_biased(point: vec3f, share: f32) -> vec4f {
    let sight = select(point, frame.forward * dot(point, frame.forward), frame.clip_from_offset[3].w == 1.0);
    return frame.clip_from_offset * vec4f(point + share * sight, 1.0);
}

@vertex
fn line_vertex(@location(0) point: vec3f, @location(1) color: vec4f) -> Varyings {
    return Varyings(depth_biased(point, 0.02), color);
}

@vertex
fn wire_vertex(@location(0) position: vec3f, placement: Placement) -> Varyings {
    return Varyings(depth_biased(place(placement, position), -0.004), vec4f(0.35, 0.45, 0.55, 0.45));
}

@vertex
fn depth_vertex(@location(0) position: vec3f, placement: Placement) -> Varyings {
    return Varyings(depth_biased(place(placement, position), 0.0), vec4f());
}

// One triangle that covers the pane.
@vertex
fn backdrop_vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = 2.0 * vec2f(vec2u(index & 1u, index >> 1u));
    return Varyings(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), vec4f(uv, 0.0, 0.0));
}

@fragment
fn backdrop_fragment(in: Varyings) -> @location(0) vec4f {
    let size = textureDimensions(backdrop);
    let texel = textureLoad(backdrop, min(vec2u(in.value.xy * vec2f(size)), size - 1u), 0);
    return vec4f(with_clipping_marked(texel.rgb, in.clip.xy), 1.0);
}

// The same triangle, as far away as can be.
@vertex
fn panorama_vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = 4.0 * vec2f(vec2u(index & 1u, index >> 1u)) - 1.0;
    return Varyings(vec4f(corner, 0.0, 1.0), vec4f(frame.direction_from_clip * vec3f(corner, 1.0), 0.0));
}

fn panorama_color(in: Varyings) -> vec4f {
    return vec4f(displayed(environment.scale * panorama_texel(in.value.xyz, environment.backdrop_level), in.clip.xy), 1.0);
}
