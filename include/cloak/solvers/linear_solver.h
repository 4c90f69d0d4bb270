#pragma once

#include <cloak/solvers/solver_settings.h>
#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// Factorizes a matrix once, and then solves for many columns and checks the residual. Both
  /// factorize() and solve() are collective on the group of the unknowns' layout.
  template <typename T>
  class LinearSolver
  {
  public:
    virtual ~LinearSolver() = default;
    LinearSolver(const LinearSolver &) = delete;
    LinearSolver &operator=(const LinearSolver &) = delete;

    /// The matrix is symmetric, and has the same pattern in every call. `overlap` is what an
    /// iterative solver adds to it for this rank's subdomain problem; other solvers take none.
    void factorize(SparseMatrix new_matrix, const SparseMatrix &overlap = {});

    /// Turns loads into fields, which are zero in the fixed rows. Both have the layout's rows.
    Dense<T> solve(Dense<T> load) const;

  protected:
    /// A solution with a larger relative residual is refined, and refused if that does not help.
    LinearSolver(std::shared_ptr<const Unknowns> numbering, const double largest_residual)
      : unknowns(std::move(numbering)), tolerance(largest_residual)
    {
    }

    virtual void prepare(const SparseMatrix &overlap) = 0;

    /// Replaces the collected load by the solution in the rows of this rank's unknowns.
    virtual void solve_in_place(Dense<T> &block) const = 0;

    /// Returns whether solve_in_place() errs only by rounding.
    virtual bool has_exact_factors() const { return false; }

    /// Switches to a slower but more stable factorization, and returns whether there is one. It is
    /// const because the solves that call it keep their meaning.
    virtual bool fall_back() const { return false; }

    std::shared_ptr<const Unknowns> unknowns;
    SparseMatrix matrix;

    /// Collects a load, and clears the fixed rows.
    void restrict_load(Dense<T> &load) const;

  private:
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

  using HelmholtzSolver = LinearSolver<Complex>;

  /// Returns whether Substructuring is tried before MUMPS gets the whole matrix.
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

  std::unique_ptr<HelmholtzSolver> make_helmholtz_solver(const SolverSettings &settings,
                                                         std::shared_ptr<const Unknowns> unknowns,
                                                         int dimension);

  /// GMRES solves this many columns together, and restarts after this many steps.
  constexpr int krylov_columns = 8;
  constexpr int krylov_restart = 200;
  /// Returns a solver for the real 2 × 2 block system: Amesos's LU factorization, or Belos's GMRES
  /// with one overlapping subdomain for each rank and impedance conditions between them.
  std::unique_ptr<HelmholtzSolver>
  make_block_solver(const SolverSettings &settings, const std::shared_ptr<const Unknowns> &unknowns,
                    int dimension);

  /// Factorizes a symmetric positive definite matrix. Collective on the group of the unknowns.
  std::unique_ptr<LinearSolver<double>>
  factorize_real(SparseMatrix matrix, std::shared_ptr<const Unknowns> unknowns, int dimension);
} // namespace cloak
