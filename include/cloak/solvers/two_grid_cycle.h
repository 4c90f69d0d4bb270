#pragma once

#include <cloak/solvers/cycle_space.h>
#include <cloak/solvers/direct_factors.h>
#include <cloak/solvers/jacobi.h>

namespace cloak
{
  /// A preconditioner in four parts: smoothing by Jacobi's method, a direct solve in a coarse
  /// space, a direct solve in the PML, and smoothing again. None depends on how the ranks share the
  /// mesh. Every function is collective on the group.
  ///
  /// Jacobi's method fails in the PML, whose stretching gives the couplings along the layer and
  /// across it nearly opposite signs, and very different sizes.
  class TwoGridCycle
  {
  public:
    /// Takes the coarse space with that index. Nothing is factorized yet.
    TwoGridCycle(std::shared_ptr<const Unknowns> numbering, const CycleSpaces &spaces, int index,
                 const SolverSettings &settings, int dimension);

    /// Sets the cycle up for a matrix. In the PML it must be the same in every call.
    void factorize(const SparseMatrix &matrix);

    /// Turns collected loads into fields that roughly solve them. The matrix may have changed a
    /// little since factorize().
    MultiVector apply(const SparseMatrix &matrix, const MultiVector &load) const;

  private:
    /// A subspace with its factors.
    struct Level
    {
      Level(std::unique_ptr<const CycleSpace> subspace, const SolverSettings &settings,
            int dimension, Precision precision);
      void factorize(const SparseMatrix &matrix);
      MultiVector solve(const MultiVector &load) const;

      std::unique_ptr<const CycleSpace> space;
      DirectFactors<Complex> factors;
    };

    std::shared_ptr<const Unknowns> unknowns;
    Level coarse;
    /// These are not needed if the coarse space is the whole space.
    std::optional<Level> pml;
    std::optional<Jacobi> jacobi;
  };
} // namespace cloak
