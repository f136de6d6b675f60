// The lighting equations. src/optics holds the same ones under the same names.
//
// Upper-case names and every `Model` are constants (src/gpu/variant.rs), so each choice below is made at compile time.

const PI = 3.14159265;
const LEAST_ROUGHNESS = 0.01;

struct Model {
    lighting: u32,
    distribution: u32,
    masking: u32,
    fresnel: u32,
}

struct Surface {
    emissive: vec3f,
    shininess: f32,
    ambient: vec3f,
    roughness: f32,
    diffuse: vec3f,
    specular: vec3f,
    f0: vec3f,
    eta: vec3f,
}

struct Lamp {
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

fn attenuation(c: vec3f, d: f32) -> f32 {
    return 1.0 / max(c.x + d * (c.y + d * c.z), 1.0);
}

fn incident(lamp: Lamp, kind: u32, point: vec3f) -> Incident {
    if kind == KIND_DIRECTIONAL {
        return Incident(-lamp.direction, 1.0);
    }
    let offset = lamp.position - point;
    let d2 = dot(offset, offset);
    // A lamp on the surface lies in no direction, and so lights nothing there.
    let inverse_d = select(inverseSqrt(d2), 0.0, d2 < 1e-18);
    let to_light = offset * inverse_d;
    let cosine = -dot(to_light, lamp.direction);
    if kind == KIND_AREA {
        return Incident(to_light, max(cosine, 0.0) * inverse_d * inverse_d);
    }
    var falloff = attenuation(lamp.attenuation, d2 * inverse_d);
    if kind == KIND_SPOT {
        falloff *= select(0.0, power(cosine, lamp.exponent), cosine >= lamp.cos_angle);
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

fn distribution(model: Model, n_dot_h: f32, m: f32) -> f32 {
    // Below 1e-8, the fourth power would underflow; Beckmann's exponential is 0 long before that.
    let cos2 = clamp(n_dot_h * n_dot_h, 1e-8, 1.0);
    if model.distribution == DISTRIBUTION_GGX {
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

fn masking(model: Model, n_dot_l: f32, n_dot_v: f32, n_dot_h: f32, v_dot_h: f32, m: f32) -> f32 {
    if model.masking == MASKING_V_CAVITY {
        return masking_v_cavity(n_dot_l, n_dot_v, n_dot_h, v_dot_h);
    }
    if model.distribution == DISTRIBUTION_GGX {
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

fn fresnel(model: Model, surface: Surface, cosine: f32) -> vec3f {
    if model.fresnel == FRESNEL_SCHLICK {
        return fresnel_schlick(cosine, surface.f0);
    }
    return fresnel_exact(cosine, surface.eta);
}

// D, G and F; all 0 where the light or the eye is behind the surface.
fn factors(model: Model, surface: Surface, n: vec3f, l: vec3f, v: vec3f) -> Factors {
    let h = normalize_or_zero(l + v);
    let n_dot_l = dot(n, l);
    let n_dot_v = dot(n, v);
    let n_dot_h = dot(n, h);
    let v_dot_h = dot(v, h);
    if min(min(n_dot_l, n_dot_v), v_dot_h) <= 0.0 {
        return Factors();
    }
    let m = surface.roughness;
    let g = masking(model, n_dot_l, n_dot_v, n_dot_h, v_dot_h, m);
    return Factors(distribution(model, n_dot_h, m), g, fresnel(model, surface, v_dot_h));
}

// Phong 1975.
fn specular_phong(surface: Surface, n: vec3f, l: vec3f, v: vec3f) -> f32 {
    return power(dot(2.0 * dot(n, l) * n - l, v), surface.shininess);
}

// Blinn 1977.
fn specular_blinn_phong(surface: Surface, n: vec3f, l: vec3f, v: vec3f) -> f32 {
    return power(dot(n, normalize_or_zero(l + v)), surface.shininess);
}

// Cook and Torrance 1982, normalised as by Walter et al. 2007.
fn specular_cook_torrance(model: Model, surface: Surface, n: vec3f, l: vec3f, v: vec3f) -> vec3f {
    let dgf = factors(model, surface, n, l, v);
    return select(vec3f(), dgf.f * (PI * dgf.d * dgf.g / (4.0 * dot(n, v))), dot(n, v) > 0.0);
}

// What a light of intensity 1 in direction l adds. One behind the surface adds nothing.
fn reflect_light(model: Model, surface: Surface, n: vec3f, l: vec3f, v: vec3f) -> Lobes {
    var highlight: vec3f;
    if model.lighting == LIGHTING_PHONG {
        highlight = vec3f(specular_phong(surface, n, l, v));
    } else if model.lighting == LIGHTING_BLINN_PHONG {
        highlight = vec3f(specular_blinn_phong(surface, n, l, v));
    } else {
        highlight = specular_cook_torrance(model, surface, n, l, v);
    }
    let n_dot_l = dot(n, l);
    return Lobes(surface.diffuse * max(n_dot_l, 0.0), select(vec3f(), surface.specular * highlight, n_dot_l > 0.0));
}
