// What a lighting model from a file needs of the material. `FileLighting` in src/optics/models does the same.

struct Binding {
    parameters: array<vec4f, 32>,
    ior: f32,
}

@group(1) @binding(1) var<uniform> bindings: array<Binding, MOST_PANES>;
@group(1) @binding(2) var measured_table: texture_2d<f32>;

fn model_material(it: Surface, ior: f32) -> ModelMaterial {
    let specular_weight = max(it.specular_weight, 1.0 - it.diffuse_weight);
    return ModelMaterial(it.diffuse, it.specular, it.shininess, specular_weight, it.roughness, it.f0, ior);
}

// X. Where there is no tangent, as at a sphere's pole, any will do.
fn tangent(at: ShadingGeometry) -> vec3f {
    let along = cross(at.bitangent, at.n);
    let other = cross(select(vec3f(0.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0), abs(at.n.z) > 0.9), at.n);
    return normalize_or_zero(select(other, along, dot(along, along) > 1e-12));
}

// Compilers may assume that floats are finite, so these two test bits.
fn magnitude_bits(color: vec3f) -> vec3u {
    return bitcast<vec3u>(color) & vec3u(0x7fffffffu);
}

fn finite_or_zero(color: vec3f) -> vec3f {
    // OpenGL 3.3 cannot `select` between vectors of integers.
    return bitcast<vec3f>(bitcast<vec3u>(color) * vec3u(magnitude_bits(color) < vec3u(0x7f800000u)));
}

// Magenta for NaN, yellow for an infinity, cyan for a negative result, and otherwise black.
fn mark(color: vec3f) -> vec3f {
    var it = select(vec3f(), vec3f(0.0, 1.0, 1.0), any(finite_or_zero(color) < vec3f(-1e-5)));
    it = select(it, vec3f(1.0, 1.0, 0.0), any(magnitude_bits(color) == vec3u(0x7f800000u)));
    return select(it, vec3f(1.0, 0.0, 1.0), any(magnitude_bits(color) > vec3u(0x7f800000u)));
}
