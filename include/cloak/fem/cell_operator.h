#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/fem/tensor_product.h>

namespace cloak
{
  /// The form ∫ c u v + ∇u·G∇v on some cells of a 3D mesh, applied without a matrix. At degree 5 a
  /// cell's matrix takes twenty times the memory of its coefficients, and longer to read than this
  /// takes to compute.
  class CellOperator : public UnassembledMatrix
  {
  public:
    /// The quadrature is the tensor product of `points_1d`. `of_points` has a row for each point of
    /// each cell, in lexicographic order. It holds c and, unless G is zero, the nine entries of G
    /// on the unit cell. Both include the quadrature weight.
    CellOperator(const Discretization &discretization, std::vector<int> on_cells,
                 const std::vector<double> &points_1d, MultiVector of_points);

    void add_product(const MultiVector &fields, MultiVector &loads) const override;
    void add_diagonal(MultiVector &diagonal) const override;

  private:
    /// Returns the factor of row a of v and row b of u at a point, where row 0 is the value.
    Complex coefficient(const int point, const int a, const int b) const
    {
      return coefficients(point, a == 0 ? 0 : 3 * a + b - 3);
    }

    const Discretization &space;
    std::vector<int> cells;
    MultiVector coefficients;
    /// These give the value and, if G is used, each derivative at the points; and their transposes.
    std::vector<TensorProduct> evaluations;
    std::vector<TensorProduct> integrations;
  };

  /// Returns the operator of a form on the cloak that is given as a coefficient for each row of the
  /// wave's point values (see CloakBasis).
  std::shared_ptr<const UnassembledMatrix>
  cloak_operator(const Discretization &space, const ComplexVector &of_rows, double factor);
} // namespace cloak
