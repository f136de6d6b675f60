// Looks the environment up. src/environment holds the same mapping.

struct Cell {
    direction: vec3f,
    density: f32,
    color: vec3f,
}

struct Environment {
    // What a texel is multiplied by to give radiance.
    scale: f32,
    shift: f32,
    // The cosine and sine of its rotation.
    turn: vec2f,
    // Cells per steradian where the map is black, and for each unit of a texel's brightness.
    cell_density: vec2f,
    // The blur of the texture's first level, in radians.
    finest_blur: f32,
    backdrop_level: f32,
    irradiance: array<vec3f, 9>,
}

// One pass's share of the integral.
struct Quadrature {
    cells: array<Cell, CELLS_PER_PASS>,
    points: array<vec3f, POINTS_PER_PASS>,
}

@group(0) @binding(2) var<uniform> environment: Environment;
@group(0) @binding(3) var<uniform> quadrature: Quadrature;
@group(0) @binding(4) var panorama: texture_2d<f32>;
@group(0) @binding(5) var panorama_sampler: sampler;

// In turns. Some devices' own atan2 is out by several texels, and undefined at the poles.
fn turns(y: f32, x: f32) -> f32 {
    let size = abs(vec2f(x, y));
    let t = min(size.x, size.y) / max(max(size.x, size.y), 1e-30);
    let s = t * t;
    let high = (s * -0.0117212 + 0.05265332) * s - 0.11643287;
    var angle = t * (((high * s + 0.19354346) * s - 0.33262347) * s + 0.99997726) * 0.15915494;
    angle = select(0.25 - angle, angle, size.x >= size.y);
    angle = select(0.5 - angle, angle, x >= 0.0);
    return select(-angle, angle, y >= 0.0);
}

fn panorama_texel(direction: vec3f, level: f32) -> vec3f {
    let u = turns(direction.x, -direction.z) + 0.5 + environment.shift;
    let v = 2.0 * turns(length(direction.xz), direction.y);
    return textureSampleLevel(panorama, panorama_sampler, vec2f(u, v), level).rgb;
}
