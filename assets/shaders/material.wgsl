// The one material: any lighting model at any shading frequency, through one `shade` that both stages call.
//
// Lines that end in "if mapped" are left out for a material with no maps. "For each" lines are repeated as in
// frame.wgsl, but only over the panes that light vertices, or pixels; RANK counts those.

@group(0) @binding(1) var<uniform> lamps: array<Lamp, MOST_LAMPS>;
@group(1) @binding(0) var<uniform> materials: array<Surface, MOST_PANES>;

struct Vertex {
    @location(0) position: vec3f,
    // Under flat shading these two are the face's.
    @location(1) normal: vec3f,
    @location(2) lit_at: vec3f,
    @location(3) uv: vec2f,
    @location(4) color: vec3f,
    @location(8) normal_x: vec3f,
    @location(9) normal_y: vec3f,
    @location(10) normal_z: vec3f,
    @location(11) object_from_mesh: vec3f,
}

// A colour in two parts, because vertex colours and colour maps tint only ambient and diffuse light.
struct Shaded {
    tinted: vec3f,
    plain: vec3f,
}

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
    @location(3) w: f32,
    @location(4) object: vec3f, // if mapped
    @location(5) uv: vec2f, // if mapped
    @location(6 + 4 * RANK) front_tinted_PANE: vec3f, // for each vertex-lit pane
    @location(7 + 4 * RANK) front_plain_PANE: vec3f, // for each vertex-lit pane
    @location(8 + 4 * RANK) back_tinted_PANE: vec3f, // for each vertex-lit pane
    @location(9 + 4 * RANK) back_plain_PANE: vec3f, // for each vertex-lit pane
}

// Affine interpolation: the hardware divides each value by w and multiplies it back, so doing the opposite on either
// side cancels the correction. `@interpolate(linear)` would do, but Mesa's software device clips it wrongly.
fn scaled(in: Varyings, factor: f32) -> Varyings {
    var out = in;
    if AFFINE {
        out.point *= factor;
        out.normal *= factor;
        out.color *= factor;
        out.front_tinted_PANE *= factor; // for each vertex-lit pane
        out.front_plain_PANE *= factor; // for each vertex-lit pane
        out.back_tinted_PANE *= factor; // for each vertex-lit pane
        out.back_plain_PANE *= factor; // for each vertex-lit pane
        out.object *= factor; // if mapped
        out.uv *= factor; // if mapped
    }
    return out;
}

// What multiplies the normal on a face's far side. A zero normal takes no light.
fn back_sign() -> f32 {
    return select(select(0.0, 1.0, BACK_FACE == BACK_FACE_LIT), -1.0, BACK_FACE == BACK_FACE_FLIP);
}

fn channel(model: Model, surface: Surface, point: vec3f, n: vec3f, v: vec3f) -> vec3f {
    if CHANNEL == CHANNEL_NORMALS {
        return 0.5 * n + 0.5;
    }
    if CHANNEL == CHANNEL_DEPTH {
        return vec3f((frame.depth_range.y - dot(point, frame.forward)) / (frame.depth_range.y - frame.depth_range.x));
    }
    if frame.lamp_count == 0u {
        return vec3f();
    }
    let dgf = factors(model, surface, n, incident(lamps[0], lamps[0].kind, point).to_light, v);
    if CHANNEL == CHANNEL_DISTRIBUTION {
        return vec3f(dgf.d / distribution(model, 1.0, surface.roughness));
    }
    return select(dgf.f, vec3f(dgf.g), CHANNEL == CHANNEL_MASKING);
}

fn add_lamp(sum: Shaded, index: u32, kind: u32, model: Model, surface: Surface, p: vec3f, n: vec3f, v: vec3f) -> Shaded {
    let arriving = incident(lamps[index], kind, p);
    let lobes = reflect_light(model, surface, n, arriving.to_light, v);
    let light = lamps[index].color * arriving.falloff;
    return Shaded(sum.tinted + light * lobes.diffuse, sum.plain + light * lobes.specular);
}

fn shade(model: Model, surface: Surface, point: vec3f, n: vec3f) -> Shaded {
    let v = select(normalize_or_zero(-point), -frame.forward, ORTHOGRAPHIC);
    if CHANNEL != CHANNEL_COLOR {
        return Shaded(vec3f(), channel(model, surface, point, n, v));
    }
    var sum = Shaded(surface.ambient, surface.emissive);
    // A few lamps are written out one by one, each with its kind known; many are looped over.
    UNROLLED_LAMPS
    if LOOP_LAMPS {
        for (var index = 0u; index < frame.lamp_count; index++) {
            sum = add_lamp(sum, index, lamps[index].kind, model, surface, point, n, v);
        }
    }
    // With nothing to tint, one colour is cheaper to interpolate than two.
    if !TINTED {
        return Shaded(vec3f(), sum.tinted + sum.plain);
    }
    return sum;
}

@vertex
fn vertex(in: Vertex, placement: Placement) -> Varyings {
    var out: Varyings;
    out.point = place(placement, in.position);
    out.clip = frame.clip_from_offset * vec4f(out.point, 1.0);
    out.normal = normalize_or_zero(mat3x3f(in.normal_x, in.normal_y, in.normal_z) * in.normal);
    out.color = in.color;
    out.object = in.position * in.object_from_mesh; // if mapped
    out.uv = in.uv; // if mapped
    let lit_at = select(out.point, place(placement, in.lit_at), FLAT);
    let front_PANE = shade(MODEL_PANE, materials[PANE], lit_at, out.normal); // for each vertex-lit pane
    out.front_tinted_PANE = front_PANE.tinted; // for each vertex-lit pane
    out.front_plain_PANE = front_PANE.plain; // for each vertex-lit pane
    // Which side will be seen is not known until the triangle is assembled, so both are lit.
    if TWO_SIDED {
        let normal = back_sign() * out.normal;
        let back_PANE = shade(MODEL_PANE, materials[PANE], lit_at, normal); // for each vertex-lit pane
        out.back_tinted_PANE = back_PANE.tinted; // for each vertex-lit pane
        out.back_plain_PANE = back_PANE.plain; // for each vertex-lit pane
    }
    out.w = out.clip.w;
    return scaled(out, out.w);
}

fn tinted(shaded: Shaded, tint: vec3f) -> vec4f {
    var color = shaded.plain;
    if TINTED {
        color += tint * shaded.tinted;
    }
    if UNDO_SRGB {
        // The target applies the sRGB curve, which `encoding: Linear` does not want.
        let c = saturate(color);
        color = select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
    }
    return vec4f(color, 1.0);
}

@fragment
fn fragment(interpolated: Varyings, @builtin(front_facing) front_facing: bool) -> Colors {
    let in = scaled(interpolated, 1.0 / interpolated.w);
    let back = TWO_SIDED && !front_facing;
    var normal = normalize_or_zero(in.normal);
    var tint = in.color;
    let mapped = texel(in.object, in.point, in.uv, normal); // if mapped
    if !mapped.covered { discard; } // if mapped
    normal = mapped.normal; // if mapped
    tint *= mapped.tint; // if mapped
    normal *= select(1.0, back_sign(), back);

    var surface_PANE = materials[PANE]; // for each pixel-lit pane
    surface_PANE = with_maps(surface_PANE, mapped); // for each pixel-lit pane // if mapped
    let shaded_PANE = shade(MODEL_PANE, surface_PANE, in.point, normal); // for each pixel-lit pane

    let tinted_PANE = select(in.front_tinted_PANE, in.back_tinted_PANE, back); // for each vertex-lit pane
    let plain_PANE = select(in.front_plain_PANE, in.back_plain_PANE, back); // for each vertex-lit pane
    let shaded_PANE = Shaded(tinted_PANE, plain_PANE); // for each vertex-lit pane

    var out: Colors;
    out.pane_PANE = tinted(shaded_PANE, tint); // for each pane
    return out;
}
