// Burley 2012: Disney's principled model, with sliders made for artists.
// Burley, "Physically-Based Shading at Disney", 2012, section 5 and appendix B, with the masking of its 2014 addendum.
// Reads material.diffuse as the base colour. Its own roughness is perceptual: the square root of the slope.

uniform float metallic = 0.0;         // 0 .. 1
uniform float roughness = 0.5;        // 0 .. 1
uniform float specular = 0.5;         // 0 .. 1
uniform float specular_tint = 0.0;    // 0 .. 1
uniform float anisotropic = 0.0;      // 0 .. 1
uniform float subsurface = 0.0;       // 0 .. 1
uniform float sheen = 0.0;            // 0 .. 1
uniform float sheen_tint = 0.5;       // 0 .. 1
uniform float clearcoat = 0.0;        // 0 .. 1
uniform float clearcoat_gloss = 1.0;  // 0 .. 1

float schlick(float cosine) {
    return pow(1.0 - cosine, 5.0);
}

// 1 head on, and `at_grazing` at the horizon, once on the way in and once on the way out.
float retroreflection(float at_grazing, vec3 l, vec3 v) {
    return mix(1.0, at_grazing, schlick(l.z)) * mix(1.0, at_grazing, schlick(v.z));
}

// Generalized Trowbridge-Reitz with exponent 2, which is GGX.
float D_GTR2(vec3 h, vec2 alpha) {
    vec3 stretched = h / vec3(alpha, 1.0);
    return 1.0 / (PI * alpha.x * alpha.y * pow(dot(stretched, stretched), 2.0));
}

// The same with exponent 1, whose tail is longer.
float D_GTR1(vec3 h, float alpha) {
    float a2 = alpha * alpha;
    return (a2 - 1.0) / (PI * log(a2) * (dot(h.xy, h.xy) + a2 * h.z * h.z));
}

// Smith's G / (4 N.L N.V) for GGX.
float V_Smith(vec3 l, vec3 v, vec2 alpha) {
    return 1.0 / ((l.z + length(l * vec3(alpha, 1.0))) * (v.z + length(v * vec3(alpha, 1.0))));
}

vec3 brdf(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    vec3 l = L * mat3(X, Y, N);
    vec3 v = V * mat3(X, Y, N);
    // An interpolated normal can face a little away from the eye.
    v.z = max(v.z, 1e-4);
    vec3 h = normalize(l + v);
    float cos_d = dot(l, h);

    vec3 base = material.diffuse;
    float luminance = dot(base, vec3(0.3, 0.6, 0.1));
    vec3 hue = luminance > 0.0 ? base / luminance : vec3(1.0);

    float backward = roughness * cos_d * cos_d;
    float surface = retroreflection(0.5 + 2.0 * backward, l, v);
    float below = 1.25 * (retroreflection(backward, l, v) * (1.0 / (l.z + v.z) - 0.5) + 0.5);
    vec3 fuzz = sheen * mix(vec3(1.0), hue, sheen_tint) * schlick(cos_d);
    vec3 diffuse = (1.0 - metallic) * (base / PI * mix(surface, below, subsurface) + fuzz);

    float aspect = sqrt(1.0 - 0.9 * anisotropic);
    vec2 alpha = max(roughness * roughness * vec2(1.0 / aspect, aspect), 1e-3);
    vec3 f0 = mix(0.08 * specular * mix(vec3(1.0), hue, specular_tint), base, metallic);
    vec3 highlight = D_GTR2(h, alpha) * V_Smith(l, v, alpha) * mix(f0, vec3(1.0), schlick(cos_d));

    float coat = D_GTR1(h, mix(0.1, 0.001, clearcoat_gloss)) * V_Smith(l, v, vec2(0.25)) * mix(0.04, 1.0, schlick(cos_d));
    return diffuse + highlight + 0.25 * clearcoat * coat;
}
