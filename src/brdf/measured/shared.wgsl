// A call of this becomes a read of the material's table.
fn table(index: i32) -> f32 {
    return 0.0;
}

// Turns world directions into ones with z along N, for a material that has no grain. Duff et al., "Building an
// Orthonormal Basis, Revisited", 2017.
fn any_local_from_world(N: vec3f) -> mat3x3f {
    let side = select(-1.0, 1.0, N.z >= 0.0);
    let a = -1.0 / (side + N.z);
    let b = N.x * N.y * a;
    return transpose(mat3x3f(vec3f(1.0 + side * N.x * N.x * a, side * b, -side * N.x), vec3f(b, side + N.y * N.y * a, -N.y), N));
}

// Unlike acos, this keeps its precision near the normal.
fn polar_angle(w: vec3f) -> f32 {
    return atan2(length(w.xy), w.z);
}
