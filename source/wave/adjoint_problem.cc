#include <cloak/wave/adjoint_problem.h>

namespace cloak
{
  Vector Linearization::gradient(const ComplexVector &kappa) const
  {
    Vector density(kappa.size());
    for (int q = 0; q < count(kappa); ++q)
      density[q] = 4 * times(kappa[q], times(adjoint(q, 0), total(q, 0))).real();
    return density;
  }

  std::vector<Linearization> AdjointProblem::solve(const ForwardSolution &forward) const
  {
    const Block adjoints = system.discretization.wave_basis.at_points(
      system.on_cloak(system.solve(forward.observed.adjoint_load)));
    std::vector<Linearization> waves(adjoints.columns());
    for (int j = 0; j < count(waves); ++j)
      waves[j] = {forward.total.slice(j, 1), adjoints.slice(j, 1)};
    return waves;
  }
} // namespace cloak
