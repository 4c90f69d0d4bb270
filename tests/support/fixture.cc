#include <support/fixture.h>
#include <support/program.h>

#include <cloak/driver/resource_plan.h>

#include <random>

namespace cloak::test
{
  Parameters parameters_from(const Words &settings)
  {
    return Parameters("", settings);
  }

  Fixture::Fixture(const Words &settings, const bool refine_half)
    : parameters(parameters_from(tiny_problem() + settings)),
      ranks(Communicator(), 1, count(parameters.waves.frequencies))
  {
    const auto geometry = make_geometry(
      parameters.geometry, {parameters.discretization, parameters.shortest_wavelength()});
    grid.emplace(geometry->make_mesh(), ranks.group);
    if (refine_half)
    {
      const CellLattice cells = grid->lattice(1, false);
      std::vector<Mark> marks(cells.n_cells());
      for (int c = 0; c < cells.n_cells(); ++c)
        marks[c] = dot(*cells.cell(c), {1, 0.3}) > 1.1 ? Mark::refine : Mark::keep;
      grid->adapt(marks, Matrix(static_cast<int>(grid->count_cells().cloak), 1));
    }
    const int degree = geometry->resolution().degree;
    const Physics physics(parameters.geometry, parameters.medium, parameters.design.material.law,
                          parameters.goal);
    model.emplace(discretize(*grid, degree, physics.space_options(parameters.solver)),
                  parameters.model_settings(), physics, ranks,
                  ResourcePlanner(parameters, ranks.world).plan(grid->count_cells(), degree, 1));
    model->assemble();
    graded.emplace(*model, model->risk(), map.emplace(*model, parameters.design));
  }

  Vector Fixture::wavy_design() const
  {
    const std::vector<Point> &centres = model->space().cell_centres();
    Vector tau(centres.size());
    for (int c = 0; c < count(tau); ++c)
      tau[c] = 0.1 * std::sin(2 * centres[c][0] + 1) * std::cos(centres[c][1] + 0.5);
    return tau;
  }

  Matrix random_matrix(const int rows, const int columns, const unsigned int seed)
  {
    std::mt19937 engine(seed);
    std::normal_distribution<double> normal;
    Matrix matrix(rows, columns);
    for (double &entry : matrix)
      entry = normal(engine);
    return matrix;
  }
} // namespace cloak::test
