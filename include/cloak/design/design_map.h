#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  /// From the optimizer's variables to the material τ on each cell: a filter, then a smoothed
  /// threshold. Either may be absent. Variables within the bounds give a material within them.
  class DesignMap
  {
  public:
    DesignMap(const Discretization &space, const DesignSettings &design_settings);

    /// Each stage doubles the threshold's sharpness.
    void set_stage(const int stage) { sharpness = std::ldexp(1, stage); }

    struct Image
    {
      Vector tau;
      /// The derivative of τ in the filtered value.
      Vector slope;
    };

    Image operator()(const Vector &x) const;

    /// The derivative at an image, and its transpose.
    Vector push_forward(const Image &at, const Vector &step) const
    {
      return at.slope * filtered(step);
    }
    Matrix pull_back(const Image &image, Matrix loads) const;

  private:
    /// Solves (1 - r²Δ) f = load, and gives f's mean on each cell.
    Matrix filter(const Matrix &cell_loads) const;
    Vector filtered(const Vector &x) const;

    const Discretization &discretization;
    DesignSettings settings;
    double sharpness = 1;
    std::unique_ptr<LinearSolver<double>> solver;
    /// The mean of each of a cell's shape functions over it.
    Matrix corner_weights;
  };
} // namespace cloak
