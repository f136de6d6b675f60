// Toon: flat bands of light and a hard highlight, as in a cartoon. It keeps no physical law.
// After Lake, Marshall, Harris and Blackstein, "Stylized Rendering Techniques for Scalable Real-Time 3D Animation", 2000.
// Reads material.diffuse, .specular and .shininess.

uniform int bands = 3;  // 1 .. 8
uniform bool highlight = true;

vec3 shade(vec3 L, vec3 V, vec3 N) {
    float steps = float(max(bands, 1));
    float level = min(ceil(dot(N, L) * steps) / steps, 1.0);
    float gloss = pow(max(dot(N, normalize(L + V)), 0.0), material.shininess);
    return material.diffuse * level + (highlight && gloss > 0.5 ? material.specular : vec3(0.0));
}
