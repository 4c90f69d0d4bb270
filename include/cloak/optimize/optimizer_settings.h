#pragma once

#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  enum class OptimizerMethod
  {
    quasi_newton,
    newton_cg
  };

  /// What the design suggests for the optimizer's settings that are left blank.
  struct OptimizerDefaults
  {
    int quasi_newton_iterations = 40;
    int newton_iterations = 10;
    int starts = 1;
    /// The size of a large change in the variables.
    double scale = 1;
  };

  struct OptimizerSettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(ParameterValues &values, const OptimizerDefaults &defaults);

    /// Returns the default limit of a step, over the scale.
    double usual_step_limit() const { return method == OptimizerMethod::newton_cg ? 0.25 : 0.1; }

    OptimizerMethod method = OptimizerMethod::quasi_newton;
    /// With one start there is no search.
    int starts = 1;
    int iterations = 0;
    double tolerance = 0;
    double step_limit = 0;
    double scale = 1;
    int cg_iterations = 10;
    int backtracking_steps = 10;
    int pairs = 30;
    int early_iterations = 35;
    int preconditioner_rank = 1500;
  };
} // namespace cloak
