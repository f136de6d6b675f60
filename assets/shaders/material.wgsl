// The one material: any lighting model at any shading frequency, through one `reflected` that both stages call.
//
// One pass may draw several panes. src/gpu/shader.rs adds the entry points, `evaluate` for each pane's model,
// `direct_light`, `environment_light`, `find_shadows`, `texel`, and the constants that name options.
// src/gpu/variant.rs sets the overrides.

override CHANNEL: u32;
// What multiplies the normal on a face's far side. A zero normal takes no light.
override BACK_SIGN: f32;
override TWO_SIDED: bool;
override FLAT: bool;
override AFFINE: bool;
// Whether maps or vertex colours change the surface from pixel to pixel.
override VARIES: bool;
override MASKED: bool;
override BLENDED: bool;
override ORTHOGRAPHIC: bool;

@group(0) @binding(1) var<uniform> lights: array<Light, MOST_LIGHTS>;
@group(1) @binding(0) var<uniform> materials: array<Material, MOST_PANES>;

// The share of each of the first lights that the shadow maps stop at this pixel.
var<private> shadowing: array<f32, SHADOWED_LIGHTS>;

// `BaseMaterial` in src/stage. Unless each pixel finds its own, `surface` is ready to be lit.
struct Material {
    surface: Surface,
    metal_color: vec3f,
    metallic: f32,
    unlit_color: vec3f,
    metal_weight: f32,
    exponent_scale: f32,
    opacity: f32,
    alpha_cutoff: f32,
    // `SpecularLobe` in src/environment.
    lobe: vec3f,
    lobe_gains: vec4f,
}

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
    @location(12) second_uv: vec2f,
    @location(13) tangent: vec4f,
}

// What a vertex hands to the pixels around it.
struct Interpolants {
    point: vec3f,
    normal: vec3f,
    color: vec3f,
    object: vec3f,
    uvs: vec4f,
    // N × T, and the sign of the stored bitangent, or 0.
    bitangent: vec4f,
}

// What the maps say at one point.
struct Texel {
    alpha: f32,
    tint: vec3f,
    normal: vec3f,
    shininess: f32,
    roughness: f32,
    // Negative where there is no such map.
    perceptual_roughness: f32,
    metallic: f32,
    specular: vec3f,
    emissive: vec3f,
    occlusion: f32,
}

// Which side will be seen is not known until the triangle is assembled, so both are lit.
struct VertexLight {
    front: Lobes,
    back: Lobes,
    // The environment's share, where shadow maps dim the rest and so it must be kept apart.
    front_environment: Lobes,
    back_environment: Lobes,
}

// What all panes of a pass share at a pixel.
struct Pixel {
    position: vec2f,
    point: vec3f,
    geometry: ShadingGeometry,
    coverage: f32,
    is_back: bool,
    texel: Texel,
}

// For affine interpolation. The hardware divides each value by w and multiplies it back, so doing the opposite on
// either side cancels the correction. `@interpolate(linear)` would do, but Mesa's software device clips it wrongly.
fn affine_scale(factor: f32) -> f32 {
    return select(1.0, factor, AFFINE);
}

fn plain_texel(at: Interpolants) -> Texel {
    return Texel(1.0, at.color, normalize_or_zero(at.normal), 1.0, 1.0, -1.0, 1.0, vec3f(1.0), vec3f(1.0), 1.0);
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

fn visibility_of(light: u32) -> f32 {
    if !SHADOWED || light >= u32(SHADOWED_LIGHTS) {
        return 1.0;
    }
    return 1.0 - shadowing[light];
}

fn add_light(sum: Lobes, index: u32, kind: u32, pane: u32, surface: Surface, at: ShadingGeometry, point: vec3f) -> Lobes {
    let arriving = incident(lights[index], kind, point);
    let lobes = evaluate(pane, surface, at, arriving.to_light);
    let intensity = lights[index].color * (arriving.falloff * visibility_of(index));
    let facing = dot(at.n, arriving.to_light) > 0.0;
    return Lobes(
        sum.diffuse + select(vec3f(), intensity * lobes.diffuse, facing),
        sum.specular + select(vec3f(), intensity * lobes.specular, facing),
    );
}

fn to_eye(point: vec3f) -> vec3f {
    return select(normalize_or_zero(-point), -frame.forward, ORTHOGRAPHIC);
}

// Any channel but colour comes back as the specular term, which no map tints.
fn reflected(pane: u32, surface: Surface, point: vec3f, at: ShadingGeometry) -> Lobes {
    if CHANNEL != CHANNEL_COLOR {
        return Lobes(vec3f(), channel(surface, at, point));
    }
    return merged(direct_light(pane, surface, at, point));
}

// With nothing to tint, one colour is cheaper to interpolate than two.
fn merged(lobes: Lobes) -> Lobes {
    if !VARIES {
        return Lobes(vec3f(), lobes.diffuse + lobes.specular);
    }
    return lobes;
}

fn added(a: Lobes, b: Lobes) -> Lobes {
    return Lobes(a.diffuse + b.diffuse, a.specular + b.specular);
}

// `BaseMaterial::at`, less the emissive and ambient terms, which `output` adds.
fn surface_at(material: Material, texel: Texel) -> Surface {
    var it = material.surface;
    if !VARIES {
        return it;
    }
    it.diffuse *= texel.tint;
    it.shininess *= texel.shininess;
    it.roughness *= texel.roughness;
    if texel.perceptual_roughness >= 0.0 {
        let slope = texel.perceptual_roughness * texel.perceptual_roughness;
        it.roughness *= slope;
        it.shininess = clamp((it.shininess + 2.0) / max(slope * slope, 1e-12) - 2.0, 1.0, 1e4);
        it.specular *= max(1.0 - it.roughness, 0.0);
    }
    it.shininess *= material.exponent_scale;
    it.roughness = max(it.roughness, LEAST_ROUGHNESS);
    let strongest = clamp(max(max(texel.specular.r, texel.specular.g), texel.specular.b), 1e-6, 1.0);
    it.specular *= texel.specular;
    it.specular_weight *= strongest;
    it.diffuse_weight = 1.0 - (1.0 - it.diffuse_weight) * strongest;
    it.f0 *= saturate(texel.specular / strongest);
    let metallic = min(material.metallic * texel.metallic, 1.0);
    if metallic > 0.0 {
        let color = saturate(material.metal_color * texel.tint);
        let reflectance = mix(it.specular_weight * it.f0, color, metallic);
        it.diffuse *= 1.0 - metallic;
        it.specular = mix(it.specular, color, metallic);
        it.specular_weight = mix(it.specular_weight, material.metal_weight, metallic);
        it.f0 = saturate(reflectance / max(it.specular_weight, 1e-6));
    }
    let root = min(sqrt(it.f0), vec3f(0.99999));
    it.eta = (1.0 + root) / (1.0 - root);
    return it;
}

// `Instance::bitangent` in src/stage.
fn bitangent(in: Vertex, placement: Placement, normal: vec3f) -> vec4f {
    let matrix = transpose(mat3x3f(placement.x.xyz, placement.y.xyz, placement.z.xyz));
    let along = select(cross(normal, matrix * in.tangent.xyz), matrix[1], all(in.tangent == vec4f()));
    let handedness = sign(determinant(mat3x3f(in.normal_x, in.normal_y, in.normal_z)));
    return vec4f(normalize_or_zero(along), in.tangent.w * handedness);
}

fn transform(in: Vertex, placement: Placement) -> Interpolants {
    let normal = normalize_or_zero(mat3x3f(in.normal_x, in.normal_y, in.normal_z) * in.normal);
    return Interpolants(
        place(placement, in.position),
        normal,
        in.color,
        in.position * in.object_from_mesh,
        vec4f(in.uv, in.second_uv),
        bitangent(in, placement, normal),
    );
}

fn shade_vertex(pane: u32, in: Vertex, placement: Placement, at: Interpolants) -> VertexLight {
    let point = select(at.point, place(placement, in.lit_at), FLAT);
    let front = ShadingGeometry(at.normal, to_eye(point), at.bitangent.xyz);
    var lit: VertexLight;
    lit.front = reflected(pane, materials[pane].surface, point, front);
    lit.front_environment = merged(environment_light(pane, materials[pane].surface, front));
    if TWO_SIDED {
        let back = ShadingGeometry(BACK_SIGN * front.n, front.v, BACK_SIGN * front.bitangent);
        lit.back = reflected(pane, materials[pane].surface, point, back);
        lit.back_environment = merged(environment_light(pane, materials[pane].surface, back));
    }
    if !SHADOWED {
        return VertexLight(added(lit.front, lit.front_environment), added(lit.back, lit.back_environment), Lobes(), Lobes());
    }
    return lit;
}

fn prepare_pixel(position: vec2f, at: Interpolants, front_facing: bool) -> Pixel {
    let is_back = TWO_SIDED && !front_facing;
    let v = to_eye(at.point);
    let mapped = texel(at, select(v, -v, is_back));
    var coverage = select(saturate(mapped.alpha), f32(mapped.alpha >= materials[0].alpha_cutoff), MASKED);
    if BLENDED {
        coverage *= materials[0].opacity;
    }
    let side = select(1.0, BACK_SIGN, is_back);
    return Pixel(position, at.point, ShadingGeometry(side * mapped.normal, v, side * at.bitangent.xyz), coverage, is_back, mapped);
}

fn output(pane: u32, lobes: Lobes, pixel: Pixel) -> vec4f {
    let material = materials[pane];
    var color = material.surface.emissive + material.unlit_color + material.surface.ambient + lobes.specular;
    if VARIES {
        let texel = pixel.texel;
        let tinted = material.unlit_color + material.surface.ambient * texel.occlusion;
        color = material.surface.emissive * texel.emissive + texel.tint * tinted + lobes.diffuse + lobes.specular;
    }
    return vec4f(displayed(color, pixel.position), pixel.coverage);
}

fn shade_pixel(pane: u32, pixel: Pixel) -> vec4f {
    let surface = surface_at(materials[pane], pixel.texel);
    let direct = reflected(pane, surface, pixel.point, pixel.geometry);
    return output(pane, added(direct, merged(environment_light(pane, surface, pixel.geometry))), pixel);
}

fn seen_side(front: Lobes, back: Lobes, share: vec3f, pixel: Pixel) -> Lobes {
    let diffuse = pixel.texel.tint * select(front.diffuse, back.diffuse, pixel.is_back);
    return Lobes(share * diffuse, share * select(front.specular, back.specular, pixel.is_back));
}

fn interpolated_color(pane: u32, lit: VertexLight, pixel: Pixel) -> vec4f {
    let direct = seen_side(lit.front, lit.back, mean_visibility(pixel), pixel);
    return output(pane, added(direct, seen_side(lit.front_environment, lit.back_environment, vec3f(1.0), pixel)), pixel);
}
