#include <cloak/base/dense_algebra.h>

#include <cloak/base/profile.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/wave/wave_system.h>

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    std::shared_ptr<const Unknowns> unconstrained(const Discretization &space,
                                                  const Physics &physics)
    {
      std::vector<bool> fixed(space.layout()->rows());
      for (const auto &[row, id] : space.wall_rows())
        fixed[row] = fixed[row] || physics.walls.at(id)->is_constraint();
      return std::make_shared<Unknowns>(space.layout(), fixed);
    }
  } // namespace

  WaveSystem::WaveSystem(const Discretization &space, Physics wave_physics, const double frequency,
                         std::shared_ptr<const SparseMatrix> observation,
                         const SolvePlan &solve_plan, std::shared_ptr<SolverSlot> solver_slot,
                         const Communicator &team)
    : discretization(space), physics(std::move(wave_physics)), plan(solve_plan),
      wavenumber(2 * pi * frequency / physics.exterior.sound_speed),
      whole_observation(std::move(observation)), whole_unknowns(unconstrained(space, physics)),
      slot(std::move(solver_slot))
  {
    matrices = {whole_unknowns, {space.pattern(), true}, whole_observation, {}, space.cloak_rows()};
    AssertDimension(space.wave_basis().stack_size(),
                    physics.law->has_constant_density() ? 1 : 1 + space.dimension());
    assemble_exterior();
    if (plan.condense)
    {
      condensation = std::make_unique<Condensation>(space, matrices, team, plan.block_width);
      matrices = condensation->take_matrices();
    }
    observed_rows = matrices.observation->occupied_rows();
    if (condensation)
      dense_observation = matrices.observation->dense_part(observed_rows);
  }

  WaveSystem::~WaveSystem()
  {
    if (slot->holder == this)
      slot->holder = nullptr;
  }

  void WaveSystem::assemble_exterior()
  {
    const Discretization &space = discretization;
    const auto add = [&](const int cell, const Block &matrix)
    { add_cell_matrix(*space.layout(), space.rows_of(cell), matrix, matrices.bare); };
    if (!physics.exterior.other_fluids.empty())
      fluid_operator.emplace(space.pattern(), true);
    space.visit_helmholtz(wavenumber, physics.exterior,
                          [&](const int cell, const Block &matrix)
                          {
                            add(cell, matrix);
                            if (space.is_in_other_fluid(cell))
                              add_cell_matrix(*space.layout(), space.rows_of(cell), matrix,
                                              *fluid_operator);
                          });
    for (const WallPoint &point : space.wall_points())
      if (const Complex beta = physics.walls.at(point.boundary_id)->beta(wavenumber); beta != 0.)
      {
        const Matrix shapes = as_column(as_vector(point.shape_values));
        add(point.cell, -beta * point.weight * product(shapes, Matrix(shapes.transpose())));
      }
    if (plan.solver.method == SolverMethod::block_iterative)
      matrices.overlap = space.assemble_overlap(wavenumber, physics.exterior);
  }

  void WaveSystem::set_material(std::optional<Vector> m)
  {
    Assert(!m || m->size() == discretization.weights().size(),
           dealii::ExcMessage("m is not at the cloak's points."));
    if (!discretization.group().any(m && current ? view(*m) != view(*current) : m || current))
      return;
    if (slot->holder == this)
      slot->holder = nullptr;
    current = std::move(m);
    brackets = {};
    sloped.reset();
    shear = {};
  }

  void WaveSystem::set_deformation(const Matrix &jacobians)
  {
    AssertDimension(discretization.wave_basis().stack_size(), 3);
    set_material({});
    set_material(Vector(NAN, jacobians.rows()));
    shear.resize(jacobians.rows());
    for (int point = 0; point < jacobians.rows(); ++point)
    {
      const double *f = jacobians.row_data(point);
      const double area = f[0] * f[3] - f[1] * f[2];
      brackets[0].insert(brackets[0].end(), {wavenumber * wavenumber * (area - 1),
                                             1 - (f[3] * f[3] + f[1] * f[1]) / area,
                                             1 - (f[2] * f[2] + f[0] * f[0]) / area});
      shear[point] = (f[3] * f[2] + f[1] * f[0]) / area;
    }
  }

  const std::vector<int> &WaveSystem::sloped_cells()
  {
    if (sloped)
      return *sloped;
    const CloakBasis &basis = discretization.wave_basis();
    const std::ptrdiff_t n = basis.points_per_cell() * basis.stack_size();
    sloped.emplace();
    for (int cell = 0; cell < basis.n_cells(); ++cell)
      for (int order = 1; order <= 3; ++order)
        if (const auto first = bracket(order).begin() + cell * n;
            std::count(first, first + n, 0.) < n)
        {
          sloped->push_back(cell);
          break;
        }
    return *sloped;
  }

  const ComplexVector &WaveSystem::bracket(const int order)
  {
    Assert(current || order == 0, dealii::ExcMessage("The host has no derivatives."));
    if (brackets.at(order).empty())
    {
      const Block values =
        current
          ? bracket_at(order, as_column(*current))
          : Block(count(discretization.weights()) * discretization.wave_basis().stack_size(), 1);
      brackets[order].assign(values.begin(), values.end());
    }
    return brackets[order];
  }

  Block WaveSystem::bracket_at(const int order, const Matrix &m) const
  {
    const PhaseTimer timer(Phase::kernels);
    const Coefficients law = physics.law->derivative(order, Vector(m.data(), m.size()));
    const int stack = discretization.wave_basis().stack_size();
    AssertDimension(law.b.size(), std::size_t(m.size()));
    AssertDimension(law.a.size(), stack > 1 ? law.b.size() : 0);
    const double host = order == 0 ? 1 : 0;
    Block values(m.rows() * stack, m.columns());
    for (int point = 0; point < m.rows(); ++point)
      for (int j = 0; j < m.columns(); ++j)
      {
        const std::size_t i = std::size_t(point) * m.columns() + j;
        values(point * stack, j) = wavenumber * wavenumber * (law.b[i] - host);
        for (int d = 1; d < stack; ++d)
          values(point * stack + d, j) = host - law.a[i];
      }
    return values;
  }

  Block WaveSystem::bracket_load(const int order, Block stacks)
  {
    const ComplexVector &coefficients = bracket(order);
    const Block given = shear.size() > 0 ? stacks : Block();
    for (int row = 0; row < stacks.rows(); ++row)
      for (int j = 0; j < stacks.columns(); ++j)
        stacks(row, j) = times(coefficients[row], stacks(row, j));
    for (int point = 0; point < count(shear); ++point)
      stacks.middleRows(3 * point + 1, 2) +=
        shear[point] * given.middleRows(3 * point + 1, 2).colwise().reverse();
    return from_cloak(discretization.wave_basis().integrate(stacks, discretization.weights()));
  }

  Vector WaveSystem::density_of(const Block &products) const
  {
    Vector density(0., discretization.weights().size());
    for (int row = 0; row < products.rows(); ++row)
      density[row / discretization.wave_basis().stack_size()] += 2 * products(row, 0).real();
    return density;
  }

  SparseMatrix WaveSystem::assemble()
  {
    const PhaseTimer timer(Phase::assembly);
    SparseMatrix matrix = matrices.bare;
    const ComplexVector &contrast = bracket(0);
    const CloakBasis &basis = discretization.wave_basis();
    const int n = basis.nodes_per_cell();
    // Each shape function is a column, and the cell's matrix is their load.
    CellValues<Complex> weighted(basis, n);
    Block local(n, n);
    std::vector<int> own_rows(n);
    std::iota(own_rows.begin(), own_rows.end(), 0);
    std::vector<int> rows(n);
    for (int cell = 0, row = 0; cell < basis.n_cells() && current; ++cell)
    {
      const Matrix &shapes = weighted.shapes(cell);
      for (int r = 0; r < shapes.rows(); ++r, ++row)
      {
        const Complex weight = -discretization.weights()[row / basis.stack_size()] * contrast[row];
        for (int j = 0; j < n; ++j)
          weighted[r][j] = weight * shapes(r, j);
        for (int j = 0; j < n && shear.size() > 0 && r % 3 > 0; ++j)
          weighted[r][j] -= discretization.weights()[row / 3] * shear[row / 3] *
                            shapes(r % 3 == 1 ? r + 1 : r - 1, j);
      }
      local.setZero();
      weighted.integrate(cell, local, own_rows.data());
      for (int i = 0; i < n; ++i)
        rows[i] = matrices.cloak_rows[basis.cell_rows(cell)[i]];
      add_cell_matrix(*matrices.unknowns->layout, rows.data(), local, matrix);
    }
    return matrix;
  }

  Block WaveSystem::solve(Block load)
  {
    AssertDimension(load.rows(), rows());
    if (load.columns() == 0)
      return load;
    if (slot->holder != this)
    {
      if (!slot->solver)
        slot->solver =
          make_helmholtz_solver(plan.solver, matrices.unknowns, discretization.dimension());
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
    const Block observed = dense_observation.rows() > 0
                             ? product(dense_observation, field.select_rows(observed_rows))
                             : matrices.observation->multiply_rows(observed_rows, field);
    load.add_rows(observed_rows, observed.conjugate());
  }

  Block WaveSystem::observe(const Block &field) const
  {
    Block load(rows(), field.columns());
    add_observation(field, load);
    return load;
  }

} // namespace cloak
