#pragma once

#include <cloak/uncertainty/noise_derivatives.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/uncertainty/sample_statistics.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  struct Validation
  {
    std::vector<SampleStatistics> waves;
    /// Of the scattered field on the whole mesh, with a column for each wave.
    MultiVector field_mean;
    Matrix field_deviation;
  };

  /// What the samples have given so far: all that a validation needs to go on, on any ranks.
  struct ValidationSums
  {
    /// By wave and sample.
    Matrix q;
    /// How many samples each wave has.
    Vector done;
    /// On the whole mesh. Three columns a wave hold the sums of the scattered field's change from
    /// that at the mean: its real part, its imaginary part and its squared modulus.
    Matrix fields;
  };

  /// Adds to a wave's sums its Q and the changes of its field, for the samples from `first` on.
  void add_to_sums(ValidationSums &sums, int wave, int first, const Vector &q,
                   const MultiVector &changes);

  /// Solves samples in another way than as changes of the material, and on a mesh of its own.
  class Sampler
  {
  public:
    virtual ~Sampler() = default;
    /// At the mean of the noise.
    virtual WaveSet &waves() = 0;
    /// Those on its own mesh, for this team's frequency of that number; or null if it has none.
    /// They are valid until it is next used.
    virtual std::unique_ptr<NoiseDerivatives> derivatives(int frequency, int source) = 0;

    /// For this team's frequency of that number.
    virtual void add_samples(int frequency, const Matrix &samples, int first,
                             ValidationSums &sums) = 0;
  };

  /// Hears the fraction that is done, on all ranks together, and may ask for the sums, which is
  /// collective too.
  using ValidationListener =
    std::function<bool(double fraction, const std::function<ValidationSums()> &sums)>;

  /// Solves every wave at fresh samples about the waves' current material, apart from those in the
  /// `earlier` sums. If `proceed` says no, there is no result. It hears 1 at the end.
  std::optional<Validation>
  validate(WaveSet &waves, const RandomInput &prior, const ObjectiveSettings &objective,
           const ValidationSettings &settings, const ValidationListener &proceed,
           const std::optional<ValidationSums> &earlier = {}, Sampler *sampler = nullptr);
} // namespace cloak
