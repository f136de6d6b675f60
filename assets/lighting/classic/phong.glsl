// Phong: a highlight around the mirror direction.
// Phong, "Illumination for Computer Generated Pictures", 1975.
// Reads material.diffuse, .specular and .shininess.

vec3 shade(vec3 L, vec3 V, vec3 N) {
    vec3 R = reflect(-L, N);
    // The least exponent keeps pow(0, 0), which is 1, from lighting the far side.
    float highlight = pow(max(dot(R, V), 0.0), max(material.shininess, 1e-6));
    return material.diffuse * max(dot(N, L), 0.0) + material.specular * highlight;
}
