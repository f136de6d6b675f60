// Cook-Torrance: a surface of tiny mirrors, with their distribution D, masking G and reflectance F.
// Cook and Torrance, "A Reflectance Model for Computer Graphics", 1982, normalised as in Walter, Marschner, Li and
// Torrance, "Microfacet Models for Refraction through Rough Surfaces", 2007, which also gives GGX and Smith's G.
// Reads material.diffuse, .specular_weight, .roughness and .f0.

// GGX in place of Beckmann's distribution.
uniform bool ggx = false;
// Smith's masking in place of V-shaped cavities.
uniform bool smith = false;
// Schlick's approximation in place of Fresnel's equations.
uniform bool schlick = false;

float D_Beckmann(float cos2, float m) {
    return exp((cos2 - 1.0) / (cos2 * m * m)) / (PI * m * m * cos2 * cos2);
}

float D_GGX(float cos2, float m) {
    return m * m / (PI * pow(1.0 - cos2 + cos2 * m * m, 2.0));
}

float G1_Smith(float cosine, float m) {
    float sine2 = max(1.0 - cosine * cosine, 1e-12);
    if (ggx) return 2.0 * cosine / (cosine + sqrt(cosine * cosine + m * m * sine2));
    // A rational fit, which reaches 1 at a = 1.6.
    float a = min(cosine / (m * sqrt(sine2)), 1.6);
    return min((3.535 * a + 2.181 * a * a) / (1.0 + 2.276 * a + 2.577 * a * a), 1.0);
}

vec3 F_Exact(float c, vec3 f0) {
    // At f0 = 1 the index would be infinite.
    vec3 root = min(sqrt(f0), 0.99999);
    vec3 n = (1.0 + root) / (1.0 - root);
    vec3 g = sqrt(n * n - 1.0 + c * c);
    vec3 a = (g - c) / (g + c);
    vec3 b = (c * (g + c) - 1.0) / (c * (g - c) + 1.0);
    return 0.5 * a * a * (1.0 + b * b);
}

vec3 F_Schlick(float c, vec3 f0) {
    return f0 + (1.0 - f0) * pow(1.0 - c, 5.0);
}

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    float s = material.specular_weight;
    float m = material.roughness;
    vec3 matte = (1.0 - s) * material.diffuse / PI;
    float NdotL = dot(N, L);
    float NdotV = dot(N, V);
    if (NdotV <= 0.0) return matte;

    vec3 H = normalize(L + V);
    float NdotH = dot(N, H);
    float VdotH = dot(V, H);
    // Below 1e-8, its square would underflow.
    float cos2 = clamp(NdotH * NdotH, 1e-8, 1.0);
    float D = ggx ? D_GGX(cos2, m) : D_Beckmann(cos2, m);
    float G = smith ? G1_Smith(NdotL, m) * G1_Smith(NdotV, m) : min(1.0, 2.0 * NdotH * min(NdotL, NdotV) / VdotH);
    vec3 F = schlick ? F_Schlick(VdotH, material.f0) : F_Exact(VdotH, material.f0);
    return matte + s * F * D * G / (4.0 * NdotL * NdotV);
}
