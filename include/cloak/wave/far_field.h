#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// Returns the amplitude f in u → f e^(ikr) / r^((d-1)/2), with a row for each direction and a
  /// column for each source. The solution must be that of the system's current material. Like all
  /// functions here that take a solution, this is collective on the group.
  MultiVector far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                        const std::vector<Point> &directions);

  /// Returns one column with each source's amplitude f back towards that source.
  MultiVector echoes(const ForwardProblem &forward, const ForwardSolution &solution);

  /// Returns each source's cross-section, as the integral of |f|² over all directions.
  Vector radiated_power(const ForwardProblem &forward, const ForwardSolution &solution);

  /// Returns whether the PML absorbs just the power that is radiated. It does not if it lies in the
  /// near field, or if plates take a part on the way.
  inline bool pml_takes_scattered_power(const WaveSystem &system)
  {
    return system.wavenumber * system.discretization.domain().half_width() >= 2 &&
           system.damped_wavenumber.imag() == 0;
  }

  /// Returns, for each source, the power of the difference between two routes to the scattered
  /// wave. One goes through the mesh's host and PML; the other is Green's formula, which knows
  /// neither. They are compared in the cross-section if the PML gives that, and else at the box's
  /// corners.
  Vector route_gap(const ForwardProblem &forward, const ForwardSolution &solution);

  /// Returns the relative difference between the two routes' powers. A good cloak leaves little but
  /// the error, so amplitudes are set against the bare obstacle's.
  inline double route_mismatch(const double gap, const double cross_section,
                               const double bare_cross_section)
  {
    return 2 * std::sqrt(gap / std::max({cross_section, bare_cross_section, gap, 1e-300}));
  }
} // namespace cloak
