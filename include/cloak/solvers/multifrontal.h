#pragma once

#include <cloak/base/sparse.h>
#include <cloak/solvers/fronts.h>

#include <optional>

namespace cloak
{
  /// How factors are stored. Single precision halves their memory and the time to read them, and is
  /// enough for a preconditioner. All arithmetic stays in double precision.
  enum class Precision
  {
    full,
    single
  };

  /// A block LDLᵀ factorization of a real or complex symmetric matrix on one rank. It solves in
  /// place in the multivector's rows, and stays in real arithmetic until a front meets a complex
  /// entry: in a lossless cloak, only those at the PML do. tests/benchmarks/run.py compares it with
  /// MUMPS.
  class Multifrontal
  {
  public:
    /// Orders the unknowns for elimination. The kept rows are not eliminated, and the other rows of
    /// the pattern are fixed at zero.
    Multifrontal(const SparsityPattern &pattern, const std::vector<int> &unknown_rows,
                 int dimension = 2, std::vector<int> kept_rows = {},
                 Precision stored_in = Precision::full);

    /// Returns the Schur complement in the kept rows, with its entries in the same order in every
    /// call. Pivots are sought only within a panel of a front. Returns nothing if that is not
    /// stable, as when a part of the mesh resonates by itself.
    [[nodiscard]] std::optional<Triplets> factorize(const SparseMatrix &matrix);

    /// The forward sweep of a solve. It leaves the Schur complement's load in the kept rows.
    template <typename T>
    void eliminate(Dense<T> &block) const;

    /// The backward sweep. Given the solution in the kept rows, it finds that in the unknown ones.
    template <typename T>
    void substitute(Dense<T> &block) const;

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
    void lay_out_panels(const SparseMatrix &matrix);
    /// Assembles each front, and takes a step for each of its panels. Returns what is left in the
    /// kept rows, or nothing if a step fails.
    template <typename Step>
    std::optional<Triplets> traverse(const SparseMatrix &matrix, const Step &step);
    /// Calls `use` with a pointer to the panel's real or complex factors.
    template <typename T, typename Use>
    void with_factors(const FrontPanel &panel, const Use &use) const;

    std::vector<int> kept;
    std::vector<Front> fronts;
    std::vector<bool> are_complex;
    std::vector<FrontPanel> panels;
    Precision precision;
    std::size_t n_entries_stored = 0;
    /// In single precision, this holds only the panel that is in use.
    mutable std::vector<double> factors;
    std::vector<float> rounded_factors;
  };
} // namespace cloak
