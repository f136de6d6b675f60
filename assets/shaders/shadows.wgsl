// Tests a point against the shadow maps. `Face::visibility` in src/stage does the same, with the sources.

const FACE_MARGIN = 2.0;

struct ShadowFace {
    // Measured from the eye.
    position: vec3f,
    // Half its width at depth d is x + y·d.
    spread: vec2f,
    // What is stored for depth d is x + y·d + z/d.
    depth_terms: vec3f,
    right: vec3f,
    side: f32,
    up: vec3f,
    slack: f32,
    forward: vec3f,
    layer: i32,
    // Its first texel in that layer.
    corner: vec2f,
}

struct Shadows {
    bias: f32,
    slope_bias: f32,
    pcf_radius: i32,
    size: f32,
    // Where each light's faces start and end in the list, as x and y.
    ranges: array<vec4u, SHADOWED_LIGHTS>,
    faces: array<ShadowFace, MOST_FACES>,
}

@group(0) @binding(6) var<uniform> shadows: Shadows;
@group(0) @binding(7) var shadow_depths: texture_depth_2d_array;
@group(0) @binding(8) var shadow_sampler: sampler_comparison;

// Where an offset from the light appears, in texels from the top left, and half the face's width there.
fn project_onto(face: ShadowFace, offset: vec3f) -> vec3f {
    let spread = face.spread.x + face.spread.y * dot(offset, face.forward);
    return vec3f((vec2f(dot(offset, face.right), -dot(offset, face.up)) / spread + 1.0) * (0.5 * face.side), spread);
}

fn is_within(face: ShadowFace, seen: vec3f) -> bool {
    return seen.z > 0.0 && all(abs(seen.xy - 0.5 * face.side) <= vec2f(0.5 * face.side - FACE_MARGIN));
}

// Four comparisons, blended by the sampler.
fn compare_depth(face: ShadowFace, at: vec2f, reference: f32) -> f32 {
    let uv = (face.corner + clamp(at, vec2f(0.5), vec2f(face.side - 0.5))) / shadows.size;
    return textureSampleCompareLevel(shadow_depths, shadow_sampler, uv, face.layer, reference);
}

fn face_visibility(face: ShadowFace, offset: vec3f, spread: f32, normal: vec3f) -> f32 {
    let is_parallel = face.spread.y == 0.0;
    let texel = 2.0 * spread / face.side;
    let to_light = -select(normalize_or_zero(offset), face.forward, is_parallel);
    let lift = shadows.slope_bias * f32(max(shadows.pcf_radius, 1)) * length(cross(normal, to_light));
    let moved = offset + to_light * (texel * shadows.bias) + normal * (texel * lift + face.slack);
    let depth = dot(moved, face.forward);
    let reference = saturate(dot(face.depth_terms, vec3f(1.0, depth, 1.0 / max(depth, 1e-30))));
    let at = project_onto(face, moved).xy;
    if !WIDE_PCF {
        return compare_depth(face, select(at, floor(at) + 0.5, shadows.pcf_radius == 0), reference);
    }
    let reach = shadows.pcf_radius - 1;
    var sum = 0.0;
    for (var y = -reach; y <= reach; y++) {
        for (var x = -reach; x <= reach; x++) {
            sum += compare_depth(face, at + vec2f(vec2i(x, y)), reference);
        }
    }
    return sum / f32((2 * reach + 1) * (2 * reach + 1));
}

// For a light with one face, which is most. A constant `index` spares software devices a gather for every field.
fn single_visibility(index: u32, point: vec3f, normal: vec3f) -> f32 {
    let face = shadows.faces[index];
    let seen = project_onto(face, point - face.position);
    if is_within(face, seen) {
        return face_visibility(face, point - face.position, seen.z, normal);
    }
    return 1.0;
}

// Face number `light` is that light's first, and the range holds its others.
fn shadow_visibility(light: u32, point: vec3f, normal: vec3f) -> f32 {
    if !MANY_FACES {
        return single_visibility(light, point, normal);
    }
    var index = light;
    var seen = project_onto(shadows.faces[index], point - shadows.faces[index].position);
    var found = is_within(shadows.faces[index], seen);
    for (var next = shadows.ranges[light].x; next < shadows.ranges[light].y && !found; next++) {
        index = next;
        seen = project_onto(shadows.faces[next], point - shadows.faces[next].position);
        found = is_within(shadows.faces[next], seen);
    }
    if found {
        return face_visibility(shadows.faces[index], point - shadows.faces[index].position, seen.z, normal);
    }
    return 1.0;
}

// The triangle's own normal, on the side of `n`.
fn triangle_normal(point: vec3f, n: vec3f) -> vec3f {
    let normal = normalize_or_zero(cross(normalize_or_zero(dpdx(point)), normalize_or_zero(dpdy(point))));
    return select(normal, -normal, dot(normal, n) < 0.0);
}

// `Shadows::mean_visibility` in src/raster.
fn mean_visibility(pixel: Pixel) -> vec3f {
    var lost = vec3f();
    var total = vec3f(1e-30);
    for (var i = 0u; i < frame.light_count; i++) {
        let arriving = incident(lights[i], lights[i].kind, pixel.point);
        let weight = lights[i].color * (arriving.falloff * max(dot(pixel.geometry.n, arriving.to_light), 0.0) + 1e-6);
        lost += weight * (1.0 - visibility_of(i));
        total += weight;
    }
    return 1.0 - lost / total;
}
