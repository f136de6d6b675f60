// Lambert: a matte surface that looks equally bright from every side.
// Lambert, "Photometria", 1760.
// Reads material.diffuse.

vec3 brdf(vec3 L, vec3 V, vec3 N) {
    return material.diffuse / PI;
}
