#include <cloak/base/numbers.h>
#include <cloak/optimize/optimizer_settings.h>

namespace cloak
{
  void OptimizerSettings::declare_parameters(ParameterValues &values)
  {
    values.add_choice(
      "Optimizer/Method", &method,
      {{"quasi-Newton", OptimizerMethod::quasi_newton}, {"Newton-CG", OptimizerMethod::newton_cg}},
      "L-BFGS with a Gauss-Newton preconditioner, or the published inexact Newton method.");
    values.declare_entry(
      "Optimizer/Iterations", "", Pattern::integer(0, 1000000),
      "The largest number of iterations on each mesh. Blank: 40 for quasi-Newton and 10 for "
      "Newton-CG; for two materials, 30 and 5 per stage; for solid parts, 260 in all.",
      OnRestart::free);
    values.declare_entry(
      "Optimizer/Starts", "", Pattern::integer(1, 200),
      "How many starts the search tries. A given design is one of them. Blank: 6, or 4 in full "
      "3D, but 1 with a given design, Newton-CG or no iterations, and for solid parts whose only "
      "error is that of the edges.");
    values.declare_entry("Optimizer/Tolerance", "", Pattern::number(0, 1),
                         "The optimizer stops when the gradient has fallen to this fraction of the "
                         "first. Blank: 1e-4 for quasi-Newton, 1e-2 for Newton-CG.",
                         OnRestart::free);
    values.declare_entry(
      "Optimizer/Step limit", "", Pattern::above(0),
      "The most that one step changes tau. Blank: 0.1 for quasi-Newton, 0.25 for Newton-CG, and "
      "for a table that share of the bounds' range. For solid parts it is the most that a round "
      "moves an edge, over the feature size.");
    values.add_parameter(
      "Optimizer/CG iterations", &cg_iterations, Pattern::integer(1, 10000),
      "The largest number of conjugate gradient steps in each step of Newton-CG.");
    values.add_parameter("Optimizer/Backtracking steps", &backtracking_steps,
                         Pattern::integer(1, 60),
                         "The largest number of trials in each line search.");
    values.add_parameter(
      "Optimizer/Early iterations", &early_iterations, Pattern::integer(0, 1000000),
      "For this many iterations the quadratic objective follows only the leading third of its "
      "eigenvectors, and updates the other eigenvalues once. Final results always use them all.");
    values.add_parameter("Optimizer/Pairs", &pairs, Pattern::integer(1, 1000),
                         "The number of steps that L-BFGS remembers.");
    values.add_parameter("Optimizer/Preconditioner rank", &preconditioner_rank,
                         Pattern::integer(0, 10000),
                         "The largest number of columns in the Gauss-Newton factor. With 0 the "
                         "method is plain L-BFGS.");
  }

  void OptimizerSettings::parse_parameters(ParameterValues &values,
                                           const OptimizerDefaults &defaults)
  {
    const bool is_newton = method == OptimizerMethod::newton_cg;
    const auto chosen = [&](const std::string &key, const double usual)
    {
      const double value = values.optional_number(key).value_or(usual);
      values.resolve(key, exact_text(value));
      return value;
    };
    iterations = static_cast<int>(
      chosen("Optimizer/Iterations",
             is_newton ? defaults.newton_iterations : defaults.quasi_newton_iterations));
    tolerance = chosen("Optimizer/Tolerance", is_newton ? 1e-2 : 1e-4);
    starts = static_cast<int>(values.optional_number("Optimizer/Starts")
                                .value_or(is_newton || iterations == 0 ? 1 : defaults.starts));
    scale = defaults.scale;
    step_limit =
      values.optional_number("Optimizer/Step limit").value_or(scale * usual_step_limit());
  }
} // namespace cloak
