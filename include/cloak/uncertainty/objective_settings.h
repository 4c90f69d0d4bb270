#pragma once

#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// How the moments of Q under the noise are computed.
  enum class Approximation
  {
    deterministic,
    linear,
    quadratic,
    sample_average,
    control_variate
  };

  /// How the objective J follows from the waves' Q under the noise.
  struct ObjectiveSettings
  {
    void declare_parameters(ParameterValues &values);
    /// `usual_variance_weight` is taken if the user gave none.
    void parse_parameters(const ParameterValues &values, double usual_variance_weight);

    std::string approximation_name() const;

    ObjectiveSettings without_noise() const
    {
      ObjectiveSettings nominal = *this;
      nominal.approximation = Approximation::deterministic;
      nominal.cvar = false;
      return nominal;
    }

    bool uses_noise() const { return approximation != Approximation::deterministic; }
    bool uses_eigenvalues() const
    {
      return approximation == Approximation::quadratic ||
             approximation == Approximation::control_variate;
    }
    /// Returns whether the waves are solved at samples of the noise.
    bool uses_samples() const
    {
      return approximation == Approximation::sample_average ||
             approximation == Approximation::control_variate;
    }
    /// Returns whether the noise can move the mean away from Q, which a linear model does not see.
    bool predicts_mean() const { return uses_eigenvalues() || uses_samples(); }
    /// Returns whether the Taylor model is evaluated at samples, which takes no solves.
    bool samples_model() const
    {
      return approximation == Approximation::control_variate || (cvar && !uses_samples());
    }
    int samples_drawn() const { return uses_samples() ? samples : cvar ? model_samples : 0; }

    Approximation approximation = Approximation::quadratic;
    bool cvar = false;
    double cvar_level = 0.95;
    double cvar_smoothing = 0.1;
    double variance_weight = 1;
    bool variance_weight_is_given = false;
    double penalty_weight = 1e-2;
    double penalty_smoothing = 1e-4;
    int eigenvalues = 50;
    int oversampling = 10;
    int samples = 100;
    int model_samples = 4000;
    bool worst_wave = false;
    double sharpness = 16;
    bool writes_gradient = false;
  };

  /// The fresh samples on which the final design is tried.
  struct ValidationSettings
  {
    void declare_parameters(ParameterValues &values);
    /// `usual_samples` is taken if the user gave no number.
    void parse_parameters(ParameterValues &values, int usual_samples);

    int samples = 0;
    std::optional<double> threshold;
  };
} // namespace cloak
