// Sheen: cloth, whose upright fibres catch the light at the rim.
// D is from Conty Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017, and the visibility from
// Neubelt and Pettineo, "Crafting a Next-Gen Material Pipeline for The Order: 1886", 2013.
// Reads material.diffuse.

uniform vec3 sheen_color = vec3(0.6, 0.6, 0.6);
// Low values keep the sheen to a thin rim.
uniform float sheen_roughness = 0.4;  // 0.07 .. 1

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    float NdotL = dot(N, L);
    float NdotV = max(dot(N, V), 0.0);
    float NdotH = dot(N, normalize(L + V));
    float exponent = 1.0 / max(sheen_roughness, 1e-3);
    float D = (2.0 + exponent) * pow(max(1.0 - NdotH * NdotH, 0.0), 0.5 * exponent) / (2.0 * PI);
    float visibility = 1.0 / (4.0 * (NdotL + NdotV - NdotL * NdotV));
    return material.diffuse / PI + sheen_color * D * visibility;
}
