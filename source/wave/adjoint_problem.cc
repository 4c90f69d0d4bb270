#include <cloak/wave/adjoint_problem.h>

namespace cloak
{
  std::vector<Linearization> AdjointProblem::linearize(const ForwardSolution &forward,
                                                       const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), system.rows());
    AssertDimension(fields.columns(), forward.total.columns());
    const MultiVector adjoints =
      system.discretization.wave_basis().at_points(system.on_cloak(fields));
    const ComplexVector &first = system.coefficient_derivative(1);
    std::vector<Linearization> waves(adjoints.columns());
    for (int j = 0; j < count(waves); ++j)
    {
      MultiVector products(adjoints.rows(), 1);
      for (int row = 0; row < adjoints.rows(); ++row)
        products(row, 0) = times(first[row], times(adjoints(row, j), forward.total(row, j)));
      waves[j] = {forward.total.slice(j, 1), adjoints.slice(j, 1), system.density_of(products), j};
    }
    return waves;
  }
} // namespace cloak
