// What the functions written by src/brdf/program/wgsl.rs rely on.

struct ModelMaterial {
    diffuse: vec3f,
    specular: vec3f,
    shininess: f32,
    specular_weight: f32,
    roughness: f32,
    f0: vec3f,
    ior: f32,
}

// A constant expression may not be infinite or NaN, but a function's result may.
fn model_float(bits: u32) -> f32 {
    return bitcast<f32>(bits);
}

fn model_signed(bits: u32) -> i32 {
    return bitcast<i32>(bits);
}

// WGSL leaves the powers of 0 open.
fn model_pow_positive(x: f32, y: f32) -> f32 {
    let of_zero = select(select(model_float(0x7f800000u), 0.0, y > 0.0), 1.0, y == 0.0);
    return select(pow(x, y), of_zero, x == 0.0);
}

// As in C: a negative base has a whole power, with its sign, and no other.
fn model_pow(x: f32, y: f32) -> f32 {
    let size = model_pow_positive(abs(x), y);
    let with_sign = select(-size, size, floor(0.5 * y) == 0.5 * y);
    return select(size, select(model_float(0x7fc00000u), with_sign, floor(y) == y), x < 0.0);
}

// WGSL leaves the angle open on the y axis and at the origin.
fn model_atan2(y: f32, x: f32) -> f32 {
    let on_x_axis = select(0.0, 3.14159265, x < 0.0);
    return select(select(atan2(y, x), sign(y) * 1.57079633, x == 0.0), on_x_axis, y == 0.0);
}

// Drivers' own asin and acos can be off by 1e-4, which shows in a narrow lobe.
fn model_asin(x: f32) -> f32 {
    return model_atan2(x, sqrt((1.0 - x) * (1.0 + x)));
}

fn model_acos(x: f32) -> f32 {
    return model_atan2(sqrt((1.0 - x) * (1.0 + x)), x);
}

// A measured material's table has four numbers to a texel, and 2048 texels to a row.
fn model_fetch(table: texture_2d<f32>, index: u32) -> f32 {
    let texel = textureLoad(table, vec2u((index >> 2u) & 2047u, index >> 13u), 0);
    let pair = select(texel.xy, texel.zw, (index & 2u) != 0u);
    return select(pair.x, pair.y, (index & 1u) != 0u);
}
