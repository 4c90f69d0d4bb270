#include <cloak/base/panel_product.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cloak_basis.h>

namespace cloak
{
  namespace
  {
    /// Multiplies the gradient at each of a cell's points by that point's inverse Jacobian.
    template <int dimension, bool transposed>
    void multiply_gradients(const CloakBasis &basis, const int cell, double *point_values,
                            const std::ptrdiff_t width)
    {
      using Square =
        Eigen::Matrix<double, dimension, dimension, transposed ? Eigen::ColMajor : Eigen::RowMajor>;
      for (int q = 0; q < basis.points_per_cell(); ++q)
      {
        const Square map(
          basis.inverse_jacobians.row_data((cell * basis.points_per_cell() + q) * dimension));
        double *gradient = point_values + (q * (dimension + 1) + 1) * width;
        for (std::ptrdiff_t j = 0; j < width; ++j)
        {
          std::array<double, dimension> mapped{};
          for (int d = 0; d < dimension; ++d)
            for (int e = 0; e < dimension; ++e)
              mapped[d] += map(d, e) * gradient[e * width + j];
          for (int d = 0; d < dimension; ++d)
            gradient[d * width + j] = mapped[d];
        }
      }
    }
  } // namespace

  template <typename T>
  Dense<T> CloakBasis::at_points(const Dense<T> &fields) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell() * rows_per_point();
    Dense<T> result(n_cells() * n, fields.columns());
    CellValues<T> point_values(*this, fields.columns());
    for (int cell = 0; cell < n_cells(); ++cell)
    {
      point_values.evaluate(cell, fields);
      std::copy(point_values[0], point_values[n], result.row_data(cell * n));
    }
    return result;
  }

  template <typename T>
  Dense<T> CloakBasis::integrate(const Dense<T> &densities, const Vector &weights) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = points_per_cell() * rows_per_point();
    AssertDimension(densities.rows(), n_cells() * n);
    Dense<T> loads(n_rows, densities.columns());
    CellValues<T> weighted(*this, densities.columns());
    for (int cell = 0, row = 0; cell < n_cells(); ++cell)
    {
      for (int r = 0; r < n; ++r, ++row)
        for (int j = 0; j < densities.columns(); ++j)
          weighted[r][j] = weights[row / rows_per_point()] * densities(row, j);
      weighted.integrate(cell, loads);
    }
    return loads;
  }

  template <typename T>
  CellValues<T>::CellValues(const CloakBasis &space, const int columns)
    : basis(space),
      unit_shapes(space.values.rows() * space.rows_per_point(), space.values.columns()),
      values(unit_shapes.rows(), columns)
  {
    const int dimension = basis.rows_per_point() - 1;
    for (int q = 0; q < basis.points_per_cell(); ++q)
    {
      unit_shapes.row(q * (dimension + 1)) = basis.values.row(q);
      for (int d = 0; d < dimension; ++d)
        unit_shapes.row(q * (dimension + 1) + 1 + d) = basis.unit_gradients.row(q * dimension + d);
    }
  }

  template <typename T>
  template <bool transposed>
  void CellValues<T>::map_gradients(const int cell)
  {
    if (basis.rows_per_point() == 3)
      multiply_gradients<2, transposed>(basis, cell, values.real_row(0), values.real_width());
    else if (basis.rows_per_point() == 4)
      multiply_gradients<3, transposed>(basis, cell, values.real_row(0), values.real_width());
  }

  template <typename T>
  template <typename Visitor>
  void CellValues<T>::for_each_further_term(const int cell, const Visitor &visit) const
  {
    if (basis.further_rows.empty())
      return;
    for (int q = 0, point = cell * basis.points_per_cell(); q < basis.points_per_cell();
         ++q, ++point)
      for (int k = 0; k < basis.further_values.columns() && basis.further_rows[point] >= 0; ++k)
        visit(q, basis.further_rows[point] + k, basis.further_values(point, k));
  }

  template <typename T>
  void CellValues<T>::evaluate_shapes(const int cell)
  {
    AssertDimension(values.columns(), basis.nodes_per_cell());
    std::copy(unit_shapes.begin(), unit_shapes.end(), values.begin());
    map_gradients<false>(cell);
  }

  template <typename T>
  void CellValues<T>::evaluate(const int cell, const Dense<T> &fields)
  {
    Assert(fields.rows() == basis.n_rows && fields.columns() == values.columns(),
           dealii::ExcMessage("The fields are not of this basis and width."));
    const int n = basis.nodes_per_cell();
    multiply_panel<false>(
      Strided<double>{unit_shapes.data(), n, 1, n},
      ListedRows<const double>{fields.real_row(0), values.real_width(), basis.cell_rows(cell)},
      EvenRows<double>{values.real_row(0), values.real_width()}, values.rows(),
      values.real_width());
    for_each_further_term(cell, [&](const int q, const int row, const double value)
                          { values.row(q) += value * fields.row(row); });
    map_gradients<false>(cell);
  }

  template <typename T>
  void CellValues<T>::integrate(const int cell, Dense<T> &loads, const int *rows)
  {
    AssertDimension(loads.columns(), values.columns());
    map_gradients<true>(cell);
    for_each_further_term(cell, [&](const int q, const int row, const double value)
                          { loads.row(row) += value * values.row(q); });
    const int n = basis.nodes_per_cell();
    multiply_panel<true>(Strided<double>{unit_shapes.data(), 1, n, values.rows()},
                         EvenRows<const double>{values.real_row(0), values.real_width()},
                         ListedRows<double>{loads.real_row(0), values.real_width(),
                                            rows != nullptr ? rows : basis.cell_rows(cell)},
                         n, values.real_width());
  }

  template class CellValues<double>;
  template class CellValues<Complex>;
  template Matrix CloakBasis::at_points(const Matrix &) const;
  template MultiVector CloakBasis::at_points(const MultiVector &) const;
  template Matrix CloakBasis::integrate(const Matrix &, const Vector &) const;
  template MultiVector CloakBasis::integrate(const MultiVector &, const Vector &) const;
} // namespace cloak
