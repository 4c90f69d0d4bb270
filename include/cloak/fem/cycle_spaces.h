#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/solvers/cycle_space.h>

namespace cloak
{
  /// Returns the lowest degree that is ever tried as the coarse space of that one.
  constexpr int lowest_coarse_degree(const int degree)
  {
    return (degree + 1) / 2;
  }

  /// Returns the subspaces of a matrix-free space, which must outlive them. The coarse ones have
  /// lower degrees on the same cells: from the lowest that carries the wave, up to the given one.
  /// Collective on the group.
  std::unique_ptr<CycleSpaces> make_cycle_spaces(const Discretization &space,
                                                 std::shared_ptr<const Unknowns> unknowns,
                                                 double wavenumber, int highest_coarse_degree);
} // namespace cloak
