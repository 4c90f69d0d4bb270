#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// The amplitude f in u → f e^(ikr) / r^((d-1)/2), by direction and source. The solution must be
  /// that of the system's current material.
  MultiVector far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                        const std::vector<Point> &directions);

  /// A column of those back towards each source.
  MultiVector echoes(const ForwardProblem &forward, const ForwardSolution &solution);

  /// Each source's cross-section, as the integral of |f|² over all directions.
  Vector radiated_power(const ForwardProblem &forward, const ForwardSolution &solution);

  /// Then the PML lies in the near field, and what it absorbs says little of the power that is
  /// radiated.
  inline bool is_low_frequency(const WaveSystem &system)
  {
    return system.wavenumber * system.discretization.domain().half_width() < 2;
  }

  /// For each source, the power of the difference between two routes to the scattered wave. One
  /// route goes through the mesh's host and PML; the other is Green's formula, which knows neither.
  /// They are compared in the cross-section or, at low frequency, in the field at the corners of
  /// the box.
  Vector route_gap(const ForwardProblem &forward, const ForwardSolution &solution);

  /// By what share the two powers differ. A good cloak leaves little but the error, so amplitudes
  /// are set against the bare obstacle's.
  inline double route_mismatch(const double gap, const double cross_section,
                               const double bare_cross_section)
  {
    return 2 * std::sqrt(gap / std::max({cross_section, bare_cross_section, gap, 1e-300}));
  }
} // namespace cloak
