#pragma once

#include <cloak/uncertainty/matern_prior.h>
#include <cloak/uncertainty/sample_statistics.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  struct Validation
  {
    std::vector<SampleStatistics> waves;
    /// Of the scattered field on the whole mesh, with a column for each wave.
    Block field_mean;
    Matrix field_deviation;
  };

  /// Solves every wave at fresh samples about the waves' current material. `proceed` hears the
  /// fraction that is done, on all ranks together; if it says no, there is no result.
  std::optional<Validation> validate(WaveSet &waves, const MaternPrior &prior,
                                     const ObjectiveSettings &objective,
                                     const ValidationSettings &settings,
                                     const std::function<bool(double)> &proceed);
} // namespace cloak
