// The one material: any lighting model at any shading frequency, through one `shade` that both stages call.
//
// One pass may draw several panes. src/gpu/shader.rs adds the entry points, `evaluate` for each pane's model,
// `direct_light`, `texel`, and the constants that name options. src/gpu/variant.rs sets the overrides.

override CHANNEL: u32;
// What multiplies the normal on a face's far side. A zero normal takes no light.
override BACK_SIGN: f32;
override TWO_SIDED: bool;
override FLAT: bool;
override AFFINE: bool;
override TINTED: bool;
override ORTHOGRAPHIC: bool;
override UNDO_SRGB: bool;

@group(0) @binding(1) var<uniform> lights: array<Light, MOST_LIGHTS>;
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

// What a vertex hands to the pixels around it.
struct Interpolants {
    point: vec3f,
    normal: vec3f,
    color: vec3f,
    object: vec3f,
    uv: vec2f,
}

// What the maps say at one point.
struct Texel {
    covered: bool,
    tint: vec3f,
    normal: vec3f,
    shininess: f32,
    roughness: f32,
}

// A colour in two parts, because vertex colours and colour maps tint only ambient and diffuse light.
struct Shaded {
    tinted: vec3f,
    plain: vec3f,
}

// Which side will be seen is not known until the triangle is assembled, so both are lit.
struct VertexLight {
    front: Shaded,
    back: Shaded,
}

// What all panes of a pass share at a pixel.
struct Pixel {
    point: vec3f,
    normal: vec3f,
    tint: vec3f,
    is_back: bool,
    texel: Texel,
}

// For affine interpolation. The hardware divides each value by w and multiplies it back, so doing the opposite on
// either side cancels the correction. `@interpolate(linear)` would do, but Mesa's software device clips it wrongly.
fn affine_scale(factor: f32) -> f32 {
    return select(1.0, factor, AFFINE);
}

fn plain_texel(at: Interpolants) -> Texel {
    return Texel(true, vec3f(1.0), normalize_or_zero(at.normal), 1.0, 1.0);
}

fn channel(surface: Surface, at: ShadingGeometry, point: vec3f) -> vec3f {
    if CHANNEL == CHANNEL_NORMALS {
        return 0.5 * at.n + 0.5;
    }
    if CHANNEL == CHANNEL_DEPTH {
        return vec3f((frame.depth_range.y - dot(point, frame.forward)) / (frame.depth_range.y - frame.depth_range.x));
    }
    if frame.light_count == 0u {
        return vec3f();
    }
    let dgf = factors(CHANNEL_MICROFACETS, surface, at, incident(lights[0], lights[0].kind, point).to_light);
    if CHANNEL == CHANNEL_DISTRIBUTION {
        return vec3f(dgf.d / distribution(CHANNEL_MICROFACETS, 1.0, surface.roughness));
    }
    return select(dgf.f, vec3f(dgf.g), CHANNEL == CHANNEL_MASKING);
}

fn add_light(sum: Lobes, index: u32, kind: u32, pane: u32, surface: Surface, at: ShadingGeometry, point: vec3f) -> Lobes {
    let arriving = incident(lights[index], kind, point);
    let lobes = evaluate(pane, surface, at, arriving.to_light);
    let intensity = lights[index].color * arriving.falloff;
    let facing = dot(at.n, arriving.to_light) > 0.0;
    return Lobes(
        sum.diffuse + select(vec3f(), intensity * lobes.diffuse, facing),
        sum.specular + select(vec3f(), intensity * lobes.specular, facing),
    );
}

fn shade(pane: u32, surface: Surface, point: vec3f, n: vec3f) -> Shaded {
    let at = ShadingGeometry(n, select(normalize_or_zero(-point), -frame.forward, ORTHOGRAPHIC));
    if CHANNEL != CHANNEL_COLOR {
        return Shaded(vec3f(), channel(surface, at, point));
    }
    let lobes = direct_light(pane, surface, at, point);
    let shaded = Shaded(surface.ambient + lobes.diffuse, surface.emissive + lobes.specular);
    // With nothing to tint, one colour is cheaper to interpolate than two.
    if !TINTED {
        return Shaded(vec3f(), shaded.tinted + shaded.plain);
    }
    return shaded;
}

fn transform(in: Vertex, placement: Placement) -> Interpolants {
    let normal = normalize_or_zero(mat3x3f(in.normal_x, in.normal_y, in.normal_z) * in.normal);
    return Interpolants(place(placement, in.position), normal, in.color, in.position * in.object_from_mesh, in.uv);
}

fn shade_vertex(pane: u32, in: Vertex, placement: Placement, at: Interpolants) -> VertexLight {
    let point = select(at.point, place(placement, in.lit_at), FLAT);
    var lit = VertexLight(shade(pane, materials[pane], point, at.normal), Shaded());
    if TWO_SIDED {
        lit.back = shade(pane, materials[pane], point, BACK_SIGN * at.normal);
    }
    return lit;
}

fn prepare_pixel(at: Interpolants, front_facing: bool) -> Pixel {
    let is_back = TWO_SIDED && !front_facing;
    let mapped = texel(at);
    return Pixel(at.point, mapped.normal * select(1.0, BACK_SIGN, is_back), at.color * mapped.tint, is_back, mapped);
}

fn output(shaded: Shaded, pixel: Pixel) -> vec4f {
    var color = shaded.plain;
    if TINTED {
        color += pixel.tint * shaded.tinted;
    }
    if UNDO_SRGB {
        // The target applies the sRGB curve, which `encoding: Linear` does not want.
        let c = saturate(color);
        color = select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
    }
    return vec4f(color, 1.0);
}

fn shade_pixel(pane: u32, pixel: Pixel) -> vec4f {
    var surface = materials[pane];
    surface.shininess *= pixel.texel.shininess;
    surface.roughness = max(surface.roughness * pixel.texel.roughness, LEAST_ROUGHNESS);
    return output(shade(pane, surface, pixel.point, pixel.normal), pixel);
}

fn interpolated_color(lit: VertexLight, pixel: Pixel) -> vec4f {
    let tinted = select(lit.front.tinted, lit.back.tinted, pixel.is_back);
    return output(Shaded(tinted, select(lit.front.plain, lit.back.plain, pixel.is_back)), pixel);
}
