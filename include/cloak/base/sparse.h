#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/sparsity_pattern.h>

#include <functional>
#include <optional>

namespace cloak
{
  using CellMatrixVisitor = std::function<void(int cell, const MultiVector &matrix)>;

  /// Shape functions that are products of polynomials along the axes.
  struct EdgeShapes
  {
    /// The polynomials are the Lagrange polynomials of these nodes.
    std::vector<double> nodes;
    /// Where one is not differentiated, the combination in its column takes its place.
    Matrix blend;
  };

  /// A part of a matrix that is applied without storing its entries.
  class UnassembledMatrix
  {
  public:
    virtual ~UnassembledMatrix() = default;

    /// Adds a positive multiple of the product with the fields to the loads.
    virtual void add_product(double factor, const MultiVector &fields,
                             MultiVector &loads) const = 0;
    /// Adds a multiple of the diagonal to one column. Hanging nodes keep their own entries.
    virtual void add_diagonal(double factor, MultiVector &diagonal) const = 0;
    /// Visits the matrix of each wanted cell for other shape functions.
    virtual void visit_cells(const EdgeShapes &shapes, const std::vector<bool> &is_wanted,
                             const CellMatrixVisitor &visit) const = 0;
  };

  struct UnassembledPart
  {
    std::shared_ptr<const UnassembledMatrix> matrix;
    double factor = 1;
  };

  /// Entries of a symmetric or Hermitian matrix, without their mirror images. Those in the same
  /// place add up.
  struct Triplets
  {
    void add(const int row, const int column, const Complex &value)
    {
      rows.push_back(row);
      columns.push_back(column);
      values.push_back(value);
    }
    void reserve(const std::size_t n)
    {
      rows.reserve(n);
      columns.reserve(n);
      values.reserve(n);
    }

    std::vector<int> rows;
    std::vector<int> columns;
    ComplexVector values;
  };

  struct SparseMatrix;

  /// Unknowns d that no field holds. With a matrix A they form the symmetric system [A, Cᵀ; C, D],
  /// whose rows for d have no load. So they add -CᵀD⁻¹C to A.
  class FurtherUnknowns
  {
  public:
    virtual ~FurtherUnknowns() = default;

    /// These return D and C. If two matrices D share their sparsity pattern object, then their
    /// couplings list the same positions too, so a solver can reuse its analysis.
    virtual SparseMatrix matrix() const = 0;
    virtual Triplets coupling() const = 0;
    /// Returns -CᵀD⁻¹C times the values.
    virtual MultiVector eliminated_product(const MultiVector &values) const = 0;
  };

  /// Joins further unknowns to a matrix. On a rank that has none, both members are empty.
  struct Border
  {
    /// Adds -CᵀD⁻¹C times the fields to the loads.
    void add_product(const MultiVector &fields, MultiVector &loads) const;

    /// These are the matrix's rows for the columns of C.
    std::vector<int> rows;
    std::shared_ptr<const FurtherUnknowns> unknowns;
  };

  /// What one rank's cells add to a matrix. The whole matrix is the sum over the ranks of a group.
  /// A real matrix leaves the imaginary part empty. Products do not communicate: they turn fields
  /// into loads, as NodeLayout defines those, with the pattern's rows and any number of columns.
  struct SparseMatrix
  {
    SparseMatrix() = default;
    SparseMatrix(std::shared_ptr<const SparsityPattern> entries, bool is_complex);

    Complex value(const std::size_t k) const
    {
      return {real[k], imaginary.empty() ? 0 : imaginary[k]};
    }

    /// Adds a positive multiple of a matrix with the same pattern.
    void add(double factor, const SparseMatrix &other);

    Matrix operator*(const Matrix &field) const;
    MultiVector operator*(const MultiVector &field) const;

    /// Returns the diagonal as a load of one column.
    MultiVector diagonal() const;

    /// Returns only the given rows of the product of the stored entries with `field`.
    MultiVector multiply_rows(const std::vector<int> &rows, const MultiVector &field) const;

    /// Returns the rows that hold a nonzero entry.
    std::vector<int> occupied_rows() const;
    /// Returns the submatrix of these sorted rows and the same columns, or an empty matrix if at
    /// most half of its entries are stored.
    MultiVector dense_part(const std::vector<int> &rows) const;

    std::shared_ptr<const SparsityPattern> pattern;
    std::vector<double> real;
    std::vector<double> imaginary;
    /// These add to the stored entries. Only an iteration can solve with them.
    std::vector<UnassembledPart> unassembled;
    /// This adds to them too, and needs a solver from make_bordered_solver().
    std::optional<Border> border;
  };
} // namespace cloak
