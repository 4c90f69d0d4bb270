#pragma once

#include <cloak/uncertainty/objective_settings.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  /// The first and second derivatives of one wave's Q in the noise. Directions are fields of the
  /// noise's space, and results are loads on it, with a row for each node. Both functions are
  /// collective on the group and on the harmonic sharers.
  class NoiseDerivatives
  {
  public:
    virtual ~NoiseDerivatives() = default;

    /// Returns one column. The noise is subtracted from the material, so this is the derivative in
    /// minus the noise.
    virtual Matrix gradient() const = 0;

    virtual Matrix apply_hessian(const Matrix &directions) const = 0;
  };

  /// Makes the derivatives for one source of a frequency.
  using DerivativeFactory =
    std::function<std::unique_ptr<NoiseDerivatives>(Frequency &, int source)>;

  /// Returns the derivatives for noise that changes the material on the frequency's own mesh.
  std::unique_ptr<NoiseDerivatives> material_derivatives(const RandomInput &noise,
                                                         Frequency &frequency, int source);

  /// Returns what gives an error estimate the rough moments of each wave, or nothing if the
  /// objective has none.
  MomentProbe moment_probe(const ObjectiveSettings &objective, const RandomInput *noise,
                           const DerivativeFactory &derivatives_of);

  /// Returns rough quadratic moments from a few samples ζ of the noise, a column each: ½ ζᵀQ''ζ
  /// estimates how far the mean lies above Q, and gᵀCg + ½ |Q''ζ|² in the norm of C estimates the
  /// variance. Two meshes that see the same samples differ by their discretization error, and much
  /// less by chance. Collective like the derivatives.
  std::array<double, 2> probe_moments(const NoiseDerivatives &derivatives, const RandomInput &prior,
                                      const Matrix &samples);
} // namespace cloak
