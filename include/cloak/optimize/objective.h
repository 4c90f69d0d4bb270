#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// A value and its gradient. Gradients and Hessian actions are loads: the mass times a density.
  struct Evaluation
  {
    double value = 0;
    Vector gradient;
  };

  /// All that the optimizer knows of a problem.
  class Objective
  {
  public:
    virtual ~Objective() = default;

    virtual Evaluation evaluate(const Vector &x) = 0;

    /// Says that the point of the last evaluation was accepted. Returns whether the function may
    /// have shifted slightly as a result.
    virtual bool accept() = 0;

    /// Newton-CG uses this approximation of the Hessian, and a positive diagonal to precondition
    /// it.
    virtual Vector apply_hessian(const Vector &x, const Vector &direction) = 0;
    virtual Vector hessian_diagonal(const Vector &x) = 0;

    /// Returns U, where UUᵀ is a low-rank approximation of the Hessian that preconditions L-BFGS.
    /// It has a row for each of this rank's variables, and perhaps no columns. `repeat` asks for
    /// the last U, which a restart has lost.
    virtual Matrix stiff_factor(const Vector &x, bool repeat) = 0;
  };

  /// The space of the variables, with a diagonal mass and bounds. Its vectors are distributed over
  /// `group`, on which the products, the norms and shortened() are collective.
  struct SearchSpace
  {
    double dot(const Vector &a, const Vector &b) const { return group.sum(total(a * b)); }
    double largest_entry(const Vector &a) const
    {
      return group.max(a.size() == 0 ? 0 : std::abs(a).max());
    }

    /// Returns the L² norm of a load's density.
    double dual_norm(const Vector &load) const { return std::sqrt(dot(load, load / mass)); }

    Vector projected(Vector x) const
    {
      // Rounding must not decide whether a bound holds an entry.
      constexpr double near = 1e-10;
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = x[i] < lower_of(i) + near   ? lower_of(i)
               : x[i] > upper_of(i) - near ? upper_of(i)
                                           : x[i];
      return x;
    }

    /// Returns the step from x with each entry cut off at the bounds and at the limit.
    Vector clipped(const Vector &x, Vector step, const double limit) const
    {
      for (std::size_t i = 0; i < x.size(); ++i)
        step[i] = std::clamp(step[i], std::max(-limit, lower_of(i) - x[i]),
                             std::min(limit, upper_of(i) - x[i]));
      return step;
    }

    /// Scales a step so that only its outliers pass the limit. Were the largest entry to decide,
    /// one small cell could hold back all others.
    Vector shortened(const Vector &step, const double limit) const
    {
      constexpr double outlier = 4;
      const double size = std::min(
        largest_entry(step), outlier * std::sqrt(dot(step, mass * step) / group.sum(total(mass))));
      return size > limit ? Vector(limit / size * step) : step;
    }

    /// Returns 0 where a bound holds the entry against the gradient, and 1 elsewhere.
    Vector free_entries(const Vector &x, const Vector &gradient) const
    {
      Vector free(x.size());
      for (std::size_t i = 0; i < x.size(); ++i)
        free[i] =
          (x[i] <= lower_of(i) && gradient[i] > 0) || (x[i] >= upper_of(i) && gradient[i] < 0) ? 0
                                                                                               : 1;
      return free;
    }

    double lower_of(const std::size_t i) const { return lowers.size() > 0 ? lowers[i] : lower; }
    double upper_of(const std::size_t i) const { return uppers.size() > 0 ? uppers[i] : upper; }

    Communicator group;
    Vector mass;
    double lower = -HUGE_VAL;
    double upper = HUGE_VAL;
    /// Unless these are empty, they give each entry its own bounds in place of the common ones.
    Vector lowers = {};
    Vector uppers = {};
  };
} // namespace cloak
