#include <cloak/base/profile.h>
#include <cloak/wave/far_field.h>
#include <cloak/wave/forward_problem.h>

namespace cloak
{
  namespace
  {
    Vector real_parts(const Block &row)
    {
      Vector parts(row.columns());
      for (int j = 0; j < row.columns(); ++j)
        parts[j] = row(0, j).real();
      return parts;
    }
  } // namespace

  ForwardProblem::ForwardProblem(WaveSystem &wave_system, const std::vector<Source> &sources)
    : system(wave_system)
  {
    const PhaseTimer timer(Phase::assembly);
    const Discretization &space = system.discretization;
    const int n = count(sources);
    for (const Source &source : sources)
      waves.emplace_back(source, system.wavenumber, space.domain);
    incident_on_cloak = incident_at(space.points);

    Block at_nodes;
    if (system.medium.sound_soft || system.medium.goal != Goal::hide)
    {
      at_nodes = incident_at(space.node_positions());
      space.layout->distribute(at_nodes);
    }
    Block whole(space.layout->rows(), n);
    if (system.medium.sound_soft)
    {
      for (int row = 0; row < whole.rows(); ++row)
        for (int j = 0; j < n && system.whole_unknowns->numbers[row] < 0; ++j)
          whole(row, j) = -at_nodes(row, j);
      space.layout->distribute(whole);
      obstacle_values = system.kept_part(whole);
      obstacle_load = system.apply_bare(obstacle_values);
      obstacle_load *= -1;
    }
    else
    {
      for (const ObstaclePoint &point : space.obstacle_points)
        for (int j = 0; j < n; ++j)
        {
          const Complex flux = -point.weight * waves[j].derivative(point.position, point.normal);
          for (int i = 0; i < space.nodes_per_cell; ++i)
            whole(space.rows_of(point.cell)[i], j) += flux * point.shape_values[i];
        }
      obstacle_load = system.kept_part(whole);
    }

    if (system.medium.goal == Goal::hide)
      return;
    const Block observed = conjugate(*system.whole_observation * at_nodes);
    constant_term = real_parts(space.group().sum(column_products(observed, at_nodes)));
    linear_term = system.reduce(observed);
  }

  Block ForwardProblem::incident_at(const std::vector<Point> &positions) const
  {
    Block values(count(positions), count(waves));
    for (int i = 0; i < values.rows(); ++i)
      for (int j = 0; j < values.columns(); ++j)
        values(i, j) = waves[j](positions[i]);
    return values;
  }

  Block ForwardProblem::contrast_load(Block at_points) const
  {
    for (int q = 0; q < at_points.rows(); ++q)
      for (int j = 0; j < at_points.columns(); ++j)
        at_points(q, j) =
          times(at_points(q, j), system.kappa()[q] - system.wavenumber * system.wavenumber);
    return system.from_cloak(
      system.discretization.wave_basis.integrate(at_points, system.discretization.weights));
  }

  ForwardSolution ForwardProblem::solve() const
  {
    const PhaseTimer timer(Phase::kernels);
    const Discretization &space = system.discretization;
    const auto with_incident = [&](const Block &scattered)
    { return space.wave_basis.at_points(system.on_cloak(scattered)) += incident_on_cloak; };
    const bool soft = system.medium.sound_soft;
    ForwardSolution solution;
    solution.scattered = system.solve(
      contrast_load(soft ? with_incident(obstacle_values) : incident_on_cloak) += obstacle_load);
    if (soft)
      solution.scattered += obstacle_values;
    solution.total = with_incident(solution.scattered);
    solution.observed = observe(solution.scattered);

    if (is_low_frequency(system))
    {
      solution.cross_section = radiated_power(*this, solution);
      return solution;
    }
    // The bare operator is real outside the PML, so Im uᴴAu is the scattered power that the PML
    // absorbs.
    const Block power = space.group().sum(
      column_products(solution.scattered, conjugate(system.apply_bare(solution.scattered))));
    solution.cross_section.resize(waves.size());
    for (int j = 0; j < count(waves); ++j)
      solution.cross_section[j] = std::max(0., power(0, j).imag() / system.wavenumber);
    return solution;
  }

  Observation ForwardProblem::observe(const Block &scattered, const int source) const
  {
    Observation observed{{}, system.observe(scattered)};
    observed.q = real_parts(column_products(observed.adjoint_load, scattered));
    const auto source_of = [&](const int j) { return source < 0 ? j : source; };
    for (int row = 0; row < linear_term.rows(); ++row)
      for (int j = 0; j < scattered.columns(); ++j)
      {
        observed.adjoint_load(row, j) += linear_term(row, source_of(j));
        observed.q[j] += 2 * times(linear_term(row, source_of(j)), scattered(row, j)).real();
      }
    observed.q = system.discretization.group().sum(observed.q);
    for (int j = 0; j < scattered.columns() && constant_term.size() > 0; ++j)
      observed.q[j] += constant_term[source_of(j)];
    return observed;
  }
} // namespace cloak
