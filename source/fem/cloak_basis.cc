#include <cloak/base/profile.h>
#include <cloak/fem/cloak_basis.h>

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace cloak
{
  template <typename T>
  Dense<T> CloakBasis::at_points(const Dense<T> &fields) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell() * stack_size();
    Dense<T> result(n_cells() * n, fields.columns());
    CellValues<T> stacks(*this, fields.columns());
    for (int cell = 0; cell < n_cells(); ++cell)
    {
      stacks.evaluate(cell, fields);
      std::copy(stacks[0], stacks[n], result.row_data(cell * n));
    }
    return result;
  }

  template <typename T>
  Dense<T> CloakBasis::integrate(const Dense<T> &densities, const Vector &weights) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell() * stack_size();
    AssertDimension(densities.rows(), n_cells() * n);
    Dense<T> loads(n_rows, densities.columns());
    CellValues<T> weighted(*this, densities.columns());
    for (int cell = 0, row = 0; cell < n_cells(); ++cell)
    {
      for (int r = 0; r < n; ++r, ++row)
        for (int j = 0; j < densities.columns(); ++j)
          weighted[r][j] = weights[row / stack_size()] * densities(row, j);
      weighted.integrate(cell, loads);
    }
    return loads;
  }

  template <typename T>
  CellValues<T>::CellValues(const CloakBasis &space, const int columns)
    : basis(space), by_row(space.values.replicate(space.stack_size(), 1)),
      by_node(by_row.transpose()), all_rows(by_row.rows()), values(by_row.rows(), columns)
  {
    std::iota(all_rows.begin(), all_rows.end(), 0);
  }

  template <typename T>
  const Matrix &CellValues<T>::shapes(const int cell)
  {
    const int dimension = basis.stack_size() - 1;
    if (dimension == 0)
      return by_row;
    for (int q = 0; q < basis.points_per_cell(); ++q)
    {
      by_row.row(q * (dimension + 1)) = basis.values.row(q);
      by_row.middleRows(q * (dimension + 1) + 1, dimension) =
        basis.inverse_jacobians
          .middleRows((cell * basis.points_per_cell() + q) * dimension, dimension)
          .lazyProduct(basis.unit_gradients.middleRows(q * dimension, dimension));
    }
    by_node.matrix() = by_row.transpose();
    return by_row;
  }

  template <typename T>
  void CellValues<T>::evaluate(const int cell, const Dense<T> &fields)
  {
    Assert(fields.rows() == basis.n_rows && fields.columns() == values.columns(),
           dealii::ExcMessage("The fields are not of this basis and width."));
    combine_rows_many<false>(shapes(cell).data(), values.rows(), basis.cell_rows(cell),
                             by_node.rows(), fields.real_row(0), values.real_width(),
                             [&](const int r) { return values.real_row(r); });
  }

  template <typename T>
  void CellValues<T>::integrate(const int cell, Dense<T> &loads, const int *rows)
  {
    AssertDimension(loads.columns(), values.columns());
    rows = rows != nullptr ? rows : basis.cell_rows(cell);
    shapes(cell);
    combine_rows_many<true>(by_node.data(), by_node.rows(), all_rows.data(), values.rows(),
                            values.real_row(0), values.real_width(),
                            [&](const int i) { return loads.real_row(rows[i]); });
  }

  template class CellValues<double>;
  template class CellValues<Complex>;
  template Matrix CloakBasis::at_points(const Matrix &) const;
  template Block CloakBasis::at_points(const Block &) const;
  template Matrix CloakBasis::integrate(const Matrix &, const Vector &) const;
  template Block CloakBasis::integrate(const Block &, const Vector &) const;
} // namespace cloak
