#pragma once

#include <cloak/uncertainty/risk.h>
#include <cloak/wave/frequency.h>

namespace cloak
{
  /// The parabola through one wave's Q at the three Gauss-Hermite points of each random condition.
  /// It is exact while the field is linear in that condition.
  class ConditionRule
  {
  public:
    /// Solves the frequency's varied waves, and their adjoints if the gradient will be needed. The
    /// linear approximation drops the curvatures. Collective on the group and the harmonic sharers.
    ConditionRule(Frequency &frequency, int source, Approximation approximation,
                  bool with_gradient);

    /// Returns the terms, for samples that have these draws.
    ConditionTerms terms(Matrix draws = {}) const { return {slopes, curvatures, std::move(draws)}; }

    /// Returns the density of what the terms add to the risk's gradient in m. There must be a
    /// condition.
    Vector gradient(const Risk &risk) const;

  private:
    /// Each difference quotient has these factors.
    double slope_factor;
    double curvature_factor;
    Vector slopes;
    Vector curvatures;
    /// The densities of Q' for the nominal wave, and for each varied one.
    Vector nominal_gradient;
    std::vector<Vector> varied_gradients;
  };
} // namespace cloak
