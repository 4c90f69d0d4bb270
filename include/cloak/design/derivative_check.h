#pragma once

#include <cloak/design/design_objective.h>

namespace cloak
{
  /// A derivative beside central differences.
  struct DerivativeCheck
  {
    static constexpr double tolerance = 1e-4;
    bool passed() const { return relative_error < tolerance; }

    std::string name;
    double exact = 0;
    /// At the step size that agrees best.
    double difference = 0;
    double relative_error = 0;
  };

  /// Checks, in random directions at the design x, the gradient and Hessian of Q in the design and
  /// in the noise, and the gradient of the whole objective.
  std::vector<DerivativeCheck> check_derivatives(DesignObjective &objective, WaveSet &waves,
                                                 const MaternPrior *prior, const Vector &x,
                                                 std::uint64_t seed);
} // namespace cloak
