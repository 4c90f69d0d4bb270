#include <cloak/base/errors.h>
#include <cloak/uncertainty/objective_settings.h>

namespace cloak
{
  namespace
  {
    Choices<Approximation> approximations()
    {
      return {{"quadratic", Approximation::quadratic},
              {"deterministic", Approximation::deterministic},
              {"linear", Approximation::linear},
              {"sample average", Approximation::sample_average},
              {"control variate", Approximation::control_variate}};
    }
  } // namespace

  void ObjectiveSettings::declare_parameters(ParameterValues &values)
  {
    values.add_choice("Objective/Approximation", &approximation, approximations(),
                      "How the moments of Q under the noise are computed.");
    values.add_choice(
      "Objective/Risk", &cvar, {{"mean-variance", false}, {"CVaR", true}},
      "Whether to minimize the mean plus the weighted variance, or the mean of the worst outcomes. "
      "CVaR comes from samples of Q, or of its linear or quadratic expansion.");
    values.add_parameter("Objective/CVaR level", &cvar_level, Pattern::above(0, 0.9999),
                         "CVaR is the mean of the outcomes beyond this quantile.");
    values.add_parameter(
      "Objective/CVaR smoothing", &cvar_smoothing, Pattern::above(0, 10),
      "The width over which the tail's edge is smoothed, in standard deviations of Q.");
    values.declare_entry(
      "Objective/Variance weight", "", Pattern::number(0),
      "The weight of the variance of Q in the objective, in the unit of 1/Q. Blank: the power of "
      "the "
      "shortest wavelength that has this unit, but for an energy 1 at a wavelength from 0.2 to 5.");
    values.add_parameter(
      "Objective/Penalty weight", &penalty_weight, Pattern::number(0),
      "The weight of the integral of sqrt(tau^2 + smoothing) over the cloak. For a table, tau "
      "counts from the row nearest the host, in units of the bounds' range. Unless it is given, "
      "echo and "
      "receivers take 1e-4 times the power of the shortest wavelength that has its unit.");
    values.add_parameter("Objective/Penalty smoothing", &penalty_smoothing, Pattern::above(0),
                         "This rounds off the penalty's corner at tau = 0.");
    values.add_parameter("Objective/Eigenvalues", &eigenvalues, Pattern::integer(1, 5000),
                         "The number of the Hessian's eigenvalues in the quadratic moments.");
    values.add_parameter(
      "Objective/Oversampling", &oversampling, Pattern::integer(0, 5000),
      "The number of further vectors, which make those eigenvalues more accurate.");
    values.add_choice("Objective/Write gradient", &writes_gradient,
                      {{"false", false}, {"true", true}},
                      "Whether the run writes gradient.csv, with the derivative of J in each "
                      "cell's tau at the final design.",
                      OnRestart::free);
    values.add_parameter("Objective/Samples", &samples, Pattern::integer(2, 100000),
                         "The number of samples for the sample average and the control variate. "
                         "They are fixed during a run.");
    values.add_parameter("Objective/Model samples", &model_samples, Pattern::integer(2, 1000000),
                         "The number of samples for the CVaR of the linear or quadratic expansion. "
                         "They take no solves.");
    values.add_choice("Objective/Wave combination", &worst_wave, {{"sum", false}, {"worst", true}},
                      "Whether to minimize the sum over the waves, or a smooth maximum of each "
                      "relative to its bare Q.");
    values.add_parameter("Objective/Worst wave sharpness", &sharpness, Pattern::number(1, 1000),
                         "The larger this is, the closer that smooth maximum is to the true one.");
  }

  void ObjectiveSettings::parse_parameters(const ParameterValues &values,
                                           const double usual_variance_weight)
  {
    variance_weight_is_given = values.is_given("Objective/Variance weight");
    variance_weight =
      values.optional_number("Objective/Variance weight").value_or(usual_variance_weight);
    if (cvar && approximation != Approximation::control_variate &&
        samples_drawn() * (1 - cvar_level) < 1 - 1e-9)
      values.refuse_either(uses_samples() ? "Objective/Samples" : "Objective/Model samples",
                           "Objective/CVaR level",
                           text("no sample would lie in the tail. This CVaR level needs at least ",
                                std::ceil(1 / (1 - cvar_level) - 1e-9), " samples."));
  }

  std::string ObjectiveSettings::approximation_name() const
  {
    const Choices<Approximation> all = approximations();
    return std::find_if(all.begin(), all.end(),
                        [&](const auto &choice) { return choice.second == approximation; })
      ->first;
  }

  void ValidationSettings::declare_parameters(ParameterValues &values)
  {
    values.declare_entry(
      "Validation/Samples", "", Pattern::integer(0, 10000000),
      "The number of fresh Monte Carlo samples at the final design. Blank: 100 "
      "if any random error besides that of Standard deviation is set, and else 0.",
      OnRestart::free);
    values.add_parameter("Validation/Threshold", &threshold, Pattern::number(0),
                         "The run reports the probability that Q exceeds this.", OnRestart::free);
  }

  void ValidationSettings::parse_parameters(ParameterValues &values, const int usual_samples)
  {
    samples =
      static_cast<int>(values.optional_number("Validation/Samples").value_or(usual_samples));
    values.resolve("Validation/Samples", std::to_string(samples));
    if (samples == 1)
      values.refuse("Validation/Samples",
                    "one sample has no variance. Use 0, or at least 2 samples.");
    if (threshold && samples == 0)
      values.refuse("Validation/Threshold", "a probability needs Validation/Samples.");
  }
} // namespace cloak
