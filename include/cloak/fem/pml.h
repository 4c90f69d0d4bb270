#pragma once

#include <cloak/base/dense.h>
#include <cloak/geometry/domain.h>

namespace cloak
{
  /// The derivatives s of the PML's complex coordinates, along axes at right angles. With axial
  /// symmetry the third is that of the circle about the axis.
  struct Stretching
  {
    std::array<Point, 3> axes{Point(1, 0, 0), Point(0, 1, 0), Point(0, 0, 1)};
    std::array<Complex, 3> factors{1, 1, 1};
  };

  Stretching pml_stretching(const Domain &domain, const Point &x, double wavenumber,
                            double reflection);
} // namespace cloak
