#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// Returns the Hankel function of the first kind, of the order 0 or 1. The argument is that of a
  /// damped wave: its imaginary part must be less than a third of its real part.
  Complex hankel(int order, const Complex &z);
} // namespace cloak
