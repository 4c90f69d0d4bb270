#include "belos_traits.h"

#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>

namespace cloak
{
  int solve_by_gmres(const Communicator &group, const Multiplication &multiply, MultiVector &block,
                     const double tolerance, const int most_steps)
  {
    const Eigen::Index n_rows = Eigen::Index(2) * block.rows();
    const RealColumns load(group, n_rows, std::llround(group.sum(static_cast<double>(n_rows))),
                           block.columns());
    load.assign(block);
    RealColumns solution = load.similar(block.columns());
    solution.assign(MultiVector(block.rows(), block.columns()));
    // Belos starts with the residual of the zero vector, which need not cost a product.
    bool is_first = true;
    const Multiplication product = [&](const MultiVector &x)
    { return std::exchange(is_first, false) ? x : multiply(x); };
    Belos::LinearProblem<double, RealColumns, Multiplication> problem(
      Teuchos::rcpFromRef(product), Teuchos::rcpFromRef(solution), Teuchos::rcpFromRef(load));
    problem.setProblem();

    const auto options = Teuchos::parameterList();
    options->set("Convergence Tolerance", tolerance)
      .set("Implicit Residual Scaling", "None")
      .set("Explicit Residual Scaling", "None")
      .set("Maximum Iterations", most_steps)
      .set("Num Blocks", static_cast<int>(std::min<std::ptrdiff_t>(most_steps, load.global_rows)))
      .set("Maximum Restarts", 0)
      .set("Block Size", block.columns())
      .set("Orthogonalization", "DGKS")
      .set("Verbosity", 0);
    // This runs the columns side by side, each in its own Krylov space. Belos's block and recycling
    // methods save at most 7% of the steps, since the cycle leaves them few slow modes to find, and
    // they take up to twice as long.
    Belos::PseudoBlockGmresSolMgr<double, RealColumns, Multiplication> gmres(
      Teuchos::rcpFromRef(problem), options);
    // The caller judges the result by its true residual.
    gmres.solve();
    block = solution.as_complex();
    return gmres.getNumIters();
  }
} // namespace cloak
