// What the lighting models share. src/optics holds the same equations, with their sources, and each model's own WGSL.

const PI = 3.14159265;
const LEAST_ROUGHNESS = 0.01;

// Cook-Torrance's options. Unset, they are Beckmann, V-cavities and the exact Fresnel equation.
struct Microfacets {
    ggx: bool,
    smith: bool,
    schlick: bool,
}

struct Surface {
    emissive: vec3f,
    shininess: f32,
    ambient: vec3f,
    roughness: f32,
    diffuse: vec3f,
    diffuse_weight: f32,
    specular: vec3f,
    specular_weight: f32,
    f0: vec3f,
    eta: vec3f,
}

struct ShadingGeometry {
    n: vec3f,
    v: vec3f,
    bitangent: vec3f,
}

struct Light {
    position: vec3f,
    kind: u32,
    direction: vec3f,
    cos_angle: f32,
    color: vec3f,
    exponent: f32,
    attenuation: vec3f,
}

struct Incident {
    to_light: vec3f,
    falloff: f32,
}

struct Lobes {
    diffuse: vec3f,
    specular: vec3f,
}

struct Factors {
    d: f32,
    g: f32,
    f: vec3f,
}

// A cosine to a power: 0 where it is not positive, even for exponent 0.
fn power(cosine: f32, exponent: f32) -> f32 {
    // pow(0, 0) is undefined, and a cosine rounded above 1 would blow up.
    return select(0.0, pow(clamp(cosine, 1e-30, 1.0), exponent), cosine > 0.0);
}

fn normalize_or_zero(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-30));
}

fn half_vector(at: ShadingGeometry, l: vec3f) -> vec3f {
    return normalize_or_zero(l + at.v);
}

fn reflect_about(l: vec3f, n: vec3f) -> vec3f {
    return 2.0 * dot(n, l) * n - l;
}

fn attenuation(c: vec3f, d: f32) -> f32 {
    return 1.0 / max(c.x + d * (c.y + d * c.z), 1.0);
}

fn incident(light: Light, kind: u32, point: vec3f) -> Incident {
    if kind == KIND_DIRECTIONAL {
        return Incident(-light.direction, 1.0);
    }
    let offset = light.position - point;
    let d2 = dot(offset, offset);
    // A light on the surface lies in no direction, and so lights nothing there.
    let inverse_d = select(inverseSqrt(d2), 0.0, d2 < 1e-18);
    let to_light = offset * inverse_d;
    let cosine = -dot(to_light, light.direction);
    if kind == KIND_AREA {
        return Incident(to_light, max(cosine, 0.0) * inverse_d * inverse_d);
    }
    var falloff = attenuation(light.attenuation, d2 * inverse_d);
    if kind == KIND_SPOT {
        falloff *= select(0.0, power(cosine, light.exponent), cosine >= light.cos_angle);
    }
    return Incident(to_light, falloff);
}

// Beckmann and Spizzichino 1963.
fn distribution_beckmann(cos2: f32, m2: f32) -> f32 {
    return exp((cos2 - 1.0) / (cos2 * m2)) / (PI * m2 * cos2 * cos2);
}

// Trowbridge and Reitz 1975; Walter et al. 2007.
fn distribution_ggx(cos2: f32, m2: f32) -> f32 {
    let root = (1.0 - cos2) + cos2 * m2;
    return m2 / (PI * root * root);
}

fn distribution(options: Microfacets, n_dot_h: f32, m: f32) -> f32 {
    // Below 1e-8, the fourth power would underflow; Beckmann's exponential is 0 long before that.
    let cos2 = clamp(n_dot_h * n_dot_h, 1e-8, 1.0);
    if options.ggx {
        return distribution_ggx(cos2, m * m);
    }
    return distribution_beckmann(cos2, m * m);
}

// Torrance and Sparrow 1967.
fn masking_v_cavity(n_dot_l: f32, n_dot_v: f32, n_dot_h: f32, v_dot_h: f32) -> f32 {
    return min(2.0 * n_dot_h * min(n_dot_l, n_dot_v) / v_dot_h, 1.0);
}

// Smith's G1, by the rational fit of Walter et al. 2007, which reaches 1 at a = 1.6.
fn smith_beckmann(cosine: f32, m: f32) -> f32 {
    let a = min(cosine / (m * sqrt(max(1.0 - cosine * cosine, 1e-12))), 1.6);
    return min((3.535 * a + 2.181 * a * a) / (1.0 + 2.276 * a + 2.577 * a * a), 1.0);
}

// Smith's G1; Walter et al. 2007.
fn smith_ggx(cosine: f32, m: f32) -> f32 {
    return 2.0 * cosine / (cosine + sqrt(cosine * cosine + m * m * max(1.0 - cosine * cosine, 0.0)));
}

fn masking(options: Microfacets, n_dot_l: f32, n_dot_v: f32, n_dot_h: f32, v_dot_h: f32, m: f32) -> f32 {
    if !options.smith {
        return masking_v_cavity(n_dot_l, n_dot_v, n_dot_h, v_dot_h);
    }
    if options.ggx {
        return smith_ggx(n_dot_l, m) * smith_ggx(n_dot_v, m);
    }
    return smith_beckmann(n_dot_l, m) * smith_beckmann(n_dot_v, m);
}

// Unpolarised light, for an index of at least 1.
fn fresnel_exact(cosine: f32, eta: vec3f) -> vec3f {
    let g = sqrt((eta * eta - 1.0) + cosine * cosine);
    let a = (g - cosine) / (g + cosine);
    let b = (cosine * (g + cosine) - 1.0) / (cosine * (g - cosine) + 1.0);
    return 0.5 * a * a * (1.0 + b * b);
}

// Schlick 1994.
fn fresnel_schlick(cosine: f32, f0: vec3f) -> vec3f {
    let x = max(1.0 - cosine, 0.0);
    return f0 + (1.0 - f0) * (x * x * x * x * x);
}

fn fresnel(options: Microfacets, surface: Surface, cosine: f32) -> vec3f {
    if options.schlick {
        return fresnel_schlick(cosine, surface.f0);
    }
    return fresnel_exact(cosine, surface.eta);
}

// D, G and F; all 0 where the light or the eye is behind the surface.
fn factors(options: Microfacets, surface: Surface, at: ShadingGeometry, l: vec3f) -> Factors {
    let h = half_vector(at, l);
    let n_dot_l = dot(at.n, l);
    let n_dot_v = dot(at.n, at.v);
    let n_dot_h = dot(at.n, h);
    let v_dot_h = dot(at.v, h);
    if min(min(n_dot_l, n_dot_v), v_dot_h) <= 0.0 {
        return Factors();
    }
    let m = surface.roughness;
    let g = masking(options, n_dot_l, n_dot_v, n_dot_h, v_dot_h, m);
    return Factors(distribution(options, n_dot_h, m), g, fresnel(options, surface, v_dot_h));
}
