#pragma once

#include <cloak/optimize/objective.h>

#include <deque>

namespace cloak
{
  /// A step and the change of the gradient over it.
  struct SecantPair
  {
    Vector step;
    Vector change;
  };

  /// All that the optimizer carries from one iteration to the next, so that a checkpoint continues
  /// exactly.
  struct OptimizerState
  {
    /// Returns x and the pairs as columns of densities, which a cell's children can inherit.
    Matrix as_densities(const Vector &mass) const
    {
      Matrix table(count(x), 1 + 2 * count(pairs));
      table.col(0) = view(x);
      for (int i = 0; i < count(pairs); ++i)
        table.middleCols(1 + 2 * i, 2) << view(pairs[i].step), view(pairs[i].change / mass);
      return table;
    }

    void set_from_densities(const Matrix &table, const Vector &mass)
    {
      x = column(table, 0);
      for (int i = 0; i < count(pairs); ++i)
        pairs[i] = {column(table, 1 + 2 * i), mass * column(table, 2 + 2 * i)};
    }

    Vector x;
    Evaluation at_x;
    /// Whether the objective has shifted since at_x was computed.
    bool shifted = false;
    double first_gradient_norm = 0;

    std::deque<SecantPair> pairs;
    /// μ in the preconditioner (UUᵀ + μ mass)⁻¹; 0 before the first step.
    double damping = 0;
    /// Where U was computed, and how many steps ago; -1 if it never was.
    Vector factor_x;
    int factor_age = -1;
    /// The L² length that the first trial of a line search may have.
    double reach = HUGE_VAL;
  };
} // namespace cloak
