// The nearest sample, by the half and difference angles of Rusinkiewicz, "A New Change of Variables for Efficient
// BRDF Representation", 1998.
fn brdf(L: vec3f, V: vec3f, N: vec3f) -> vec3f {
    let local_from_world = any_local_from_world(N);
    let l = local_from_world * L;
    let v = local_from_world * V;
    if l.z <= 0.0 || v.z <= 0.0 {
        return vec3f(0.0);
    }
    let h = normalize(l + v);
    let sine = length(h.xy);
    let heading = select(vec2f(1.0, 0.0), h.xy / sine, sine > 0.0);
    let across = vec3f(-heading.y, heading.x, 0.0);
    let difference = vec3f(dot(l, cross(across, h)), dot(l, across), dot(l, h));
    let turn = atan2(difference.y, difference.x) / PI;
    let i = clamp(i32(90.0 * sqrt(polar_angle(h) / (PI / 2.0))), 0, 89);
    let j = clamp(i32(90.0 * polar_angle(difference) / (PI / 2.0)), 0, 89);
    let k = clamp(i32(180.0 * select(turn, turn + 1.0, turn < 0.0)), 0, 179);
    let at = 3 * ((90 * i + j) * 180 + k);
    return vec3f(table(at), table(at + 1), table(at + 2));
}
