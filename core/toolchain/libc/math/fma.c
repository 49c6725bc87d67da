// x y + z, rounded once. A quad holds the product exactly.

#include "quad.h"

static int is_plain(double x, double y) {
  return is_finite(x) && is_finite(y) && !is_zero(x) && !is_zero(y);
}

static extended fused(double x, double y, double z) {
  quad product = __quad_multiply(quad_of(__extend(x)), quad_of(__extend(y)));
  return shorten(__quad_add(product, quad_of(__extend(z))));
}

double fma(double x, double y, double z) {
  if (!is_plain(x, y)) return x * y + z;
  return is_finite(z) ? __narrow(fused(x, y, z)) : z;
}

float fmaf(float x, float y, float z) {
  if (!is_plain(x, y)) return x * y + z;
  if (!is_finite(z)) return z;
  extended sum = fused(x, y, z);
  return __scale_float(sum.sign, sum.exponent - 63, sum.significand);
}
