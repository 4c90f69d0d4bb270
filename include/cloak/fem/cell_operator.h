#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/fem/sum_factorization.h>

namespace cloak
{
  /// The form ∫ c u v + ∇u·G∇v on some cells, applied without a matrix. In 3D at degree 4, a cell's
  /// matrix takes at least eighteen times the memory of its coefficients, and longer to read than
  /// this takes to compute.
  class CellOperator : public UnassembledMatrix
  {
  public:
    /// The quadrature is the tensor product of `points_1d`. Without `gradients`, G is zero. The
    /// nodes must outlive this.
    CellOperator(const NodeSpace &nodes, std::vector<int> on_cells, std::vector<double> points_1d,
                 bool gradients);

    /// Sets c and the symmetric G at a point of the listed cell with that index. The points are in
    /// lexicographic order, G is that of the unit cell, and both include the quadrature weight.
    void set_point(int index, int point, const Complex &c, const Eigen::Matrix3cd &g);

    void add_product(double factor, const MultiVector &fields, MultiVector &loads) const override;
    void add_diagonal(double factor, MultiVector &diagonal) const override;
    void visit_cells(const EdgeShapes &shapes, const std::vector<bool> &is_wanted,
                     const CellMatrixVisitor &visit) const override;

  private:
    struct Kernel;

    const NodeSpace &space;
    std::vector<int> cells;
    CellBatches batches;
    std::vector<double> points;
    int n_points;
    /// The number of coefficients at a point: c, and then the lower triangle of G by rows.
    int n_entries;
    /// A batch's coefficients, by point and entry. Reading them takes most of a product's time, so
    /// a batch without loss or PML has no imaginary parts.
    struct Coefficients
    {
      std::vector<BatchNumber> real;
      std::vector<BatchNumber> imaginary = {};
    };
    std::vector<Coefficients> coefficients;
  };

  /// Returns minus the operator of a form on the cloak that is given as a coefficient for each row
  /// of the wave's point values (see CloakBasis). In 2D, `shear` may give each point's coefficient
  /// of ∂ₓu ∂ᵧv + ∂ᵧu ∂ₓv.
  std::shared_ptr<const UnassembledMatrix>
  cloak_operator(const Discretization &space, const ComplexVector &of_rows, const Vector &shear);
} // namespace cloak
