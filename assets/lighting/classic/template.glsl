// My model: what one white light adds to a point's colour.
//
// L points to the light, V to the eye, and N is the normal. All have length 1.
// Shadelab calls this for each light in front of the surface, multiplies by
// the light's colour, and adds ambient light.
//
// You can read PI, and the object's material:
//   vec3   material.diffuse, .specular, .f0
//   float  material.shininess, .roughness, .specular_weight, .ior
//
// Add `vec3 X, vec3 Y` for the tangents. Call the function `brdf` to return a
// BRDF, which is then multiplied by PI * dot(N, L).

// A uniform becomes a slider, with the range in its comment.
uniform float brightness = 1.0;  // 0 .. 2

vec3 shade(vec3 L, vec3 V, vec3 N) {
    float cosine = max(dot(N, L), 0.0);
    vec3 diffuse = material.diffuse * cosine;
    // Try adding a highlight here.
    return brightness * diffuse;
}
