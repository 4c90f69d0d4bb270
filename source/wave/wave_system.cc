#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/wave/wave_system.h>

namespace cloak
{
  std::shared_ptr<const SparseMatrix> assemble_goal(const Discretization &discretization,
                                                    const MediumSettings &medium)
  {
    const Domain &domain = discretization.domain;
    if (medium.goal == Goal::hide)
      return std::make_shared<SparseMatrix>(discretization.assemble_observation(
        [&](const Point &x) { return domain.observed.excess(x, domain.dimension); }));

    const auto distance = [&](const Point &x)
    { return norm(x - medium.target_centre) - medium.target_radius; };
    auto target = std::make_shared<SparseMatrix>(discretization.assemble_observation(distance));
    const Communicator &group = discretization.group();
    const double measure = group.sum(std::accumulate(target->real.begin(), target->real.end(), 0.));
    const double expected =
      (domain.dimension == 2 ? pi : 4 * pi / 3) * std::pow(medium.target_radius, domain.dimension);
    const bool meets_cloak =
      group.any(std::any_of(discretization.points.begin(), discretization.points.end(),
                            [&](const Point &x) { return distance(x) < 0; }));
    if (meets_cloak || measure < 0.8 * expected ||
        domain.observed.excess(medium.target_centre, domain.dimension) >
          -medium.target_radius * (1 - 1e-9))
      throw InputError(
        text("Objective/Target centre = ", point_text(medium.target_centre, domain.dimension),
             " with Target radius = ", medium.target_radius,
             ": the target must lie in the host, clear of the obstacle, the cloak and the PML, and "
             "not be much smaller than a cell."));
    return target;
  }

  WaveSystem::WaveSystem(const Discretization &space, const MediumSettings &medium_settings,
                         const double frequency, std::shared_ptr<const SparseMatrix> observation,
                         const SolvePlan &solve_plan, std::shared_ptr<SolverSlot> solver_slot,
                         const Communicator &team)
    : discretization(space), medium(medium_settings), plan(solve_plan),
      wavenumber(2 * pi * frequency / medium.sound_speed),
      whole_observation(std::move(observation)),
      whole_unknowns(std::make_shared<Unknowns>(
        space.layout, medium.sound_soft ? space.on_obstacle : std::vector<bool>())),
      matrices{
        whole_unknowns, SparseMatrix(space.pattern, true), whole_observation, {}, space.cloak_rows},
      slot(std::move(solver_slot))
  {
    space.visit_helmholtz(
      wavenumber, medium.pml_reflection,
      [&](const int cell, const Block &matrix)
      { add_cell_matrix(*space.layout, space.rows_of(cell), matrix, matrices.bare); });
    if (plan.solver.method == SolverMethod::block_iterative)
      matrices.overlap = space.assemble_overlap(wavenumber, medium.pml_reflection);
    if (plan.condense)
    {
      condensation = std::make_unique<Condensation>(space, matrices, team, plan.block_width);
      matrices = condensation->take_matrices();
    }
    observed_rows = matrices.observation->occupied_rows();
    if (condensation)
      dense_observation = matrices.observation->dense_part(observed_rows);
    set_bare();
  }

  WaveSystem::~WaveSystem()
  {
    if (slot->holder == this)
      slot->holder = nullptr;
  }

  void WaveSystem::set_material(const Vector &m)
  {
    const Complex host = std::pow(wavenumber * Complex(1, medium.attenuation), 2);
    ComplexVector values(m.size());
    for (std::size_t q = 0; q < m.size(); ++q)
      values[q] = host * std::exp(2 * m[q]);
    set_kappa(std::move(values));
  }

  void WaveSystem::set_bare()
  {
    set_kappa(ComplexVector(discretization.weights.size(), wavenumber * wavenumber));
  }

  void WaveSystem::set_kappa(ComplexVector values)
  {
    if (discretization.group().any(values != material) && slot->holder == this)
      slot->holder = nullptr;
    material = std::move(values);
  }

  SparseMatrix WaveSystem::assemble() const
  {
    const PhaseTimer timer(Phase::assembly);
    // Only the cloak's mass term differs from the bare operator.
    SparseMatrix matrix = matrices.bare;
    const CloakBasis &basis = discretization.wave_basis;
    const int n = basis.nodes_per_cell();
    const int n_points = basis.points_per_cell();
    Block local(n, n);
    Block weighted(n_points, n);
    Matrix by_node(n, n_points);
    std::vector<int> points(n_points);
    std::vector<int> rows(n);
    std::iota(points.begin(), points.end(), 0);
    for (const int q : points)
      for (int i = 0; i < n; ++i)
        by_node(i, q) = basis.values(q, i);
    for (int cell = 0; cell < basis.n_cells(); ++cell)
    {
      for (const int q : points)
      {
        const Complex weight = (wavenumber * wavenumber - material[cell * n_points + q]) *
                               discretization.weights[cell * n_points + q];
        for (int j = 0; j < n; ++j)
          weighted(q, j) = weight * basis.values(q, j);
      }
      for (int i = 0; i < n; ++i)
      {
        combine_rows(by_node.row(i), points.data(), n_points, weighted.real_row(0), 2 * n,
                     local.real_row(i), false);
        rows[i] = matrices.cloak_rows[basis.cell_rows(cell)[i]];
      }
      add_cell_matrix(*matrices.unknowns->layout, rows.data(), local, matrix);
    }
    return matrix;
  }

  Block WaveSystem::solve(Block load)
  {
    if (load.columns() == 0)
      return load;
    if (slot->holder != this)
    {
      if (!slot->solver)
        slot->solver =
          make_helmholtz_solver(plan.solver, matrices.unknowns, discretization.domain.dimension);
      slot->solver->factorize(assemble(), matrices.overlap);
      slot->holder = this;
    }
    if (load.columns() <= plan.block_width)
      return slot->solver->solve(std::move(load));
    for (const Range &part : Range{0, load.columns()}.pieces(plan.block_width))
      load.set_columns(part.first, slot->solver->solve(load.slice(part.first, part.size)));
    return load;
  }

  Block WaveSystem::from_cloak(Block cloak_load) const
  {
    if (is_only_cloak())
      return cloak_load;
    Block load(rows(), cloak_load.columns());
    load.add_rows(matrices.cloak_rows, cloak_load);
    return load;
  }

  void WaveSystem::add_observation(const Block &field, Block &load) const
  {
    const PhaseTimer timer(Phase::kernels);
    load.add_rows(observed_rows,
                  conjugate(dense_observation.rows() > 0
                              ? product(dense_observation, field.select_rows(observed_rows))
                              : matrices.observation->multiply_rows(observed_rows, field)));
  }

  Block WaveSystem::observe(const Block &field) const
  {
    Block load(rows(), field.columns());
    add_observation(field, load);
    return load;
  }

  Block WaveSystem::apply_bare(const Block &field) const
  {
    return matrices.bare * field;
  }
} // namespace cloak
