#pragma once

#include <cloak/uncertainty/joined_inputs.h>
#include <cloak/uncertainty/validation.h>

namespace cloak
{
  /// What one source of error adds to the mean of Q, in the weighted sum over the waves.
  struct BudgetRow
  {
    std::string source;
    double increase = 0;
  };
  using Budget = std::vector<BudgetRow>;

  double total_of(const Budget &budget);

  /// Returns the weighted Q at the waves' material, without the loss in the host's boundary layers.
  /// Collective on all ranks.
  double lossless_q(WaveSet &waves);

  /// Returns a row for each member of the noise and for each random condition, from the quadratic
  /// model. The sampler may be null. Collective on all ranks.
  Budget itemize_errors(WaveSet &waves, const JoinedInputs &noise,
                        const ObjectiveSettings &objective, Sampler *sampler);
} // namespace cloak
