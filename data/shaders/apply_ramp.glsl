// Passes a finished, gamma-encoded colour through three curves. For GLSL 1.30, GLSL ES 3.00 and later.
//
// `ramp` is a texture of N x 1 with linear filtering and no mipmaps, whose texels are evenly spaced over 0..1.
// Black lies at the centre of the first texel, and white at the centre of the last.
vec3 apply_ramp(sampler2D ramp, vec3 signal) {
  float n = float(textureSize(ramp, 0).x);
  vec3 u = (clamp(signal, 0.0, 1.0) * (n - 1.0) + 0.5) / n;
  return vec3(textureLod(ramp, vec2(u.r, 0.5), 0.0).r,
              textureLod(ramp, vec2(u.g, 0.5), 0.0).g,
              textureLod(ramp, vec2(u.b, 0.5), 0.0).b);
}
