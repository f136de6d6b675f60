// Ward: an elliptical Gaussian highlight, as on brushed metal.
// Ward, "Measuring and Modeling Anisotropic Reflection", 1992, equation 5a.
// Reads material.diffuse and .specular.

// The standard deviations of the slope along the tangent and across it.
uniform float alpha_x = 0.15;  // 0.01 .. 1
uniform float alpha_y = 0.4;   // 0.01 .. 1

vec3 brdf(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    vec3 matte = material.diffuse / PI;
    if (dot(N, V) <= 0.0) return matte;
    // A perfect mirror would be a spike of no width.
    vec2 alpha = max(vec2(alpha_x, alpha_y), 1e-3);
    vec3 H = L + V;
    vec2 slope = vec2(dot(H, X), dot(H, Y)) / (alpha * dot(H, N));
    float lobe = exp(-dot(slope, slope)) / (4.0 * PI * alpha.x * alpha.y * sqrt(dot(N, L) * dot(N, V)));
    return matte + material.specular * lobe;
}
