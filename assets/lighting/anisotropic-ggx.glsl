// Anisotropic GGX: the microfacet model of most engines, with a roughness for each direction.
// Heitz, "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs", 2014, with height-correlated
// masking and shadowing. F is from Schlick, "An Inexpensive BRDF Model for Physically-based Rendering", 1994.
// Reads material.diffuse, .specular_weight and .f0.

// The roughness along the tangent and across it.
uniform float alpha_x = 0.1;   // 0.01 .. 1
uniform float alpha_y = 0.35;  // 0.01 .. 1

float D_GGX(vec3 h, vec2 alpha) {
    vec3 stretched = h / vec3(alpha, 1.0);
    return 1.0 / (PI * alpha.x * alpha.y * pow(dot(stretched, stretched), 2.0));
}

// G / (4 N.L N.V), in a form that stays finite at the horizon.
float V_Smith(vec3 l, vec3 v, vec2 alpha) {
    return 0.5 / (v.z * length(l * vec3(alpha, 1.0)) + l.z * length(v * vec3(alpha, 1.0)));
}

vec3 brdf(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    vec3 matte = (1.0 - material.specular_weight) * material.diffuse / PI;
    if (dot(N, V) <= 0.0) return matte;
    // A perfect mirror would be a spike of no width.
    vec2 alpha = max(vec2(alpha_x, alpha_y), 1e-3);
    vec3 l = L * mat3(X, Y, N);
    vec3 v = V * mat3(X, Y, N);
    vec3 h = normalize(l + v);
    float D = D_GGX(h, alpha);
    float visibility = V_Smith(l, v, alpha);
    vec3 F = material.f0 + (1.0 - material.f0) * pow(1.0 - dot(v, h), 5.0);
    return matte + material.specular_weight * D * visibility * F;
}
