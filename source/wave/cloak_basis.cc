#include <cloak/parallel/profile.h>
#include <cloak/wave/cloak_basis.h>

namespace cloak
{
  template <typename T>
  Dense<T> CloakBasis::at_points(const Dense<T> &fields) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell();
    Dense<T> result(n_cells() * n, fields.columns());
    for (int cell = 0; cell < n_cells(); ++cell)
      for (int q = 0; q < n; ++q)
        combine_rows(values.row(q), cell_rows(cell), nodes_per_cell(), fields.real_row(0),
                     fields.real_width(), result.real_row(cell * n + q), false);
    return result;
  }

  template <typename T>
  Dense<T> CloakBasis::integrate(const Dense<T> &densities, const Vector &weights) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell();
    Dense<T> loads(n_rows, densities.columns());
    CellValues<T> weighted(*this, densities.columns());
    for (int cell = 0; cell < n_cells(); ++cell)
    {
      for (int q = 0; q < n; ++q)
        for (int j = 0; j < densities.columns(); ++j)
          weighted[q][j] = weights[cell * n + q] * densities(cell * n + q, j);
      weighted.integrate(cell, loads);
    }
    return loads;
  }

  template Matrix CloakBasis::at_points(const Matrix &) const;
  template Block CloakBasis::at_points(const Block &) const;
  template Matrix CloakBasis::integrate(const Matrix &, const Vector &) const;
  template Block CloakBasis::integrate(const Block &, const Vector &) const;
} // namespace cloak
