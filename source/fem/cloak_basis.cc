#include <cloak/base/profile.h>
#include <cloak/fem/cloak_basis.h>

namespace cloak
{
  template <typename T>
  Dense<T> CloakBasis::at_points(const Dense<T> &fields) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell();
    Dense<T> result(n_cells() * n, fields.columns());
    for (int cell = 0; cell < n_cells(); ++cell)
      combine_rows_many<false>(values.row(0), n, cell_rows(cell), nodes_per_cell(),
                               fields.real_row(0), fields.real_width(),
                               [&](const int q) { return result.real_row(cell * n + q); });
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

  template <typename T>
  void CellValues<T>::evaluate(const int cell, const Dense<T> &fields)
  {
    combine_rows_many<false>(basis.values.row(0), count(points), basis.cell_rows(cell),
                             by_node.rows(), fields.real_row(0), values.real_width(),
                             [&](const int q) { return values.real_row(q); });
  }

  template <typename T>
  void CellValues<T>::integrate(const int cell, Dense<T> &loads) const
  {
    combine_rows_many<true>(by_node.row(0), by_node.rows(), points.data(), count(points),
                            values.real_row(0), values.real_width(),
                            [&](const int i) { return loads.real_row(basis.cell_rows(cell)[i]); });
  }

  template class CellValues<double>;
  template class CellValues<Complex>;
  template Matrix CloakBasis::at_points(const Matrix &) const;
  template Block CloakBasis::at_points(const Block &) const;
  template Matrix CloakBasis::integrate(const Matrix &, const Vector &) const;
  template Block CloakBasis::integrate(const Block &, const Vector &) const;
} // namespace cloak
