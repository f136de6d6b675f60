// Normalised Phong: Phong's highlight, made reciprocal and brighter as it narrows.
// Lafortune and Willems, "Using the Modified Phong Reflectance Model for Physically Based Rendering", 1994.
// Reads material.diffuse, .specular and .shininess. It conserves energy while diffuse + specular is at most 1.

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    vec3 R = reflect(-L, N);
    // The least exponent keeps pow(0, 0), which is 1, from lighting the far side.
    float lobe = pow(max(dot(R, V), 0.0), max(material.shininess, 1e-6));
    return material.diffuse / PI + material.specular * (material.shininess + 2.0) / (2.0 * PI) * lobe;
}
