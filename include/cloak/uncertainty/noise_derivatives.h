#pragma once

#include <cloak/uncertainty/objective_settings.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  /// The first and second derivatives of one wave's Q in the noise. Directions are fields of the
  /// noise's space, and results are loads on it.
  class NoiseDerivatives
  {
  public:
    virtual ~NoiseDerivatives() = default;

    /// As one column. The noise is taken away from the material, so this is the derivative in minus
    /// the noise.
    virtual Matrix gradient() const = 0;

    virtual Matrix apply_hessian(const Matrix &directions) const = 0;
  };

  /// Makes them for one source of a frequency.
  using DerivativeFactory =
    std::function<std::unique_ptr<NoiseDerivatives>(Frequency &, int source)>;

  /// For noise that is taken from the material on the frequency's own mesh.
  std::unique_ptr<NoiseDerivatives> material_derivatives(Frequency &frequency, int source);

  /// Returns what gives an error estimate the rough moments of each wave, or nothing if the
  /// objective has none.
  MomentProbe moment_probe(const ObjectiveSettings &objective, const RandomInput *noise,
                           const DerivativeFactory &derivatives_of);

  /// Rough quadratic moments from a few samples ζ of the noise: ½ ζᵀQ''ζ estimates how far the mean
  /// lies above Q, and gᵀCg + ½ |Q''ζ|² in the norm of C estimates the variance. Two meshes that
  /// see the same samples differ by their discretization error, and much less by chance.
  std::array<double, 2> probe_moments(const NoiseDerivatives &derivatives, const RandomInput &prior,
                                      const Matrix &samples);
} // namespace cloak
