#pragma once

#include <cloak/solvers/mumps.h>
#include <cloak/solvers/solver_settings.h>
#include <cloak/solvers/substructuring.h>

namespace cloak
{
  /// The factors of a symmetric matrix, by Substructuring or else by MUMPS. They keep no matrix,
  /// and check no solution. Every function is collective on the group.
  template <typename T>
  class DirectFactors
  {
  public:
    DirectFactors(std::shared_ptr<const Unknowns> numbering, const SolverSettings &settings,
                  int mesh_dimension, Precision of_fronts = Precision::full);

    /// The matrix has the same pattern in every call.
    void factorize(const SparseMatrix &matrix);
    /// Factorizes the matrix again by MUMPS, which pivots more freely. Returns false if these are
    /// its factors already.
    bool factorize_more_stably(const SparseMatrix &matrix);

    /// Replaces the collected load by the solution in the rows of this rank's unknowns.
    void solve(Dense<T> &block) const;

    /// Returns whether a solution errs only by rounding.
    bool are_exact() const
    {
      return precision == Precision::full && options.low_rank_tolerance == 0;
    }

  private:
    void factorize_by_mumps(const SparseMatrix &matrix);

    std::shared_ptr<const Unknowns> unknowns;
    int dimension;
    Precision precision;
    MumpsOptions options;
    bool tries_fronts;
    std::optional<Substructuring<T>> fronts;
    /// MUMPS also takes over when the built-in solver would need pivots from other fronts.
    std::optional<Mumps<T>> mumps;
  };
} // namespace cloak
