#pragma once

#include <cloak/optimize/objective.h>
#include <cloak/uncertainty/joined_inputs.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// A directional derivative, compared with central differences.
  struct DerivativeCheck
  {
    static constexpr double tolerance = 1e-4;
    bool passed() const { return relative_error < tolerance; }

    std::string name;
    double exact = 0;
    /// The central difference at the step size that agrees best.
    double difference = 0;
    double relative_error = 0;
  };

  /// Checks the gradient and Hessian of Q in the design and, given a prior, in the noise and, if
  /// that has several members, in each. It uses random directions of about that size at the
  /// material m. Collective on all ranks.
  std::vector<DerivativeCheck> check_wave_derivatives(WaveSet &waves, const JoinedInputs *prior,
                                                      const Vector &m, double size,
                                                      std::uint64_t seed);

  /// Checks an objective's gradient. Collective on `group`, which shares out x, and on all ranks
  /// that the objective needs.
  DerivativeCheck check_gradient(const std::string &name, Objective &objective,
                                 const Numbering &variables, const Vector &x, double size,
                                 std::uint64_t seed);

} // namespace cloak
