// Passes a finished, gamma-encoded colour through three curves. For shader model 4 and later.
//
// `ramp` is a texture of N x 1, whose texels are evenly spaced over 0..1. `filter` is linear and clamps.
// Black lies at the centre of the first texel, and white at the centre of the last.
float3 apply_ramp(Texture2D<float4> ramp, SamplerState filter, float3 signal) {
  float n, rows;
  ramp.GetDimensions(n, rows);
  float3 u = (saturate(signal) * (n - 1.0) + 0.5) / n;
  return float3(ramp.SampleLevel(filter, float2(u.r, 0.5), 0).r,
                ramp.SampleLevel(filter, float2(u.g, 0.5), 0).g,
                ramp.SampleLevel(filter, float2(u.b, 0.5), 0).b);
}
