#include <cloak/design/step_accuracy.h>

namespace cloak
{
  StepAccuracy::~StepAccuracy()
  {
    if (!waves.has_free_tolerance())
      return;
    waves.set_tolerance({});
    waves.forget_solutions();
  }

  std::optional<double> StepAccuracy::step()
  {
    if (!waves.has_free_tolerance())
      return optimizer.step();
    // A residual r leaves an error of about 10 r times the bare obstacle's field, and so of 20 r
    // √(J Q₀) in J. That should be a few thousandths of what a step gains.
    constexpr double tightest = 1e-10;
    constexpr double loosest = 1e-5;
    const double before = optimizer.state.at_x.value;
    const double bare = total(as_vector(waves.settings.weights) * waves.bare_q());
    const double depth = bare > std::abs(before) ? std::sqrt(std::abs(before) / bare) : 1;
    const double tolerance = std::clamp(2e-4 * gain * depth, tightest, loosest);
    waves.set_tolerance(tolerance);
    std::optional<double> size = optimizer.step();
    if (!size && tolerance > tightest)
    {
      waves.set_tolerance(tightest);
      waves.forget_solutions();
      optimizer.start(Vector(optimizer.state.x));
      size = optimizer.step();
    }
    gain = before == 0 ? 1 : std::abs(optimizer.state.at_x.value / before - 1);
    return size;
  }
} // namespace cloak
