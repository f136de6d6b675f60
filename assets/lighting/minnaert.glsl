// Minnaert: a matte surface whose rim is darker, or brighter as the Moon's is.
// Minnaert, "The Reciprocity Principle in Lunar Photometry", 1941.
// Reads material.diffuse.

// 1 is Lambert's law, 0.5 gives the full Moon's flat disc, and more than 1 darkens the rim.
uniform float k = 1.5;  // 0.5 .. 3

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    // Below k = 1 the power is infinite at the rim.
    float cosines = max(dot(N, L), 1e-3) * max(dot(N, V), 1e-3);
    return material.diffuse / PI * pow(cosines, k - 1.0);
}
