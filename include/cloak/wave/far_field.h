#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// The amplitude f in u → f e^(ikr) / r^((d-1)/2), by direction and source. The solution must be
  /// that of the system's current material.
  Block far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                  const std::vector<Point> &directions);
} // namespace cloak
