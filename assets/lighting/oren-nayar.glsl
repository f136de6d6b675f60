// Oren-Nayar: a rough matte surface, such as clay, which is flatter and brighter toward the light.
// Oren and Nayar, "Generalization of Lambert's Reflectance Model", 1994: the qualitative model.
// Reads material.diffuse.

// The standard deviation of the facets' angle, in radians. 0 is Lambert's law.
uniform float sigma = 0.5;  // 0 .. 1.5

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    float variance = sigma * sigma;
    float A = 1.0 - 0.5 * variance / (variance + 0.33);
    float B = 0.45 * variance / (variance + 0.09);
    // The paper's cos(phi_r - phi_i) sin(alpha) tan(beta), without the angles.
    float toward = max(dot(L, V) - dot(N, L) * dot(N, V), 0.0) / max(dot(N, L), dot(N, V));
    return material.diffuse / PI * (A + B * toward);
}
