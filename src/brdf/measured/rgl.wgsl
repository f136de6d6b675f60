// The lookup of Dupuy and Jakob, "An Adaptive Parameterization for Efficient Material Acquisition and Rendering",
// 2018. rgl.rs adds the tables' places and sizes, `slice_position` and `brdf`.

// A point in a table whose samples lie on the edges of the unit square.
struct Cell {
    column: i32,
    row: i32,
    offset: vec2f,
}

fn locate(point: vec2f, size: vec2i) -> Cell {
    let position = point * vec2f(size - 1);
    let corner = clamp(vec2i(position), vec2i(0), size - 2);
    return Cell(corner.x, corner.y, position - vec2f(corner));
}

fn bilinear(start: i32, size: vec2i, point: vec2f) -> f32 {
    let cell = locate(point, size);
    let at = start + cell.row * size.x + cell.column;
    let pair = mix(vec2f(table(at), table(at + size.x)), vec2f(table(at + 1), table(at + size.x + 1)), cell.offset.x);
    return mix(pair.x, pair.y, cell.offset.y);
}

// The integral from 0 to t of the line from a to b.
fn ramp(a: f32, b: f32, t: f32) -> f32 {
    return t * (a + 0.5 * t * (b - a));
}

// Three integrals of one slice of the visible normals' density: along the point's line up to it, along the whole
// line, and over all that lies below the line.
fn integrals(slice: i32, cell: Cell) -> vec3f {
    let row = slice * VNDF_SIZE.y + cell.row;
    let first = row * VNDF_SIZE.x;
    let at = first + cell.column;
    let above = at + VNDF_SIZE.x;
    let t = cell.offset;
    let lower = table(ROW_SUMS + at) + ramp(table(VNDF + at), table(VNDF + at + 1), t.x);
    let upper = table(ROW_SUMS + above) + ramp(table(VNDF + above), table(VNDF + above + 1), t.x);
    let whole = vec2f(table(ROW_SUMS + first + VNDF_SIZE.x - 1), table(ROW_SUMS + first + 2 * VNDF_SIZE.x - 1));
    return vec3f(mix(lower, upper, t.y), mix(whole.x, whole.y, t.y), table(MARGINALS + row) + ramp(whole.x, whole.y, t.y));
}

fn color(slice: i32, point: vec2f) -> vec3f {
    let plane = RGB_SIZE.x * RGB_SIZE.y;
    let red = RGB + 3 * plane * slice;
    return vec3f(bilinear(red, RGB_SIZE, point), bilinear(red + plane, RGB_SIZE, point), bilinear(red + 2 * plane, RGB_SIZE, point));
}

fn unit_square(theta: f32, phi: f32) -> vec2f {
    return vec2f(sqrt(2.0 * theta / PI), (phi + PI) / (2.0 * PI));
}

// The direction to the eye chooses the slices.
fn lookup(to_light: vec3f, to_eye: vec3f) -> vec3f {
    if to_light.z <= 0.0 || to_eye.z <= 0.0 {
        return vec3f(0.0);
    }
    // Only a half or a quarter of a symmetric material is measured.
    var mirror = vec3f(1.0);
    if SYMMETRY >= 2 {
        mirror.y = select(1.0, -1.0, to_eye.y >= 0.0);
        mirror.x = select(mirror.y, select(1.0, -1.0, to_eye.x >= 0.0), SYMMETRY == 4);
    }
    let v = to_eye * mirror;
    let h = normalize(to_light * mirror + v);
    let theta = polar_angle(v);
    let phi = select(atan2(v.y, v.x), -atan2(abs(v.y), v.x), SYMMETRY >= 2);
    var point = unit_square(polar_angle(h), atan2(h.y, h.x) - select(0.0, phi, IS_ISOTROPIC));
    point.y = fract(point.y);

    let position = slice_position(theta, phi);
    let low = vec2i(position);
    let high = min(low + 1, SLICES - 1);
    let weight = position - vec2f(low);
    let slices = vec4i(low.x, high.x, low.x, high.x) + SLICES.x * vec4i(low.y, low.y, high.y, high.y);
    let cell = locate(point, VNDF_SIZE);
    var sums = mix(integrals(slices.x, cell), integrals(slices.y, cell), weight.x);
    if SLICES.y > 1 {
        sums = mix(sums, mix(integrals(slices.z, cell), integrals(slices.w, cell), weight.x), weight.y);
    }
    let warped = vec2f(select(0.0, sums.x / sums.y, sums.y > 0.0), sums.z);
    var result = mix(color(slices.x, warped), color(slices.y, warped), weight.x);
    if SLICES.y > 1 {
        result = mix(result, mix(color(slices.z, warped), color(slices.w, warped), weight.x), weight.y);
    }
    if HAS_JACOBIAN {
        result *= bilinear(NDF, NDF_SIZE, point) / (4.0 * bilinear(SIGMA, SIGMA_SIZE, unit_square(theta, phi)));
    }
    return result / to_light.z;
}
