#pragma once

#include <cloak/base/errors.h>
#include <cloak/solvers/solver_settings.h>
#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// An iteration did not converge. All ranks of the group throw this together.
  class NotConverged : public RunError
  {
  public:
    using RunError::RunError;
  };

  /// What helps an iteration. A direct solver has no use for it.
  template <typename T>
  struct SolveHints
  {
    /// Fields that are near the solution. They count only if they have as many columns.
    const Dense<T> *guess = nullptr;
    /// The accuracy that is enough, relative to the load or the field.
    std::optional<double> tolerance = {};
  };

  /// Solves for many columns with one matrix, and never returns a field that it has not checked.
  /// Every function is collective on the group of the unknowns' layout.
  template <typename T>
  class LinearSolver
  {
  public:
    virtual ~LinearSolver() = default;
    LinearSolver(const LinearSolver &) = delete;
    LinearSolver &operator=(const LinearSolver &) = delete;

    /// The matrix is symmetric, and has the same pattern in every call.
    void factorize(SparseMatrix new_matrix);

    /// Turns loads into fields, which are zero in the fixed rows. Both have the layout's rows.
    Dense<T> solve(Dense<T> load, const SolveHints<T> &hints = {});

  protected:
    explicit LinearSolver(std::shared_ptr<const Unknowns> numbering)
      : unknowns(std::move(numbering))
    {
    }

    virtual void prepare() = 0;
    /// Does the work of solve() for collected loads.
    virtual Dense<T> find_fields(const Dense<T> &load, const SolveHints<T> &hints) = 0;

    std::shared_ptr<const Unknowns> unknowns;
    SparseMatrix matrix;
  };

  /// A solver with factors of its whole matrix, which refines their solutions where needed.
  template <typename T>
  class FactoredSolver : public LinearSolver<T>
  {
  protected:
    /// A solution with a larger relative residual is refined, and refused if that does not help.
    FactoredSolver(std::shared_ptr<const Unknowns> numbering, const double largest_residual)
      : LinearSolver<T>(std::move(numbering)), tolerance(largest_residual)
    {
    }

    /// Replaces the collected load by the solution in the rows of this rank's unknowns.
    virtual void solve_in_place(Dense<T> &block) const = 0;

    /// Returns whether solve_in_place() errs only by rounding.
    virtual bool has_exact_factors() const { return true; }

    /// Switches to a slower but more stable factorization, and returns whether there is one.
    virtual bool fall_back() { return false; }

    using LinearSolver<T>::unknowns, LinearSolver<T>::matrix;

  private:
    Dense<T> find_fields(const Dense<T> &load, const SolveHints<T> &hints) override;
    double relative_residual(const Dense<T> &load, const Dense<T> &field) const;

    /// What iterative refinement has left: the relative residual, and the relative size of its last
    /// correction. The second estimates the error in the field.
    struct Accuracy
    {
      double residual = HUGE_VAL;
      double correction = HUGE_VAL;
    };

    /// Solves, and refines until the residual is within the tolerance or falls no further.
    Accuracy solve_and_refine(const Dense<T> &load, Dense<T> &field) const;

    double tolerance;
  };

  /// Throws the error of a solve that gave a NaN or an overflow.
  [[noreturn]] void refuse_infinite_solution();

  using HelmholtzSolver = LinearSolver<Complex>;

  /// Returns whether Substructuring factorizes the whole matrix.
  bool uses_built_in_solver(const SolverSettings &settings);

  /// Returns n × 1 fixed weights. A check of that one combination of n columns costs one column,
  /// and reveals a solve that failed as a whole.
  template <typename T>
  Dense<T> probe_weights(const int n)
  {
    Dense<T> weights(n, 1);
    for (int j = 0; j < n; ++j)
      weights(j, 0) = 1 + std::fmod(0.618034 * j, 1);
    return weights;
  }

  /// Returns the solver of a method that factorizes the whole matrix.
  std::unique_ptr<HelmholtzSolver>
  make_direct_solver(const SolverSettings &settings,
                     const std::shared_ptr<const Unknowns> &unknowns, int dimension);

  /// Returns such a solver for matrices that have a Border.
  std::unique_ptr<HelmholtzSolver>
  make_bordered_solver(const SolverSettings &settings,
                       const std::shared_ptr<const Unknowns> &unknowns, int dimension);

  /// Returns a solver that has Amesos factorize the real 2 × 2 block system.
  std::unique_ptr<HelmholtzSolver>
  make_block_direct_solver(const std::shared_ptr<const Unknowns> &unknowns);

  /// Factorizes a symmetric positive definite matrix. Collective on the group of the unknowns.
  std::unique_ptr<LinearSolver<double>>
  factorize_real(SparseMatrix matrix, const std::shared_ptr<const Unknowns> &unknowns,
                 int dimension);
} // namespace cloak
