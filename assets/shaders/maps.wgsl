// Texture lookup. src/texture holds the same functions under the same names.
//
// Texels are blended here rather than by a sampler, whose precision and choice of mipmap vary between devices.
// Only materials with maps are compiled with this file, and each map's `Kind` is a constant.

const OBJECT_THROW = 3.0;
const SQUARE_LEVELS = 6u;
const JITTER = 0.5;
const JITTER_RATES = mat2x2f(0.7548777, 0.5698403, 0.41421357, 0.618034);
const BUMP_HEIGHT = 0.02;
const LEAST_FACING = 0.02;
const EVEN_ASPECT = 4.0;
const MOST_NARROWING = 64.0;
const MOST_TAPS = 8.0;

struct Kind {
    pattern: u32,
    coordinates: u32,
    uv_set: u32,
    space: u32,
    wrap: u32,
    wrap_v: u32,
    filtering: u32,
    component: u32,
    invert: u32,
    follows_stored_tangents: u32,
}

struct Layer {
    scale: vec3f,
    strength: f32,
    offset: vec3f,
    first_color: vec3f,
    second_color: vec3f,
    size: vec2f,
    // The cosine and sine of its rotation.
    turn: vec2f,
}

@group(2) @binding(0) var<uniform> layers: array<Layer, 11>;
@group(2) @binding(1) var color_texels: texture_2d<f32>;
@group(2) @binding(2) var alpha_texels: texture_2d<f32>;
@group(2) @binding(3) var normal_texels: texture_2d<f32>;
@group(2) @binding(4) var bump_texels: texture_2d<f32>;
@group(2) @binding(5) var shininess_texels: texture_2d<f32>;
@group(2) @binding(6) var roughness_texels: texture_2d<f32>;
@group(2) @binding(7) var perceptual_roughness_texels: texture_2d<f32>;
@group(2) @binding(8) var metallic_texels: texture_2d<f32>;
@group(2) @binding(9) var specular_texels: texture_2d<f32>;
@group(2) @binding(10) var emissive_texels: texture_2d<f32>;
@group(2) @binding(11) var occlusion_texels: texture_2d<f32>;

// A value, and how it changes one pixel to the right and one pixel down.
struct TextureCoordinates {
    at: vec3f,
    step_x: vec3f,
    step_y: vec3f,
    // How fast U and V grow along the surface, up to a common factor.
    rates: vec2f,
}

struct Footprint {
    object: TextureCoordinates,
    // Measured from the eye.
    world: TextureCoordinates,
    uv: TextureCoordinates,
    second_uv: TextureCoordinates,
    bitangent: vec4f,
}

fn with_steps(at: vec3f) -> TextureCoordinates {
    return TextureCoordinates(at, dpdxFine(at), dpdyFine(at), vec2f());
}

fn is_solid(kind: Kind) -> bool {
    return kind.pattern == PATTERN_WOOD || kind.pattern == PATTERN_MARBLE;
}

fn projector_depth(p: vec3f, distance: f32) -> f32 {
    return max(distance - p.z, 1e-3 * distance);
}

fn project(coordinates: u32, p: vec3f, distance: f32) -> vec2f {
    if coordinates == COORDINATES_PLANAR {
        return 0.5 + 0.5 * p.xy;
    }
    if coordinates == COORDINATES_PERSPECTIVE {
        return 0.5 + 0.5 * p.xy * distance / projector_depth(p, distance);
    }
    // atan2(0, 0) is undefined.
    let longitude = fract(-atan2(p.z, select(p.x, 1e-20, p.x == 0.0)) / (2.0 * PI));
    if coordinates == COORDINATES_CYLINDRICAL {
        return vec2f(longitude, 0.5 + 0.5 * p.y);
    }
    return vec2f(longitude, 0.5 + atan2(p.y, max(length(p.xz), 1e-20)) / PI);
}

// The derivative of `project`. A difference would jump at the seam, and smear it with the last mipmap.
fn project_step(coordinates: u32, p: vec3f, step: vec3f, distance: f32) -> vec2f {
    if coordinates == COORDINATES_PLANAR {
        return 0.5 * step.xy;
    }
    if coordinates == COORDINATES_PERSPECTIVE {
        let depth = projector_depth(p, distance);
        return 0.5 * (step.xy + p.xy * step.z / depth) * distance / depth;
    }
    let radius2 = max(dot(p.xz, p.xz), 1e-20);
    let longitude = (p.z * step.x - p.x * step.z) / (2.0 * PI * radius2);
    if coordinates == COORDINATES_CYLINDRICAL {
        return vec2f(longitude, 0.5 * step.y);
    }
    let rise = (radius2 * step.y - p.y * dot(p.xz, step.xz)) / (sqrt(radius2) * (radius2 + p.y * p.y));
    return vec2f(longitude, rise / PI);
}

fn scaled_and_turned(layer: Layer, p: vec3f) -> vec3f {
    let q = p * layer.scale;
    return vec3f(layer.turn.x * q.xy + layer.turn.y * vec2f(-q.y, q.x), q.z);
}

fn locate(kind: Kind, layer: Layer, footprint: Footprint) -> TextureCoordinates {
    var p = footprint.object;
    var distance = OBJECT_THROW;
    if kind.space == SPACE_VIEW {
        let turn = frame.view_from_offset;
        let world = footprint.world;
        distance = frame.target_distance;
        p = TextureCoordinates(turn * world.at + vec3f(0.0, 0.0, distance), turn * world.step_x, turn * world.step_y, vec2f());
    }
    if !is_solid(kind) && kind.coordinates == COORDINATES_UV {
        p = footprint.uv;
        if kind.uv_set == 1u {
            p = footprint.second_uv;
        }
    } else if !is_solid(kind) {
        p = TextureCoordinates(
            vec3f(project(kind.coordinates, p.at, distance), 0.0),
            vec3f(project_step(kind.coordinates, p.at, p.step_x, distance), 0.0),
            vec3f(project_step(kind.coordinates, p.at, p.step_y, distance), 0.0),
            vec2f(),
        );
    }
    let x = scaled_and_turned(layer, p.step_x);
    let y = scaled_and_turned(layer, p.step_y);
    let world = footprint.world;
    // Only their ratio matters, and unscaled the squares could underflow.
    let unit = inverseSqrt(max(dot(world.step_x, world.step_x), 1e-30));
    let rates = vec2f(
        length(unit * (x.x * world.step_y - y.x * world.step_x)),
        length(unit * (x.y * world.step_y - y.y * world.step_x)),
    );
    return TextureCoordinates(scaled_and_turned(layer, p.at) + layer.offset, x, y, rates);
}

fn wrap_coordinate(wrap: u32, coordinate: f32) -> f32 {
    if wrap == WRAP_MIRROR {
        return 1.0 - abs(2.0 * fract(0.5 * coordinate) - 1.0);
    }
    return select(fract(coordinate), saturate(coordinate), wrap == WRAP_CLAMP);
}

fn narrowing(kind: Kind, place: TextureCoordinates, size: vec2f) -> vec2f {
    let rates = place.rates * size;
    if kind.filtering != FILTER_MIPMAP || min(size.x, size.y) == 1.0 || min(rates.x, rates.y) <= 1e-4 * max(rates.x, rates.y) {
        return vec2f(1.0);
    }
    let aspect = rates / rates.yx;
    return clamp(min(aspect * aspect / (EVEN_ASPECT * EVEN_ASPECT), aspect), vec2f(1.0), vec2f(MOST_NARROWING));
}

fn detail_level(kind: Kind, place: TextureCoordinates, size: vec2f) -> f32 {
    if kind.filtering != FILTER_MIPMAP {
        return 0.0;
    }
    let texels = size / narrowing(kind, place, size);
    let x = place.step_x.xy * texels;
    let y = place.step_y.xy * texels;
    // The size's exponent. OpenGL 3.3 has no `firstLeadingBit`, and `log2` is not exact.
    let last = f32(bitcast<u32>(max(size.x, size.y)) >> 23u) - 127.0;
    return min(0.5 * log2(max(max(dot(x, x), dot(y, y)), 1.0)), last);
}

fn checker(at: vec2u, level: u32) -> f32 {
    return select(f32(((at.x ^ at.y) >> (SQUARE_LEVELS - level)) & 1u), 0.5, level > SQUARE_LEVELS);
}

fn fetch(kind: Kind, texels: texture_2d<f32>, at: vec2u, level: u32) -> vec4f {
    if kind.pattern == PATTERN_CHECKER {
        return vec4f(checker(at, level));
    }
    // naga hands OpenGL the level as it is, and GLSL takes no unsigned one.
    return textureLoad(texels, at, i32(level));
}

fn bilinear(kind: Kind, texels: texture_2d<f32>, full_size: vec2f, from_top: vec2f, tiled: vec2<bool>, level: u32) -> vec4f {
    let size = vec2f(max(vec2u(full_size) >> vec2u(level), vec2u(1u)));
    let at = from_top * size - 0.5;
    let before = floor(at);
    let share = at - before;
    let low = vec2u(select(before, select(vec2f(), size - 1.0, tiled), before < vec2f()));
    let high = vec2u(select(before + 1.0, select(size - 1.0, vec2f(), tiled), before + 1.0 >= size));
    let top = mix(fetch(kind, texels, low, level), fetch(kind, texels, vec2u(high.x, low.y), level), share.x);
    let bottom = mix(fetch(kind, texels, vec2u(low.x, high.y), level), fetch(kind, texels, high, level), share.x);
    return mix(top, bottom, share.y);
}

fn from_top(kind: Kind, at: vec2f) -> vec2f {
    return vec2f(wrap_coordinate(kind.wrap, at.x), 1.0 - wrap_coordinate(kind.wrap_v, at.y));
}

fn filtered(kind: Kind, texels: texture_2d<f32>, place: TextureCoordinates, size: vec2f) -> vec4f {
    if kind.filtering == FILTER_NEAREST {
        return fetch(kind, texels, vec2u(min(from_top(kind, place.at.xy) * size, size - 1.0)), 0u);
    }
    let narrowed = narrowing(kind, place, size);
    let tiled = vec2(kind.wrap == WRAP_REPEAT && narrowed.y == 1.0, kind.wrap_v == WRAP_REPEAT && narrowed.x == 1.0);
    let level = detail_level(kind, place, size);
    let span = max(abs(place.step_x.xy), abs(place.step_y.xy)) * (1.0 - 1.0 / narrowed);
    let taps = clamp(ceil(max(span.x * size.x, span.y * size.y) / exp2(level)), 1.0, MOST_TAPS);
    var sum = vec4f();
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        let at = from_top(kind, place.at.xy + span * (tap / taps - 0.5));
        var value = bilinear(kind, texels, size, at, tiled, u32(level));
        if fract(level) > 0.0 {
            value = mix(value, bilinear(kind, texels, size, at, tiled, u32(level) + 1u), fract(level));
        }
        sum += value;
    }
    return sum / taps;
}

fn ramp(kind: Kind, stops: texture_2d<f32>, count: f32, along: f32) -> vec4f {
    let nearest = kind.filtering == FILTER_NEAREST;
    let at = along * select(count - 1.0, count, nearest);
    let before = textureLoad(stops, vec2u(u32(min(at, count - 1.0)), 0u), 0);
    let after = textureLoad(stops, vec2u(u32(min(at + 1.0, count - 1.0)), 0u), 0);
    return mix(before, after, select(fract(at), 0.0, nearest));
}

fn lattice(cell: vec3i) -> f32 {
    let keys = bitcast<vec3u>(cell) * vec3u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    let hash = keys.x ^ keys.y ^ keys.z;
    return f32(((hash ^ (hash >> 15u)) * 0x27d4eb2fu) >> 8u) / 16777216.0;
}

fn lattice_edge(cell: vec3i, share: f32) -> f32 {
    return mix(lattice(cell), lattice(cell + vec3i(1, 0, 0)), share);
}

fn noise(p: vec3f) -> f32 {
    let cell = vec3i(floor(p));
    let share = smoothstep(vec3f(), vec3f(1.0), fract(p));
    let near = mix(lattice_edge(cell, share.x), lattice_edge(cell + vec3i(0, 1, 0), share.x), share.y);
    let far = mix(lattice_edge(cell + vec3i(0, 0, 1), share.x), lattice_edge(cell + vec3i(0, 1, 1), share.x), share.y);
    return mix(near, far, share.z);
}

fn faded(value: f32, mean: f32, periods: f32) -> f32 {
    return mix(value, mean, smoothstep(0.25, 1.0, periods));
}

// Peachey, "Solid Texturing of Complex Surfaces", 1985.
fn wood(p: vec3f, width: f32) -> f32 {
    let season = fract(6.0 * length(p.xz) + 1.2 * noise(p * vec3f(1.7, 0.5, 1.7)));
    let ring = smoothstep(0.3, 0.85, season) - smoothstep(0.85, 1.0, season);
    let fibres = noise(p * vec3f(40.0, 2.0, 40.0));
    return 0.8 * faded(ring, 0.35, 6.0 * width) + 0.2 * faded(fibres, 0.5, 20.0 * width);
}

fn octave(p: vec3f, width: f32, frequency: f32) -> f32 {
    return faded(noise(2.0 * frequency * p) - 0.5, 0.0, frequency * width) / frequency;
}

// Perlin, "An Image Synthesizer", 1985.
fn marble(p: vec3f, width: f32) -> f32 {
    let turbulence = octave(p, width, 1.0) + octave(p, width, 2.0) + octave(p, width, 4.0) + octave(p, width, 8.0);
    let stone = 1.0 - abs(sin(PI * (dot(p, vec3f(1.3, 0.9, 0.5)) + 1.8 * turbulence)));
    return faded(stone * stone * stone, 0.166, 4.0 * width);
}

fn sample(kind: Kind, layer: Layer, texels: texture_2d<f32>, place: TextureCoordinates) -> vec4f {
    if kind.pattern == PATTERN_PICTURE {
        return filtered(kind, texels, place, layer.size);
    }
    if kind.pattern == PATTERN_RAMP {
        return ramp(kind, texels, layer.size.x, wrap_coordinate(kind.wrap, place.at.x));
    }
    let width = select(0.0, max(length(place.step_x), length(place.step_y)), kind.filtering == FILTER_MIPMAP);
    var share: f32;
    if kind.pattern == PATTERN_CHECKER {
        share = filtered(kind, texels, place, layer.size).x;
    } else if kind.pattern == PATTERN_WOOD {
        share = wood(place.at, width);
    } else {
        share = marble(place.at, width);
    }
    return vec4f(mix(layer.first_color, layer.second_color, share), 1.0);
}

fn number_at(kind: Kind, layer: Layer, texels: texture_2d<f32>, place: TextureCoordinates) -> f32 {
    let value = sample(kind, layer, texels, place);
    if kind.component == COMPONENT_GRAY {
        return (value.r + value.g + value.b) / 3.0;
    }
    let chosen = vec4u(kind.component) == vec4u(COMPONENT_RED, COMPONENT_GREEN, COMPONENT_BLUE, COMPONENT_ALPHA);
    return dot(value, vec4f(chosen));
}

fn number(kind: Kind, layer: Layer, texels: texture_2d<f32>, footprint: Footprint) -> f32 {
    if kind.pattern == PATTERN_NONE {
        return 1.0;
    }
    return inverted(kind, number_at(kind, layer, texels, locate(kind, layer, footprint)));
}

// `Layer::jittered_number`.
fn jittered_number(kind: Kind, layer: Layer, texels: texture_2d<f32>, footprint: Footprint) -> f32 {
    if kind.pattern == PATTERN_NONE {
        return 1.0;
    }
    let place = locate(kind, layer, footprint);
    var at = place.at;
    if kind.filtering == FILTER_MIPMAP {
        let texels_per_pixel = max(length(place.step_x.xy * layer.size), length(place.step_y.xy * layer.size));
        let share = fract((at.xy * layer.size) * JITTER_RATES) - 0.5;
        at += JITTER * saturate(0.5 * texels_per_pixel - 1.0) * (share.x * place.step_x + share.y * place.step_y);
    }
    return inverted(kind, number_at(kind, layer, texels, TextureCoordinates(at, vec3f(), vec3f(), vec2f())));
}

fn inverted(kind: Kind, value: f32) -> f32 {
    return select(value, max(1.0 - value, 0.0), kind.invert == 1u);
}

fn color_of(kind: Kind, layer: Layer, texels: texture_2d<f32>, footprint: Footprint) -> vec3f {
    if kind.pattern == PATTERN_NONE {
        return vec3f(1.0);
    }
    return sample(kind, layer, texels, locate(kind, layer, footprint)).rgb;
}

// The way each coordinate grows along the surface, as columns; Mikkelsen 2010.
fn gradients(place: TextureCoordinates, world: TextureCoordinates, normal: vec3f) -> mat3x3f {
    let area = dot(world.step_x, cross(world.step_y, normal));
    let inverse_area = select(1.0 / area, 0.0, area == 0.0);
    let across = mat2x3f(cross(world.step_y, normal) * inverse_area, cross(normal, world.step_x) * inverse_area);
    return across * transpose(mat2x3f(place.step_x, place.step_y));
}

fn normalize_or(v: vec3f, fallback: vec3f) -> vec3f {
    return select(fallback, normalize_or_zero(v), dot(v, v) > 0.0);
}

fn normal_mapped(kind: Kind, layer: Layer, normal: vec3f, footprint: Footprint) -> vec3f {
    let place = locate(kind, layer, footprint);
    let along = gradients(place, footprint.world, normal);
    var bitangent = normalize_or_zero(along[1]);
    var tangent = cross(bitangent, normal);
    tangent = select(tangent, -tangent, dot(tangent, along[0]) < 0.0);
    if kind.follows_stored_tangents == 1u && abs(footprint.bitangent.w) > 0.5 {
        tangent = normalize_or_zero(cross(footprint.bitangent.xyz, normal));
        bitangent = sign(footprint.bitangent.w) * cross(normal, tangent);
    }
    let local = 2.0 * sample(kind, layer, normal_texels, place).xyz - 1.0;
    return normalize_or(layer.strength * (local.x * tangent + local.y * bitangent) + local.z * normal, normal);
}

fn rise(kind: Kind, layer: Layer, place: TextureCoordinates, spacing: vec3f) -> f32 {
    return number_at(kind, layer, bump_texels, TextureCoordinates(place.at + 0.5 * spacing, place.step_x, place.step_y, place.rates))
        - number_at(kind, layer, bump_texels, TextureCoordinates(place.at - 0.5 * spacing, place.step_x, place.step_y, place.rates));
}

// Blinn 1978.
fn bump_mapped(kind: Kind, layer: Layer, normal: vec3f, footprint: Footprint) -> vec3f {
    let place = locate(kind, layer, footprint);
    let size = select(layer.size, vec2f(256.0), kind.pattern == PATTERN_RAMP);
    let spacing = exp2(detail_level(kind, place, size)) / size.xyx;
    var rises = vec3f(rise(kind, layer, place, spacing * vec3f(1.0, 0.0, 0.0)), 0.0, 0.0);
    rises.y = rise(kind, layer, place, spacing * vec3f(0.0, 1.0, 0.0));
    if is_solid(kind) {
        rises.z = rise(kind, layer, place, spacing * vec3f(0.0, 0.0, 1.0));
    }
    let along = gradients(place, footprint.world, normal);
    let rate2 = 0.5 * (dot(along[0], along[0]) + dot(along[1], along[1]) + dot(along[2], along[2]));
    // Where the coordinates stand still, so does the height.
    let uphill = along * (rises / spacing) * inverseSqrt(max(rate2, 1e-30));
    return normalize_or(normal - select(layer.strength, -layer.strength, kind.invert == 1u) * BUMP_HEIGHT * uphill, normal);
}

fn face_eye(mapped: vec3f, own: vec3f, to_eye: vec3f) -> vec3f {
    let facing = dot(mapped, to_eye);
    let own_facing = dot(own, to_eye);
    let least = min(LEAST_FACING, own_facing);
    if facing >= least {
        return mapped;
    }
    return normalize_or(mix(mapped, own, (least - facing) / (own_facing - facing)), own);
}

fn texel(at: Interpolants, to_eye: vec3f) -> Texel {
    let footprint = Footprint(
        with_steps(at.object),
        with_steps(at.point),
        with_steps(vec3f(at.uvs.xy, 0.0)),
        with_steps(vec3f(at.uvs.zw, 0.0)),
        at.bitangent,
    );
    var out = plain_texel(at);
    let own_normal = out.normal;
    out.tint *= color_of(COLOR_MAP, layers[0], color_texels, footprint);
    if MASKED {
        out.alpha = jittered_number(ALPHA_MAP, layers[1], alpha_texels, footprint);
    } else {
        out.alpha = number(ALPHA_MAP, layers[1], alpha_texels, footprint);
    }
    if NORMAL_MAP.pattern != PATTERN_NONE {
        out.normal = normal_mapped(NORMAL_MAP, layers[2], out.normal, footprint);
    }
    if BUMP_MAP.pattern != PATTERN_NONE {
        out.normal = bump_mapped(BUMP_MAP, layers[3], out.normal, footprint);
    }
    out.normal = face_eye(out.normal, own_normal, to_eye);
    out.shininess = number(SHININESS_MAP, layers[4], shininess_texels, footprint);
    out.roughness = number(ROUGHNESS_MAP, layers[5], roughness_texels, footprint);
    if PERCEPTUAL_ROUGHNESS_MAP.pattern != PATTERN_NONE {
        let place = locate(PERCEPTUAL_ROUGHNESS_MAP, layers[6], footprint);
        let value = number_at(PERCEPTUAL_ROUGHNESS_MAP, layers[6], perceptual_roughness_texels, place);
        out.perceptual_roughness = abs(inverted(PERCEPTUAL_ROUGHNESS_MAP, layers[6].strength * value));
    }
    out.metallic = number(METALLIC_MAP, layers[7], metallic_texels, footprint);
    out.specular = color_of(SPECULAR_MAP, layers[8], specular_texels, footprint);
    out.emissive = color_of(EMISSIVE_MAP, layers[9], emissive_texels, footprint);
    let occlusion = number(OCCLUSION_MAP, layers[10], occlusion_texels, footprint);
    out.occlusion = max(1.0 + layers[10].strength * (occlusion - 1.0), 0.0);
    return out;
}
