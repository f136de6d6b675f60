// Blinn-Phong: a highlight where the normal is halfway between the light and the eye.
// Blinn, "Models of Light Reflection for Computer Synthesized Pictures", 1977.
// Reads material.diffuse, .specular and .shininess.

vec3 shade(vec3 L, vec3 V, vec3 N) {
    vec3 H = normalize(L + V);
    // The least exponent keeps pow(0, 0), which is 1, from lighting the far side.
    float highlight = pow(max(dot(N, H), 0.0), max(material.shininess, 1e-6));
    return material.diffuse * max(dot(N, L), 0.0) + material.specular * highlight;
}
