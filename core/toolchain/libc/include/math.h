#pragma once
#include <features.h>

typedef float float_t;
typedef double double_t;

#define HUGE_VAL __builtin_inf()
#define HUGE_VALF __builtin_inff()
#define HUGE_VALL ((long double)__builtin_inf())
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN 2147483647

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

#ifdef __POSIX_VISIBLE
#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.434294481903251827651
#define M_LN2 0.693147180559945309417
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.785398163397448309616
#define M_1_PI 0.318309886183790671538
#define M_2_PI 0.636619772367581343076
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.707106781186547524401
#endif

double acos(double), asin(double), atan(double), cos(double), sin(double), tan(double);
double acosh(double), asinh(double), atanh(double), cosh(double), sinh(double), tanh(double);
double exp(double), exp2(double), expm1(double), log(double), log10(double), log1p(double);
double log2(double), logb(double), cbrt(double), fabs(double), sqrt(double), erf(double);
double erfc(double), lgamma(double), tgamma(double), ceil(double), floor(double), nearbyint(double);
double rint(double), round(double), trunc(double), atan2(double, double), hypot(double, double);
double pow(double, double), fmod(double, double), remainder(double, double);
double copysign(double, double), nextafter(double, double), fdim(double, double);
double fmax(double, double), fmin(double, double), nexttoward(double, long double);
double fma(double, double, double), remquo(double, double, int *), frexp(double, int *);
double ldexp(double, int), scalbn(double, int), scalbln(double, long), modf(double, double *);
double nan(const char *);
int ilogb(double);
long lrint(double), lround(double);
long long llrint(double), llround(double);

float acosf(float), asinf(float), atanf(float), cosf(float), sinf(float), tanf(float);
float acoshf(float), asinhf(float), atanhf(float), coshf(float), sinhf(float), tanhf(float);
float expf(float), exp2f(float), expm1f(float), logf(float), log10f(float), log1pf(float);
float log2f(float), logbf(float), cbrtf(float), fabsf(float), sqrtf(float), erff(float);
float erfcf(float), lgammaf(float), tgammaf(float), ceilf(float), floorf(float), nearbyintf(float);
float rintf(float), roundf(float), truncf(float), atan2f(float, float), hypotf(float, float);
float powf(float, float), fmodf(float, float), remainderf(float, float), copysignf(float, float);
float nextafterf(float, float), fdimf(float, float), fmaxf(float, float), fminf(float, float);
float nexttowardf(float, long double), fmaf(float, float, float), remquof(float, float, int *);
float frexpf(float, int *), ldexpf(float, int), scalbnf(float, int), scalblnf(float, long);
float modff(float, float *), nanf(const char *);
int ilogbf(float);
long lrintf(float), lroundf(float);
long long llrintf(float), llroundf(float);

long double acosl(long double), asinl(long double), atanl(long double), cosl(long double);
long double sinl(long double), tanl(long double), acoshl(long double), asinhl(long double);
long double atanhl(long double), coshl(long double), sinhl(long double), tanhl(long double);
long double expl(long double), exp2l(long double), expm1l(long double), logl(long double);
long double log10l(long double), log1pl(long double), log2l(long double), logbl(long double);
long double cbrtl(long double), fabsl(long double), sqrtl(long double), erfl(long double);
long double erfcl(long double), lgammal(long double), tgammal(long double), ceill(long double);
long double floorl(long double), nearbyintl(long double), rintl(long double), roundl(long double);
long double truncl(long double), atan2l(long double, long double), hypotl(long double, long double);
long double powl(long double, long double), fmodl(long double, long double);
long double remainderl(long double, long double), copysignl(long double, long double);
long double nextafterl(long double, long double), fdiml(long double, long double);
long double fmaxl(long double, long double), fminl(long double, long double);
long double nexttowardl(long double, long double), fmal(long double, long double, long double);
long double remquol(long double, long double, int *), frexpl(long double, int *);
long double ldexpl(long double, int), scalbnl(long double, int), scalblnl(long double, long);
long double modfl(long double, long double *), nanl(const char *);
int ilogbl(long double);
long lrintl(long double), lroundl(long double);
long long llrintl(long double), llroundl(long double);
