#include <cloak/base/dense_algebra.h>

#include <cloak/base/profile.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/fem/cell_operator.h>
#include <cloak/fem/cycle_spaces.h>
#include <cloak/solvers/iterative_solver.h>
#include <cloak/wave/wave_system.h>

#include <numeric>

namespace cloak
{
  WaveSystem::WaveSystem(const Exterior &exterior, const int order, const SolvePlan &solve_plan,
                         std::shared_ptr<SolverSlot> solver_slot,
                         const Communicator &column_sharers)
    : discretization(exterior.space), physics(exterior.physics), plan(solve_plan),
      wavenumber(exterior.wavenumber), damped_wavenumber(physics.exterior.damped(wavenumber)),
      harmonic(order), terms(exterior.terms),
      whole_observation(exterior.observation,
                        physics.goal->dense_rows(
                          {discretization, physics.exterior, wavenumber, order, exterior.sources}),
                        discretization.group()),
      whole_unknowns(exterior.unknowns.at(order > 0 ? 1 : 0)),
      matrices{whole_unknowns, exterior.observation, discretization.cloak_rows()},
      bare(exterior.bare), observation(whole_observation), slot(std::move(solver_slot))
  {
    Assert(physics.law->has_constant_density() || discretization.wave_basis().rows_per_point() > 1,
           dealii::ExcMessage("A density that varies needs spaces with gradients."));
    for (const auto &term : terms)
      if (std::optional<Border> of_term = term->border(harmonic))
        border = std::move(of_term);
    if (plan.condense)
    {
      SparseMatrix matrix = bare->at(harmonic);
      condensation =
        std::make_unique<Condensation>(discretization, matrices, matrix, column_sharers, plan);
      if (!condensation->is_accurate())
      {
        // The systems that share the slot have other unknowns.
        condensation.reset();
        slot = std::make_shared<SolverSlot>();
        return;
      }
      matrices = condensation->take_matrices();
      bare = std::make_shared<HarmonicMatrix>(HarmonicMatrix{std::move(matrix), {}});
      observation = {matrices.observation, condensation->reduce(*whole_observation.dense),
                     discretization.group()};
      observation.use_dense_block();
      for (int i = 0; border && i < count(border->rows); ++i)
        border->rows[i] = kept_row(border->rows[i]);
    }
  }

  WaveSystem::~WaveSystem()
  {
    if (slot->owner == this)
      release_solver();
    if (slot->holder == this)
      slot->holder = nullptr;
  }

  void WaveSystem::set_material(std::optional<Vector> m)
  {
    Assert(!m || m->size() == discretization.weights().size(),
           dealii::ExcMessage("m is not at the cloak's points."));
    if (!discretization.group().any(m && current ? view(*m) != view(*current)
                                                 : m || has_material()))
      return;
    forget_material();
    current = std::move(m);
  }

  void WaveSystem::forget_material()
  {
    if (slot->holder == this)
      slot->holder = nullptr;
    current.reset();
    derivatives = {};
    active.reset();
    shear = {};
    is_deformed = false;
  }

  bool WaveSystem::has_contrast()
  {
    return has_material() && discretization.group().any(std::any_of(
                               coefficient_derivative(0).begin(), coefficient_derivative(0).end(),
                               [](const Complex &c) { return c != 0.; }));
  }

  double WaveSystem::azimuthal_factor(const int point) const
  {
    return harmonic == 0 ? 0 : std::pow(harmonic / discretization.points()[point][1], 2);
  }

  void WaveSystem::set_deformation(const Matrix &jacobians)
  {
    AssertDimension(discretization.wave_basis().rows_per_point(), 3);
    AssertDimension(jacobians.rows(), count(discretization.weights()));
    forget_material();
    is_deformed = true;
    shear.resize(jacobians.rows());
    for (int point = 0; point < jacobians.rows(); ++point)
    {
      const double *f = jacobians.row_data(point);
      const double area = f[0] * f[3] - f[1] * f[2];
      const double circle = f[4];
      derivatives[0].insert(derivatives[0].end(),
                            {damped_wavenumber * damped_wavenumber * (area * circle - 1) +
                               azimuthal_factor(point) * (1 - area / circle),
                             1 - (f[3] * f[3] + f[1] * f[1]) * circle / area,
                             1 - (f[2] * f[2] + f[0] * f[0]) * circle / area});
      shear[point] = (f[3] * f[2] + f[1] * f[0]) * circle / area;
    }
  }

  const std::vector<int> &WaveSystem::active_cells()
  {
    if (active)
      return *active;
    const CloakBasis &basis = discretization.wave_basis();
    const std::ptrdiff_t n = basis.points_per_cell() * basis.rows_per_point();
    active.emplace();
    for (int cell = 0; cell < basis.n_cells(); ++cell)
      for (int order = 1; order <= 3; ++order)
        if (const auto first = coefficient_derivative(order).begin() + cell * n;
            std::count(first, first + n, 0.) < n)
        {
          active->push_back(cell);
          break;
        }
    return *active;
  }

  const ComplexVector &WaveSystem::coefficient_derivative(const int order)
  {
    Assert(current || order == 0, dealii::ExcMessage("The host has no derivatives."));
    if (derivatives.at(order).empty())
    {
      const MultiVector values =
        current
          ? coefficient_derivative_at(order, as_column(*current))
          : MultiVector(
              count(discretization.weights()) * discretization.wave_basis().rows_per_point(), 1);
      derivatives[order].assign(values.begin(), values.end());
    }
    return derivatives[order];
  }

  MultiVector WaveSystem::coefficient_derivative_at(const int order, const Matrix &m) const
  {
    AssertDimension(m.rows(), count(discretization.weights()));
    const PhaseTimer timer(Phase::kernels);
    const Coefficients law = physics.law->derivative(order, Vector(m.data(), m.size()));
    const int per_point = discretization.wave_basis().rows_per_point();
    AssertDimension(law.b.size(), std::size_t(m.size()));
    AssertDimension(law.a.size(), physics.law->has_constant_density() ? 0 : law.b.size());
    const double host = order == 0 ? 1 : 0;
    const Complex square = damped_wavenumber * damped_wavenumber;
    MultiVector values(m.rows() * per_point, m.columns());
    for (int point = 0; point < m.rows(); ++point)
      for (int j = 0; j < m.columns(); ++j)
      {
        const std::size_t i = std::size_t(point) * m.columns() + j;
        values(point * per_point, j) = times(square, law.b[i] - host);
        if (law.a.size() == 0)
          continue;
        for (int d = 1; d < per_point; ++d)
          values(point * per_point + d, j) = host - law.a[i];
        values(point * per_point, j) += azimuthal_factor(point) * (host - law.a[i]);
      }
    if (physics.exterior.wall_loss)
      add_inner_walls(physics.law->wall_density(order, Vector(m.data(), m.size())), values);
    return values;
  }

  void WaveSystem::add_inner_walls(const Vector &density, MultiVector &values) const
  {
    const WallCoefficients wall = physics.wall_coefficients(part_boundary, wavenumber);
    const int per_point = discretization.wave_basis().rows_per_point();
    for (int i = 0; i < count(density); ++i)
    {
      const int point = i / values.columns();
      const int j = i % values.columns();
      values(point * per_point, j) +=
        density[i] * (wall.beta - azimuthal_factor(point) * wall.gamma);
      for (int d = 1; d < per_point; ++d)
        values(point * per_point + d, j) -= density[i] * wall.gamma;
    }
  }

  MultiVector WaveSystem::derivative_load(const int order, MultiVector point_values)
  {
    const ComplexVector &coefficients = coefficient_derivative(order);
    const MultiVector given = shear.size() > 0 ? point_values : MultiVector();
    for (int row = 0; row < point_values.rows(); ++row)
      for (int j = 0; j < point_values.columns(); ++j)
        point_values(row, j) = times(coefficients[row], point_values(row, j));
    for (int point = 0; point < count(shear); ++point)
      point_values.middleRows(3 * point + 1, 2) +=
        shear[point] * given.middleRows(3 * point + 1, 2).colwise().reverse();
    return from_cloak(
      discretization.wave_basis().integrate(point_values, discretization.weights()));
  }

  Vector WaveSystem::density_of(const MultiVector &products) const
  {
    Vector density(0., discretization.weights().size());
    for (int row = 0; row < products.rows(); ++row)
      density[row / discretization.wave_basis().rows_per_point()] += 2 * products(row, 0).real();
    return density;
  }

  SparseMatrix WaveSystem::assemble()
  {
    const PhaseTimer timer(Phase::assembly);
    SparseMatrix matrix = bare->at(harmonic);
    matrix.border = border;
    const ComplexVector &contrast = coefficient_derivative(0);
    if (discretization.is_matrix_free())
    {
      if (has_material())
        matrix.unassembled.push_back({cloak_operator(discretization, contrast, shear)});
      return matrix;
    }
    const CloakBasis &basis = discretization.wave_basis();
    const int n = basis.nodes_per_cell();
    // Each shape function is a column, and the cell's matrix is their load.
    CellValues<double> shapes(basis, n);
    CellValues<Complex> weighted(basis, n);
    MultiVector local(n, n);
    std::vector<int> own_rows(n);
    std::iota(own_rows.begin(), own_rows.end(), 0);
    std::vector<int> rows(n);
    for (int cell = 0; cell < basis.n_cells() && has_material(); ++cell)
    {
      const int end = basis.points_per_cell() * basis.rows_per_point();
      const auto first = contrast.begin() + std::ptrdiff_t(cell) * end;
      if (shear.size() == 0 && std::count(first, first + end, 0.) == end)
        continue;
      shapes.evaluate_shapes(cell);
      for (int r = 0, row = cell * end; r < end; ++r, ++row)
      {
        const Complex weight =
          -discretization.weights()[row / basis.rows_per_point()] * contrast[row];
        for (int j = 0; j < n; ++j)
          weighted[r][j] = weight * shapes[r][j];
        for (int j = 0; j < n && shear.size() > 0 && r % 3 > 0; ++j)
          weighted[r][j] -= discretization.weights()[row / 3] * shear[row / 3] *
                            shapes[r % 3 == 1 ? r + 1 : r - 1][j];
      }
      local.setZero();
      weighted.integrate(cell, local, own_rows.data());
      for (int i = 0; i < n; ++i)
        rows[i] = matrices.cloak_rows[basis.cell_rows(cell)[i]];
      add_cell_matrix(*matrices.unknowns->layout, rows.data(), local, matrix);
    }
    return matrix;
  }

  HelmholtzSolver &WaveSystem::solver()
  {
    if (slot->owner != nullptr && slot->owner != this)
      release_solver();
    const int dimension = discretization.dimension();
    if (!slot->solver && solves_iteratively())
      *slot = {make_iterative_solver(plan.solver, matrices.unknowns,
                                     make_cycle_spaces(discretization, matrices.unknowns,
                                                       wavenumber, plan.highest_coarse_degree),
                                     dimension),
               nullptr, this};
    else if (!slot->solver)
      slot->solver = (border ? make_bordered_solver
                             : make_direct_solver)(plan.solver, matrices.unknowns, dimension);
    if (slot->holder != this)
    {
      slot->solver->factorize(assemble());
      slot->holder = this;
    }
    return *slot->solver;
  }

  MultiVector WaveSystem::solve_to(const std::optional<double> accuracy, MultiVector load)
  {
    AssertDimension(load.rows(), rows());
    if (load.columns() == 0)
      return load;
    if (load.columns() <= plan.columns_at_once)
      return solver().solve(std::move(load), {nullptr, accuracy});
    for (const Range &part : Range{0, load.columns()}.pieces(plan.columns_at_once))
      load.set_columns(part.first, solve_to(accuracy, load.slice(part.first, part.size)));
    return load;
  }

  MultiVector WaveSystem::solve(MultiVector load, const Recurring problem)
  {
    // Beyond this many sources, the last solutions would take too much memory.
    constexpr int most_kept = 16;
    if (!solves_iteratively() || load.columns() > most_kept)
      return solve(std::move(load));
    MultiVector &last = last_solutions.at(problem);
    return last = solver().solve(std::move(load), {&last, tolerance});
  }

  MultiVector WaveSystem::apply_bare(const MultiVector &field) const
  {
    MultiVector load = bare->apply(harmonic, field);
    if (border)
      border->add_product(field, load);
    return load;
  }

  MultiVector WaveSystem::at_receivers(const MultiVector &whole_fields)
  {
    if (physics.receivers->empty())
      return {0, whole_fields.columns()};
    if (!receiver_reader)
      receiver_reader.emplace(discretization, physics.exterior, wavenumber, harmonic,
                              physics.receivers->positions);
    return receiver_reader->read(whole_fields);
  }

  MultiVector WaveSystem::from_cloak(MultiVector cloak_load) const
  {
    AssertDimension(cloak_load.rows(), count(matrices.cloak_rows));
    if (is_only_cloak())
      return cloak_load;
    MultiVector load(rows(), cloak_load.columns());
    load.add_rows(matrices.cloak_rows, cloak_load);
    return load;
  }

} // namespace cloak
