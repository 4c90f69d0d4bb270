#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/far_field.h>
#include <cloak/wave/forward_problem.h>
#include <cloak/wave/harmonics.h>

namespace cloak
{
  ForwardProblem::ForwardProblem(WaveSystem &wave_system, std::vector<Source> all_sources,
                                 const int first)
    : system(wave_system), sources(std::move(all_sources)),
      waves(make_harmonics(sources, system.damped_wavenumber, system.discretization.domain(),
                           system.harmonic, &system.physics.exterior)),
      first_source(first)
  {
    const PhaseTimer timer(Phase::assembly);
    const Discretization &space = system.discretization;
    const Physics &physics = system.physics;
    incident_on_cloak = incident_at(space.points(), space.wave_basis().rows_per_point());

    MultiVector whole(space.layout()->rows(), count(waves));
    for (const auto &term : system.terms)
      term->add_load(*this, whole);
    exterior_load = system.kept_part(whole);

    const bool is_constrained =
      std::any_of(physics.walls.begin(), physics.walls.end(),
                  [](const auto &wall) { return wall.second->is_constraint(); });
    if (is_constrained)
    {
      const MultiVector at_nodes = interpolate_incident();
      for (int row = 0; row < whole.rows(); ++row)
        whole.row(row) = (system.whole_unknowns->numbers[row] < 0 ? -1. : 0.) * at_nodes.row(row);
      space.layout()->distribute(whole);
      wall_values = system.kept_part(whole);
    }
    if (physics.goal->observes_total_field())
      observe_with({whole.rows(), count(waves)},
                   {system.whole_observation.dense->weights.columns(), count(waves)});
  }

  const MultiVector &ForwardProblem::incident_at_nodes() const
  {
    if (!interpolant)
      interpolant = interpolate_incident();
    return *interpolant;
  }

  MultiVector ForwardProblem::interpolate_incident() const
  {
    MultiVector values = incident_at(system.discretization.node_positions(), 1);
    system.discretization.layout()->distribute(values);
    return values;
  }

  void ForwardProblem::observe_with(MultiVector at_nodes, MultiVector in_readings)
  {
    const Observation &observation = system.whole_observation;
    const DenseRows &dense = *observation.dense;
    const Communicator &group = system.discretization.group();
    if (system.physics.goal->observes_total_field() &&
        group.any(!observation.sparse_rows().empty()))
      at_nodes += interpolate_incident();
    if (dense.incident.size() > 0)
      in_readings += dense.incident.slice(first_source, count(waves));

    MultiVector load(at_nodes.rows(), at_nodes.columns());
    observation.add_sparse_load(at_nodes, load);
    MultiVector energies = group.sum(column_products(load, at_nodes));
    if (in_readings.rows() > 0)
    {
      const MultiVector dual = dense.dual(in_readings, SourceOfColumn::each(first_source));
      load.add_rows(dense.rows, product(dense.weights, dual));
      energies += column_products(dual, in_readings);
    }
    constant_term = column(energies.real().transpose());
    linear_term = system.reduce(load);
  }

  MultiVector ForwardProblem::at_receivers(const MultiVector &whole_fields, const int source) const
  {
    MultiVector values = system.at_receivers(whole_fields);
    for (int i = 0; i < values.rows(); ++i)
      for (int j = 0; j < values.columns(); ++j)
        values(i, j) *= harmonic_factor(system.harmonic, sources[source < 0 ? j : source],
                                        azimuth_of(system.physics.receivers->positions[i]));
    return values;
  }

  ObservedEnergy ForwardProblem::correct(const MultiVector &scattered, const MultiVector &at_nodes,
                                         const MultiVector &in_readings, const Vector &q)
  {
    AssertDimension(count(q), scattered.columns());
    observe_with(at_nodes, in_readings);
    ObservedEnergy observed = observe(scattered);
    constant_term += q - observed.q;
    observed.q = q;
    return observed;
  }

  MultiVector ForwardProblem::incident_at(const std::vector<Point> &positions,
                                          const int rows_per_point) const
  {
    MultiVector values(count(positions) * rows_per_point, count(waves));
    for (int row = 0; row < values.rows(); ++row)
      for (int j = 0; j < values.columns(); ++j)
      {
        const Point &x = positions[row / rows_per_point];
        values(row, j) = row % rows_per_point == 0
                           ? waves[j]->value(x)
                           : waves[j]->derivative(x, Point::Unit(row % rows_per_point - 1));
      }
    return values;
  }

  MultiVector ForwardProblem::total_field(const MultiVector &scattered) const
  {
    return system.discretization.wave_basis().at_points(system.on_cloak(scattered)) +
           incident_on_cloak;
  }

  /// A u = ∫⟦u_inc,·⟧₀ + the walls' load.
  ForwardSolution ForwardProblem::solve() const
  {
    const PhaseTimer timer(Phase::kernels);
    ForwardSolution solution;
    if (wall_values.columns() == 0)
      solution.scattered = system.solve(
        system.derivative_load(0, incident_on_cloak) + exterior_load, WaveSystem::forward);
    else
      solution.scattered =
        wall_values + system.solve(system.derivative_load(0, total_field(wall_values)) +
                                     exterior_load - system.apply_bare(wall_values),
                                   WaveSystem::forward);
    solution.total = total_field(solution.scattered);
    solution.observed = observe(solution.scattered);
    solution.cross_section = pml_takes_scattered_power(system) ? absorbed_in_pml(solution.scattered)
                                                               : radiated_power(*this, solution);
    return solution;
  }

  Vector ForwardProblem::exterior_losses(const MultiVector &scattered,
                                         const bool of_total_field) const
  {
    Vector power(0., scattered.columns());
    for (const auto &term : system.terms)
      term->add_absorbed_power(*this, scattered, of_total_field, power);
    return power;
  }

  /// -Im uᴴA₀u is the power that the PML, the walls and other fluids take from u.
  Vector ForwardProblem::absorbed_in_pml(const MultiVector &scattered) const
  {
    const Matrix power =
      column_products(scattered, system.apply_bare(scattered).conjugate()).imag().transpose() -
      view(exterior_losses(scattered, false));
    return column(system.discretization.group().sum(power).cwiseMax(0) / system.wavenumber);
  }

  Vector ForwardProblem::absorption(const ForwardSolution &solution) const
  {
    const Discretization &space = system.discretization;
    Matrix power = as_column(exterior_losses(solution.scattered, true)).transpose();
    const ComplexVector &contrast = system.coefficient_derivative(0);
    // The plates take their part from the host too, so it is none of the cloak's.
    const Complex without_plates = std::pow(system.wavenumber / system.damped_wavenumber, 2);
    for (int point = 0; point < count(space.weights()); ++point)
    {
      const int row = point * space.wave_basis().rows_per_point();
      power += space.weights()[point] * times(without_plates, contrast[row]).imag() *
               solution.total.row(row).cwiseAbs2();
    }
    return column(space.group().sum(power).transpose() / system.wavenumber);
  }

  MultiVector ForwardProblem::reactions(const ForwardSolution &solution) const
  {
    MultiVector flux = system.padded(system.apply_bare(solution.scattered) -
                                     system.derivative_load(0, solution.total) - exterior_load);
    system.discretization.layout()->collect(flux);
    for (const int row : system.whole_unknowns->owned_rows)
      flux.row(row).setZero();
    return flux;
  }

  /// Q = uᴴWu + 2 Re lᵀu + c, where l and c come from the incident wave in a total field.
  ObservedEnergy ForwardProblem::observe(const MultiVector &scattered, const int source) const
  {
    Assert(source < 0 ? scattered.columns() == count(sources) : source < count(sources),
           dealii::ExcMessage("Each column must belong to a source."));
    ObservedEnergy observed{
      {},
      system.observe(scattered, source < 0 ? SourceOfColumn::each(first_source)
                                           : SourceOfColumn::only(first_source + source))};
    observed.q = column(column_products(observed.adjoint_load, scattered).real().transpose());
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
