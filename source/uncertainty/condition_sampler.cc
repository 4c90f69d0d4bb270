#include <cloak/uncertainty/condition_sampler.h>

namespace cloak
{
  Conditions sampled_conditions(const WaveSet &waves, const int number)
  {
    const RandomConditions &random = waves.settings.conditions;
    return random.changed(waves.nominal_conditions(), waves.discretization.domain(),
                          column(random.draw(Stream::validation, {number, 1})));
  }

  void ConditionSampler::add_samples(const int frequency, const Matrix &samples, const int first,
                                     ValidationSums &sums)
  {
    Frequency &at_mean = wave_set.frequencies[frequency];
    const MultiVector mean_field = at_mean.field();
    const Matrix errors = noise.basis().at_points(samples);
    for (int j = 0; j < samples.columns(); ++j)
    {
      Frequency sample = wave_set.under(sampled_conditions(wave_set, first + j), at_mean, slots);
      sample.set_material(Vector(wave_set.material().value() - column(errors, j)));
      add_to_sums(sums, at_mean.first_wave, first + j,
                  {sample.q(), sample.field(), sample.pressures()}, mean_field);
    }
  }
} // namespace cloak
