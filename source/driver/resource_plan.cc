#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/driver/resource_plan.h>
#include <cloak/fem/cycle_spaces.h>
#include <cloak/parallel/machine.h>
#include <cloak/solvers/iterative_solver.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/solid_term.h>

namespace cloak
{
  namespace
  {
    constexpr int most_columns = 64;
  } // namespace

  int usual_coarse_degree(const int degree)
  {
    return std::max(1, degree - (degree < 6 ? 1 : 2));
  }

  ResourcePlanner::ResourcePlanner(const Parameters &run_parameters, const Communicator &world)
    : parameters(run_parameters), solver(parameters.solver),
      dimension(run_parameters.geometry.dimension), n_ranks(world.size()),
      available(memory_per_rank(world))
  {
    if (solver.memory_limit_gb > 0)
      available = std::min(available, solver.memory_limit_gb * gigabyte);
  }

  Vector ResourcePlanner::harmonics() const
  {
    std::vector<double> counts;
    for (const double frequency : parameters.waves.frequencies)
      counts.push_back(count_harmonics(parameters.waves.sources,
                                       2 * pi * frequency / parameters.medium.sound_speed,
                                       parameters.medium));
    return as_vector(counts);
  }

  ResourcePlan ResourcePlanner::fit_columns(const MemoryModel::Sizes &size,
                                            const double fixed_bytes) const
  {
    // Wider multivectors solve faster, but beyond about a gigabyte a group they gain too little.
    const double room = std::min(0.3 * (available - fixed_bytes), 1.5 * gigabyte * size.share);
    ResourcePlan resources;
    resources.solve.solver = solver;
    resources.solve.columns_at_once = static_cast<int>(std::clamp<double>(
      room / size.column, 4,
      solver.method == SolverMethod::block_iterative ? krylov_columns : most_columns));
    resources.bytes_per_rank = size.indices_overflow
                                 ? std::max(fixed_bytes, 2 * available)
                                 : fixed_bytes + resources.solve.columns_at_once * size.column;
    return resources;
  }

  ResourcePlan ResourcePlanner::fit_iteration(const int degree, const Fit &fit) const
  {
    ResourcePlanner iterative = *this;
    iterative.solver.method = SolverMethod::block_iterative;
    const auto fit_with = [&](const int factorized_degree)
    {
      iterative.coarse_degree = factorized_degree;
      ResourcePlan resources = fit(iterative);
      resources.solve.highest_coarse_degree = factorized_degree;
      return resources;
    };
    // The plan counts the degree that the usual meshes need, or else a lower one that fits.
    int coarse = usual_coarse_degree(degree);
    while (coarse > lowest_coarse_degree(degree) && !fits(fit_with(coarse)))
      --coarse;
    ResourcePlan resources = fit_with(coarse);
    // The solver may go higher if all the frequencies that are held could.
    for (int &highest = resources.solve.highest_coarse_degree; highest < degree; ++highest)
      if (const ResourcePlan next = fit_with(highest + 1);
          !fits(next) || next.frequencies_held < resources.frequencies_held)
        break;
    return resources;
  }

  ResourcePlan ResourcePlanner::choose_solver(const int degree, const Fit &fit) const
  {
    if (solver.given_method == SolverMethod::block_iterative)
      return fit_iteration(degree, fit);
    ResourcePlan direct = fit(*this);
    if (fits(direct) || !may_change_method())
      return direct;
    ResourcePlan iterative = fit_iteration(degree, fit);
    return iterative.bytes_per_rank < direct.bytes_per_rank ? iterative : direct;
  }

  ResourcePlan ResourcePlanner::plan(const CellCounts &cells, const int degree,
                                     const int ranks_per_group) const
  {
    return choose_solver(degree, [&](const ResourcePlanner &with)
                         { return with.fit_task(cells, degree, ranks_per_group); });
  }

  ResourcePlan ResourcePlanner::fit_task(const CellCounts &cells, const int degree,
                                         const int ranks_per_group) const
  {
    const MemoryModel::TaskSizes task = memory().task(cells, degree, ranks_per_group);
    ResourcePlan resources = fit_columns(task.parts, task.least_bytes);
    const double spare = 0.3 * std::max(0., available - resources.bytes_per_rank);
    // One evaluation uses each factorization in one stretch, so holding more helps only to reuse
    // them later.
    resources.frequencies_held =
      static_cast<int>(std::min(1. * task.reusing_frequencies, 1 + spare / task.frequency_bytes));
    resources.bytes_per_rank += std::max(0, resources.frequencies_held - 1) * task.frequency_bytes;
    if (!parameters.run.optimizes || parameters.optimizer.iterations == 0 ||
        parameters.optimizer.method != OptimizerMethod::quasi_newton ||
        parameters.goal->maximizes())
      return resources;
    resources.preconditioner_rank = static_cast<int>(std::min(
      1. * parameters.optimizer.preconditioner_rank, spare / task.preconditioner_column_bytes));
    resources.bytes_per_rank +=
      task.preconditioner_column_bytes *
      std::min(1. * resources.preconditioner_rank, task.usual_preconditioner_rank);
    return resources;
  }

  ResourcePlan ResourcePlanner::plan_forward_solves(const CellCounts &cells, const int degree,
                                                    const int ranks_per_group,
                                                    const double bytes_in_use) const
  {
    // With solids, these are the solves of a sweep or of a band's other frequencies.
    ResourcePlanner of_sweep = *this;
    if (swept_solids.entries(degree) > solids.entries(degree))
      of_sweep.solids = swept_solids;
    return of_sweep.choose_solver(
      degree, [&](const ResourcePlanner &with)
      { return with.fit_forward_solves(cells, degree, ranks_per_group, bytes_in_use); });
  }

  ResourcePlan ResourcePlanner::plan_error_estimate(const CellCounts &cells, const int degree,
                                                    const int ranks_per_group,
                                                    const ResourcePlan &model) const
  {
    // An iteration that is short of memory may stall, and a check is not worth that risk to the
    // run.
    const Fit richer = [&](const ResourcePlanner &with)
    { return with.fit_forward_solves(cells, degree + 1, ranks_per_group, model.bytes_per_rank); };
    if (!checks_iteratively(dimension, degree))
      return model.solve.solver.method == SolverMethod::block_iterative
               ? fit_iteration(degree + 1, richer)
               : richer(*this);
    // The iteration keeps seven coefficients at each point, and about twenty multivectors of a few
    // columns. A box also has a matrix for Q, and may need the factors of its whole mesh.
    const MemoryModel::Sizes size = memory().sizes(cells, degree + 1, ranks_per_group);
    const double columns = std::max(parameters.uses_noise() ? 4 : 1,
                                    std::min(count(parameters.waves.sources), most_columns));
    ResourcePlan resources = fit_columns(size, model.bytes_per_rank);
    resources.bytes_per_rank =
      model.bytes_per_rank + 120 * size.share * cells.all * std::pow(degree + 2, 3) +
      150 * size.points + 3 * columns * size.column + (cells.is_tight ? 0 : 12 * size.entries) +
      (model.solve.condense ? memory().sizes(cells, degree, ranks_per_group).factorization : 0);
    return resources;
  }

  ResourcePlan ResourcePlanner::fit_forward_solves(const CellCounts &cells, const int degree,
                                                   const int ranks_per_group,
                                                   const double bytes_in_use) const
  {
    const MemoryModel::Sizes size = memory().sizes(cells, degree, ranks_per_group);
    return fit_columns(size, bytes_in_use + memory().forward_solve_bytes(size));
  }

  ResourcePlanner ResourcePlanner::with_method(const SolverMethod method) const
  {
    ResourcePlanner other = *this;
    other.solver.given_method = other.solver.method = method;
    return other;
  }

  ResourcePlanner ResourcePlanner::with_ample_memory_on(const int ranks) const
  {
    ResourcePlanner other = *this;
    other.n_ranks = ranks;
    other.available = HUGE_VAL;
    return other;
  }

  int ResourcePlanner::choose_ranks_per_group(const CellCounts &cells, const int degree) const
  {
    if (const auto given = solver.ranks_per_group)
    {
      if (n_ranks % *given != 0)
        parameters.values.refuse(
          "Solver/Ranks per group",
          text("this must divide the number of ranks, which is ", n_ranks, "."));
      return *given;
    }
    if (solver.method == SolverMethod::block_iterative)
      return n_ranks;
    // MUMPS alone is slower on several ranks, so it gets the fewest whose memory suffices.
    const auto seconds = [&](const int size)
    { return uses_built_in_solver(solver) ? costs().seconds(cells, degree, n_ranks, size) : size; };
    int best = n_ranks;
    for (int size = n_ranks / 2; size >= 1; --size)
      if (n_ranks % size == 0 && seconds(size) <= seconds(best) &&
          fit_task(cells, degree, size).bytes_per_rank < 0.8 * available)
        best = size;
    return best;
  }

  int ResourcePlanner::count_useful_ranks(const CellCounts &cells, const int degree) const
  {
    constexpr double least_gain = 1.4;
    int best = n_ranks;
    double best_seconds =
      costs().seconds(cells, degree, n_ranks, choose_ranks_per_group(cells, degree)) / least_gain;
    for (ResourcePlanner fewer = *this; --fewer.n_ranks >= std::max(1, n_ranks - 1 - n_ranks / 8);)
    {
      const int size = fewer.choose_ranks_per_group(cells, degree);
      if (const double seconds = costs().seconds(cells, degree, fewer.n_ranks, size);
          seconds < best_seconds &&
          fewer.fit_task(cells, degree, size).bytes_per_rank < available / 2)
        std::tie(best, best_seconds) = std::pair(fewer.n_ranks, seconds);
    }
    return best;
  }

  void ResourcePlanner::count_solids(const Discretization &space, const Physics &physics,
                                     const double edge, const double sweep_edge)
  {
    const auto size_at =
      [&](const double frequency, const std::vector<Source> &sources, const double fluid_edge)
    {
      const double wavenumber = 2 * pi * frequency / parameters.medium.sound_speed;
      return size_of_solids(space, physics, wavenumber,
                            count_harmonics(sources, wavenumber, parameters.medium), fluid_edge);
    };
    const WaveSettings &waves = parameters.waves;
    solids = size_at(waves.highest_frequency(), waves.sources, edge);
    swept_solids = parameters.sweep.requested()
                     ? size_at(parameters.sweep.highest_frequency_or(waves),
                               parameters.sweep.sources_or(waves), std::min(edge, sweep_edge))
                     : solids;
  }

  void ResourcePlanner::consider_condensing(ResourcePlan &resources, const Discretization &space,
                                            const int n_column_sharers) const
  {
    if (!resources.solve.solver.is_complex_direct() || solver.low_rank_tolerance > 0 ||
        (dimension == 3 && space.domain().is_tight()))
      return;
    const double boundary = Condensation::count_boundary_unknowns(space);
    const double whole = factor_entries(space.layout()->rows(), dimension);
    const double host =
      factor_entries(space.layout()->rows() - count(space.cloak_rows()), dimension);
    const double cloak = factor_entries(count(space.cloak_rows()), dimension) + boundary * boundary;

    // Costs are in columns of a multivector's solve.
    const double factorization = costs().columns_per_factorization(whole);
    const CostModel::Work work = costs().work(n_column_sharers);
    const double columns = work.factorizations * factorization + work.columns;

    const double n_harmonics = memory().harmonics_held(space.group().size());
    const double extra_bytes =
      n_harmonics * count(parameters.waves.frequencies) * (26 * host + 120 * boundary * boundary);
    const double blocks =
      uses_built_in_solver(solver) ? 4 * factorization : 2 * boundary / n_column_sharers;
    const Communicator &group = space.group();
    resources.solve.condense =
      group.sum((blocks + factorization) * host + columns * cloak) < group.sum(columns * whole) &&
      resources.bytes_per_rank + group.max(extra_bytes) < 0.8 * available;
    if (resources.solve.condense)
      resources.bytes_per_rank +=
        group.max(extra_bytes - resources.frequencies_held * n_harmonics * 26 * (whole - cloak));
  }

  std::string ResourcePlanner::describe(const ResourcePlan &resources) const
  {
    return text("about ", rounded_text(resources.bytes_per_rank / gigabyte, 3),
                " GB of memory a rank, of ", rounded_text(available / gigabyte, 3),
                " GB available");
  }
} // namespace cloak
