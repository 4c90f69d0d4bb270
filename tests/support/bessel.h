#pragma once

#include <cloak/base/dense.h>

// Cylinder functions of a complex argument with a positive real part. They come from Bessel's and
// Schläfli's integrals, which share nothing with the program's series.
namespace cloak::test
{
  Complex bessel_by_integral(int order, const Complex &z);
  Complex hankel_by_integral(int order, const Complex &z);
} // namespace cloak::test
