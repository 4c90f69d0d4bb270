#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/interruption.h>
#include <cloak/base/profile.h>
#include <cloak/solvers/direct_factors.h>
#include <cloak/solvers/linear_solver.h>

#include <utility>

namespace cloak
{
  namespace
  {
    template <typename T>
    constexpr bool is_wave = std::is_same_v<T, Complex>;

    template <typename T>
    class DirectSolver : public FactoredSolver<T>
    {
    public:
      DirectSolver(const std::shared_ptr<const Unknowns> &numbering, const SolverSettings &settings,
                   const int dimension, const double largest_residual)
        : FactoredSolver<T>(numbering, largest_residual), factors(numbering, settings, dimension)
      {
      }

    private:
      void prepare() override { factors.factorize(this->matrix); }
      void solve_in_place(Dense<T> &block) const override { factors.solve(block); }
      bool has_exact_factors() const override { return factors.are_exact(); }
      bool fall_back() override { return factors.factorize_more_stably(this->matrix); }

      DirectFactors<T> factors;
    };
  } // namespace

  template <typename T>
  void LinearSolver<T>::factorize(SparseMatrix new_matrix)
  {
    const PhaseTimer timer(Phase::factorization);
    AssertDimension(new_matrix.pattern->rows(), unknowns->layout->rows());
    allow_interruption();
    matrix = std::move(new_matrix);
    unknowns->check_finite(matrix);
    prepare();
  }

  template <typename T>
  Dense<T> LinearSolver<T>::solve(Dense<T> load, const SolveHints<T> &hints)
  {
    AssertDimension(load.rows(), matrix.pattern->rows());
    if (load.columns() == 0)
      return load;
    allow_interruption();
    const PhaseTimer timer(Phase::solves);
    if (is_wave<T>)
      profile().solves += load.columns();
    unknowns->restrict_load(load);
    return find_fields(load, hints);
  }

  template <typename T>
  double FactoredSolver<T>::relative_residual(const Dense<T> &load, const Dense<T> &field) const
  {
    const Dense<T> residual = unknowns->residual(matrix, load, field);
    const Vector squares =
      unknowns->layout->group().sum(Vector{residual.squaredNorm(), load.squaredNorm()});
    return squares[0] == 0 ? 0 : std::sqrt(squares[0] / squares[1]);
  }

  template <typename T>
  typename FactoredSolver<T>::Accuracy FactoredSolver<T>::solve_and_refine(const Dense<T> &load,
                                                                           Dense<T> &field) const
  {
    const auto approximate = [&](Dense<T> block)
    {
      solve_in_place(block);
      unknowns->layout->distribute(block);
      return block;
    };
    const Dense<T> weights = probe_weights<T>(load.columns());
    const Dense<T> mixed_load = product(load, weights);
    field = approximate(load);

    constexpr int most_refinements = 40;
    Accuracy accuracy;
    for (int step = 0;; ++step)
    {
      const double previous =
        std::exchange(accuracy.residual, relative_residual(mixed_load, product(field, weights)));
      if (accuracy.residual <= tolerance || step == most_refinements ||
          !(accuracy.residual < 0.9 * previous))
        return accuracy;
      const Dense<T> correction = approximate(unknowns->residual(matrix, load, field));
      field += correction;
      const Vector squares =
        unknowns->layout->group().sum(Vector{correction.squaredNorm(), field.squaredNorm()});
      accuracy.correction = std::sqrt(squares[0] / squares[1]);
    }
  }

  template <typename T>
  Dense<T> FactoredSolver<T>::find_fields(const Dense<T> &load, const SolveHints<T> & /*hints*/)
  {
    // At a sharp resonance, or beside a sliver of a cell, the terms of A u are far larger than the
    // load, and rounding alone leaves a large residual. The corrections show whether u is right.
    const auto is_good = [&](const Accuracy &accuracy, const double largest_correction)
    {
      return accuracy.residual <= tolerance || (has_exact_factors() && accuracy.residual < 1e-2 &&
                                                accuracy.correction < largest_correction);
    };
    Dense<T> field;
    Accuracy accuracy = solve_and_refine(load, field);
    if (!is_good(accuracy, 1e-6) && fall_back())
      accuracy = solve_and_refine(load, field);
    if (is_good(accuracy, 1e-4))
      return field;
    if (!std::isfinite(accuracy.residual))
      refuse_infinite_solution();
    throw RunError(text("A solve failed: its relative residual is ", accuracy.residual,
                        has_exact_factors()
                          ? ". The matrix is nearly singular. Look for a gap or a part that is far "
                            "thinner than the others, or a resonance without any loss."
                          : ". Lower Solver/Low-rank tolerance, raise Solver/Tolerance, or use "
                            "Solver/Method = direct."));
  }

  template class LinearSolver<double>;
  template class LinearSolver<Complex>;
  template class FactoredSolver<double>;
  template class FactoredSolver<Complex>;

  void refuse_infinite_solution()
  {
    throw RunError("A solve gave a value that is not finite (NaN or overflow). Check the size of "
                   "the design and of the noise.");
  }

  bool uses_built_in_solver(const SolverSettings &settings)
  {
    return settings.is_complex_direct() && settings.has_own_fronts();
  }

  std::unique_ptr<HelmholtzSolver>
  make_direct_solver(const SolverSettings &settings,
                     const std::shared_ptr<const Unknowns> &unknowns, const int dimension)
  {
    if (settings.method == SolverMethod::block_direct)
      return make_block_direct_solver(unknowns);
    return std::make_unique<DirectSolver<Complex>>(
      unknowns, settings, dimension,
      settings.low_rank_tolerance > 0 ? settings.tolerance.value_or(direct_residual / 100)
                                      : direct_residual);
  }

  std::unique_ptr<LinearSolver<double>>
  factorize_real(SparseMatrix matrix, const std::shared_ptr<const Unknowns> &unknowns,
                 const int dimension)
  {
    // A smooth solution on a fine mesh has a large residual from rounding alone.
    auto solver = std::make_unique<DirectSolver<double>>(unknowns, SolverSettings(), dimension,
                                                         100 * direct_residual);
    solver->factorize(std::move(matrix));
    return solver;
  }
} // namespace cloak
