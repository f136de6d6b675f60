// Ashikhmin-Shirley: an anisotropic varnish over a matte base, which gives way to it at grazing angles.
// Ashikhmin and Shirley, "An Anisotropic Phong BRDF Model", 2000.
// Reads material.diffuse and .f0.

// The Phong exponents along the tangent and across it.
uniform float n_u = 200.0;  // 1 .. 2000
uniform float n_v = 20.0;   // 1 .. 2000

float through_varnish(float cosine) {
    return 1.0 - pow(1.0 - 0.5 * cosine, 5.0);
}

vec3 brdf(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    float NdotL = dot(N, L);
    float NdotV = max(dot(N, V), 0.0);
    vec3 H = normalize(L + V);
    // The squared cosine and sine of H's azimuth, which is undefined where H is N.
    vec2 around = vec2(pow(dot(H, X), 2.0), pow(dot(H, Y), 2.0)) + 1e-12;
    float exponent = dot(vec2(n_u, n_v), around) / (around.x + around.y);
    float D = sqrt((n_u + 1.0) * (n_v + 1.0)) / (8.0 * PI) * pow(clamp(dot(N, H), 0.0, 1.0), exponent);
    vec3 F = material.f0 + (1.0 - material.f0) * pow(1.0 - dot(V, H), 5.0);
    vec3 specular = D * F / (dot(V, H) * max(NdotL, NdotV));
    vec3 diffuse = 28.0 / (23.0 * PI) * material.diffuse * (1.0 - material.f0);
    return diffuse * through_varnish(NdotL) * through_varnish(NdotV) + specular;
}
