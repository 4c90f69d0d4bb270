#pragma once

#include <cloak/uncertainty/validation.h>

namespace cloak
{
  /// Solves samples of a graded material, each under random conditions of its own.
  class ConditionSampler : public Sampler
  {
  public:
    ConditionSampler(WaveSet &at_mean, const RandomInput &random_input)
      : wave_set(at_mean), noise(random_input)
    {
    }

    WaveSet &waves() override { return wave_set; }
    std::unique_ptr<NoiseDerivatives> derivatives(int /*frequency*/, int /*source*/) override
    {
      return nullptr;
    }
    void add_samples(int frequency, const Matrix &samples, int first,
                     ValidationSums &sums) override;

  private:
    WaveSet &wave_set;
    const RandomInput &noise;
    SolverSlots slots;
  };

  /// Returns the conditions of the validation's sample with that number.
  Conditions sampled_conditions(const WaveSet &waves, int number);
} // namespace cloak
