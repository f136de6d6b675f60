// What a surface reflects of the environment. src/environment holds the same estimate, with its sources.

const NARROWEST_LOBE = 0.002;
const WIDEST_LOBE = 0.6;
const COUNTED_POINTS = 32.0;
const LOBE_FILTER = 0.02;

struct VisibleNormals {
    across: vec3f,
    along: vec3f,
    width: f32,
    stretched: vec2f,
    scale: f32,
}

fn lobe_width(coefficients: vec3f, surface: Surface) -> f32 {
    return max(dot(coefficients, vec3f(1.0, surface.roughness, inverseSqrt(surface.shininess + 2.0))), NARROWEST_LOBE);
}

fn across_the_eye(at: ShadingGeometry) -> vec3f {
    let across = cross(at.n, at.v);
    return normalize_or_zero(select(cross(at.n, vec3f(0.31, 0.57, 0.76)), across, dot(across, across) > 1e-8));
}

fn visible_normals(at: ShadingGeometry, width: f32) -> VisibleNormals {
    let across = across_the_eye(at);
    let along = cross(across, at.n);
    let eye = vec2f(dot(along, at.v) * width, dot(at.n, at.v));
    return VisibleNormals(across, along, width, eye / length(eye), 0.5 / (eye.y + length(eye)));
}

fn sample_lobe(lobe: VisibleNormals, at: ShadingGeometry, point: vec3f) -> vec3f {
    let z = (lobe.stretched.y + 1.0) * (1.0 - point.z) - lobe.stretched.y;
    let radius = sqrt(max(1.0 - z * z, 0.0));
    let tilt = lobe.across * (radius * point.y) + lobe.along * (radius * point.x + lobe.stretched.x);
    return reflect_about(at.v, normalize_or_zero(tilt * lobe.width + at.n * (z + lobe.stretched.y)));
}

fn lobe_pdf(lobe: VisibleNormals, at: ShadingGeometry, l: vec3f) -> f32 {
    return distribution(Microfacets(true, false, false), dot(at.n, half_vector(at, l)), lobe.width) * lobe.scale;
}

// One pass of the integral.
fn environment_integral(pane: u32, surface: Surface, at: ShadingGeometry) -> Lobes {
    let coefficients = materials[pane].lobe;
    let lobe = visible_normals(at, lobe_width(coefficients, surface));
    let narrow = any(coefficients != vec3f()) && lobe.width < WIDEST_LOBE && dot(at.n, at.v) > 1e-4;
    var sum = Lobes();
    for (var i = 0; i < CELLS_PER_PASS; i++) {
        let cell = quadrature.cells[i];
        if dot(at.n, cell.direction) > 0.0 {
            let lobes = evaluate(pane, surface, at, cell.direction);
            let ratio = select(0.0, lobe_pdf(lobe, at, cell.direction) * COUNTED_POINTS / cell.density, narrow);
            sum.diffuse += cell.color * lobes.diffuse;
            sum.specular += cell.color * lobes.specular / (ratio * ratio + 1.0);
        }
    }
    if !narrow {
        return sum;
    }
    for (var i = 0; i < POINTS_PER_PASS; i++) {
        let l = sample_lobe(lobe, at, quadrature.points[i]);
        let pdf = lobe_pdf(lobe, at, l);
        let texel = panorama_texel(l, round(log2(LOBE_FILTER * inverseSqrt(pdf) / environment.finest_blur)));
        let ratio = dot(environment.cell_density, vec2f(1.0, dot(texel, vec3f(1.0 / 3.0)))) / (pdf * COUNTED_POINTS);
        let weight = environment.scale / (PI * f32(POINTS_PER_PASS) * (ratio * ratio + 1.0) * pdf);
        sum.specular += select(vec3f(), evaluate(pane, surface, at, l).specular * texel * weight, dot(at.n, l) > 0.0);
    }
    return sum;
}

fn irradiance(normal: vec3f) -> vec3f {
    let turn = environment.turn;
    let n = vec3f(turn.x * normal.x - turn.y * normal.z, normal.y, turn.x * normal.z + turn.y * normal.x);
    let c = environment.irradiance;
    let linear_part = c[0] + c[1] * n.x + c[2] * n.y + c[3] * n.z;
    let products = c[4] * (n.x * n.y) + c[5] * (n.y * n.z) + c[6] * (n.z * n.x);
    return max(linear_part + products + c[7] * (3.0 * n.z * n.z - 1.0) + c[8] * (n.x * n.x - n.y * n.y), vec3f());
}

// For a pane in motion. The model's value away from its highlight stands for a matte part, which harmonics light. What
// it has above that in the mirror direction stands for the highlight, which one blurred lookup lights.
fn environment_preview(pane: u32, surface: Surface, at: ShadingGeometry) -> Lobes {
    if all(at.n == vec3f()) {
        return Lobes();
    }
    let aside = evaluate(pane, surface, at, sqrt(0.5) * (at.n + across_the_eye(at)));
    let matte = irradiance(at.n) * sqrt(2.0);
    var sum = Lobes(aside.diffuse * matte, aside.specular * matte);
    if any(materials[pane].lobe != vec3f()) {
        let n_dot_v = dot(at.n, at.v);
        let mirror = reflect_about(at.v, at.n);
        let peak = max(evaluate(pane, surface, at, mirror).specular - aside.specular * sqrt(2.0) * n_dot_v, vec3f());
        let width = lobe_width(materials[pane].lobe, surface);
        let gain = dot(materials[pane].lobe_gains, saturate(1.0 - abs(3.0 * n_dot_v - vec4f(0.0, 1.0, 2.0, 3.0))));
        let texel = panorama_texel(mirror, log2(1.2 * width / environment.finest_blur));
        sum.specular += select(vec3f(), peak * (gain * width * width * environment.scale) * texel, n_dot_v > 0.0);
    }
    return sum;
}
