#pragma once

#include <cloak/base/sparse.h>
#include <cloak/solvers/fronts.h>

#include <optional>

namespace cloak
{
  /// A block LDLᵀ factorization of a real or complex symmetric matrix on one rank. It solves in
  /// place in the multivector's rows, and stays in real arithmetic until a front meets a complex
  /// entry: in a lossless cloak, only those at the PML do. tests/benchmarks/run.py compares it with
  /// MUMPS.
  class Multifrontal
  {
  public:
    /// Orders the unknowns for elimination. The other rows of the pattern are fixed at zero.
    Multifrontal(const SparsityPattern &pattern, const std::vector<int> &unknown_rows,
                 int dimension = 2);

    /// Pivots are sought only within a panel of a front. Returns false if that is not stable, as
    /// when a part of the mesh resonates by itself.
    [[nodiscard]] bool factorize(const SparseMatrix &matrix)
    {
      return eliminate(matrix).has_value();
    }

    /// Replaces the load by the solution in the rows of the unknowns.
    template <typename T>
    void solve(Dense<T> &block) const;

    struct Condensed
    {
      MultiVector matrix;
      MultiVector form;
    };
    /// Returns two dense matrices on the kept rows: the Schur complement of `matrix`, and `form`
    /// restricted to the fields that solve the unknown rows without a load. `form` is real and has
    /// the same pattern. Returns nothing if the elimination is not stable.
    static std::optional<Condensed> condense(const SparseMatrix &matrix, const SparseMatrix &form,
                                             const std::vector<int> &unknown_rows,
                                             const std::vector<int> &kept_rows, int dimension = 2);

  private:
    explicit Multifrontal(std::vector<Front> tree) : fronts(std::move(tree)) {}

    void lay_out_panels(const SparseMatrix &matrix);
    /// Assembles each front, and takes a step for each of its panels. Returns the upper triangle of
    /// a front that is kept, or nothing if a step fails.
    template <typename Step>
    std::optional<MultiVector> traverse(const SparseMatrix &matrix, const Step &step);
    std::optional<MultiVector> eliminate(const SparseMatrix &matrix);

    std::vector<Front> fronts;
    std::vector<bool> are_complex;
    std::vector<FrontPanel> panels;
    std::vector<double> factors;
  };
} // namespace cloak
