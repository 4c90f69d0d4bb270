#pragma once

#include <cloak/uncertainty/noise_derivatives.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/uncertainty/sample_statistics.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// The results of solving the final design at fresh samples of the noise.
  struct Validation
  {
    std::vector<SampleStatistics> waves;
    /// The scattered field's mean and standard deviation, by node of the whole mesh and by wave.
    MultiVector field_mean;
    Matrix field_deviation;
    /// The levels below which 5% and 95% of the samples lie, by receiver and wave.
    Matrix low_levels;
    Matrix high_levels;
  };

  /// What the samples have given so far: all that a validation needs to go on, on any ranks.
  struct ValidationSums
  {
    /// The values of Q, with a row for each wave and a column for each sample.
    Matrix q;
    /// How many samples each wave has.
    Vector done;
    /// This has a row for each node. Three columns a wave hold the sums of the scattered field's
    /// change from that at the mean: its real part, its imaginary part and its squared modulus.
    Matrix fields;
    /// The squared pressures, with a row for each wave and within that for each receiver, and a
    /// column for each sample.
    Matrix squares;
  };

  /// Adds a wave's Q, the changes of its field and its pressures at the receivers, with a column
  /// for each sample from `first` on.
  void add_to_sums(ValidationSums &sums, int wave, int first, const Vector &q,
                   const MultiVector &changes, const MultiVector &pressures);

  /// What one sample gives for each source: Q, and a column of the scattered field and of the
  /// pressures at the receivers.
  struct SolvedSample
  {
    Vector q;
    MultiVector fields;
    MultiVector pressures;
  };

  /// Adds the sample with that number, for all sources of the frequency whose field at the mean is
  /// given.
  void add_to_sums(ValidationSums &sums, int first_wave, int number, const SolvedSample &sample,
                   const MultiVector &at_mean);

  /// Solves samples that are no mere change of the material. It draws their random conditions
  /// itself. `frequency` indexes WaveSet::frequencies. Solves are collective on the group and the
  /// harmonic sharers.
  class Sampler
  {
  public:
    virtual ~Sampler() = default;
    /// Returns the waves on the sampler's mesh, at the mean of the noise.
    virtual WaveSet &waves() = 0;
    /// Returns the derivatives on that mesh, or null. They are valid until the sampler's next use.
    virtual std::unique_ptr<NoiseDerivatives> derivatives(int frequency, int source) = 0;

    /// Solves the samples, a column each and numbered from `first`, and adds them to the sums.
    virtual void add_samples(int frequency, const Matrix &samples, int first,
                             ValidationSums &sums) = 0;
  };

  /// Returns the derivatives of a wave's Q in the noise: the sampler's, if there is one and it has
  /// them, and else those in the material.
  std::unique_ptr<NoiseDerivatives> best_derivatives(WaveSet &waves, const RandomInput &noise,
                                                     Sampler *sampler, int frequency, int source);

  /// Is called on all ranks together with the fraction that is done, and returns whether to go on.
  /// It may ask for the sums, which is collective on all ranks.
  using ValidationListener =
    std::function<bool(double fraction, const std::function<ValidationSums()> &sums)>;

  /// Solves every wave at fresh samples about the waves' current material, apart from those in the
  /// `earlier` sums. Returns nothing if `proceed` returns false. Its last call has the fraction 1.
  /// Collective on all ranks.
  std::optional<Validation>
  validate(WaveSet &waves, const RandomInput &prior, const ObjectiveSettings &objective,
           const ValidationSettings &settings, const ValidationListener &proceed,
           const std::optional<ValidationSums> &earlier = {}, Sampler *sampler = nullptr);
} // namespace cloak
