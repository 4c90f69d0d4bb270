#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/driver/resource_plan.h>
#include <cloak/fem/cycle_spaces.h>
#include <cloak/material/material_law.h>
#include <cloak/parallel/machine.h>
#include <cloak/solvers/iterative_solver.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/solid_term.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    constexpr double gigabyte = 1024. * 1024. * 1024.;
    constexpr double program_bytes = 0.16 * gigabyte;
    constexpr int most_columns = 64;
    /// The ordering holds half of the pattern as gathered pairs, and all of it as a graph and in
    /// METIS's workspace.
    constexpr double ordering_bytes_per_entry = 32;

    int usual_coarse_degree(const int degree)
    {
      return std::max(1, degree - (degree < 6 ? 1 : 2));
    }

    /// Ghosts and an uneven partition cost a distributed rank more than its share.
    double share_of_rank(const int ranks_per_group)
    {
      return ranks_per_group == 1 ? 1 : 1.2 / ranks_per_group;
    }
  } // namespace

  /// The sizes of a problem's parts on one rank, in bytes except for `share`, `entries` and
  /// `points`.
  struct ResourcePlanner::Sizes
  {
    /// The rank's part of the group's work.
    double share;
    /// The number of entries that a matrix has, if it is assembled.
    double entries;
    double mesh;
    double matrix;
    double factorization;
    /// One column of all the multivectors that a solve holds at once.
    double column;
    double cloak_column;
    double noise_column;
    double points;
    bool indices_overflow;
    double solid = 0;
  };

  ResourcePlanner::ResourcePlanner(const Parameters &run_parameters, const Communicator &world)
    : parameters(run_parameters), solver(parameters.solver),
      dimension(run_parameters.geometry.dimension), n_ranks(world.size()),
      available(memory_per_rank(world))
  {
    if (solver.memory_limit_gb > 0)
      available = std::min(available, solver.memory_limit_gb * gigabyte);
  }

  double ResourcePlanner::state_unknowns(const CellCounts &cells, const int degree) const
  {
    return 2 * cells.all * std::pow(degree, dimension);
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

  double ResourcePlanner::harmonics_held(const int ranks_per_group) const
  {
    const Vector counts = harmonics();
    const Ranks::Ways ways(n_ranks / ranks_per_group, count(counts),
                           static_cast<int>(counts.min()));
    return std::ceil(counts.max() / ways.harmonics);
  }

  double ResourcePlanner::factor_bytes(const double unknowns, const int degree, const bool is_tight,
                                       const int ranks_per_group) const
  {
    const double share = share_of_rank(ranks_per_group);
    const double entries = share * unknowns * std::pow(degree + 2, dimension);
    const double factor = share * factor_entries(unknowns, dimension);
    const bool has_own_fronts = solver.has_own_fronts();
    // The built-in solver keeps no triplets, and outside the PML its factors are real.
    const double bytes = (is_tight || dimension == 3) && has_own_fronts
                           ? 16 * entries + 16 * factor
                           : 28 * entries + 26 * factor;
    // The last fronts are large in 3D. MUMPS holds the interface's entries, its last fronts and, on
    // the first rank, its graph. Given the whole matrix in 3D, that rank gathers the whole graph
    // for METIS.
    if (has_own_fronts && (ranks_per_group > 1 || dimension == 3))
      return bytes + (40 + 10 * std::clamp(ranks_per_group, 2, 12)) *
                       std::pow(separator_size(unknowns, dimension), 2);
    if (dimension == 3 && ranks_per_group > 1)
      return std::max(bytes, 28 * entries + ordering_bytes_per_entry * entries / share);
    return bytes;
  }

  void ResourcePlanner::size_iteration(const CellCounts &cells, const int degree,
                                       const int ranks_per_group, Sizes &size) const
  {
    const double unknowns = state_unknowns(cells, degree) / 2;
    // Only other fluids, and the energy in a box, have entries. The rest has a few coefficients at
    // each point.
    size.mesh -= (cells.is_tight ? 12 : 4) * size.entries;
    size.matrix =
      (parameters.geometry.fluids.empty() ? 0 : size.matrix / 2) +
      (dimension == 2 ? 80 : 120) * size.share * cells.all * std::pow(degree + 1, dimension);
    const double pml_share = std::min(0.6, (dimension == 2   ? 30
                                            : cells.is_tight ? 4.5
                                                             : 12) *
                                             std::pow(cells.all, -1. / dimension));
    const bool has_many_columns =
      parameters.uses_noise() || parameters.run.optimizes || parameters.sweep.requested();
    const int columns =
      has_many_columns ? krylov_columns : std::min(krylov_columns, count(parameters.waves.sources));
    size.factorization =
      factor_bytes(state_unknowns(cells, coarse_degree) / 2, coarse_degree, cells.is_tight,
                   ranks_per_group) +
      // The PML is thin, so its factors grow as those of a surface do.
      (coarse_degree < degree ? size.share * pml_share * unknowns *
                                  (dimension == 2 ? 1500 : 150 * degree * std::log2(unknowns))
                              : 0) +
      32 * size.points + 16 * size.share * unknowns * columns * (krylov_restart / 2. + 10);
  }

  ResourcePlanner::Sizes ResourcePlanner::sizes(const CellCounts &cells, const int degree,
                                                const int ranks_per_group) const
  {
    const double share = share_of_rank(ranks_per_group);
    const double unknowns = state_unknowns(cells, degree) / 2;
    const double entries = share * unknowns * std::pow(degree + 2, dimension);
    const double factorization = factor_bytes(unknowns, degree, cells.is_tight, ranks_per_group);
    Sizes size{
      share, entries, share * cells.all * (dimension == 2 ? 400 : 1500) + 12 * entries,
      (parameters.geometry.fluids.empty() ? 16 : 32) * (harmonics().max() > 1 ? 2 : 1) * entries,
      factorization, share * 90 * unknowns, share * 16 * cells.cloak * std::pow(degree, dimension),
      share * 8 * cells.cloak * std::pow(cells.subdivisions, dimension) *
        (dimension == 2 ? 1.1 : 1.3),
      // Solid parts have more points, and a gradient at each.
      share * cells.cloak *
        (parameters.design.has_solid_parts
           ? 3 * std::pow(degree + 2, dimension)
           : (parameters.design.material.law->has_constant_density() ? 1 : 1 + dimension) *
               std::pow(
                 cells.subdivisions *
                   points_along_subcell(degree, cells.subdivisions,
                                        !parameters.design.material.law->has_constant_density()),
                 dimension)),
      unknowns > 1e9};
    // One rank holds the elastic solids whole. It keeps their matrices, of which higher harmonics
    // add two, and their own factors. They also enlarge the factors of the wave.
    const double solid_entries = solids.entries(degree);
    size.solid = (solids.components == 3 ? 110 : 80) * solid_entries;
    size.factorization += 50 * solid_entries;
    if (solver.method == SolverMethod::block_direct)
    {
      // Amesos gathers the matrix and the columns on one rank.
      size.factorization = 4 * size.factorization + 100 * entries / share;
      size.column += 50 * unknowns;
    }
    else if (solver.method == SolverMethod::block_iterative)
      size_iteration(cells, degree, ranks_per_group, size);
    return size;
  }

  ResourcePlan ResourcePlanner::fit_columns(const Sizes &size, const double fixed_bytes) const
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
    if (solver.given_method || fits(direct) || parameters.geometry.has_solids())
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
    const Sizes size = sizes(cells, degree, ranks_per_group);
    const ObjectiveSettings &objective = parameters.objective;
    const int all_frequencies = count(parameters.waves.frequencies);
    const int frequencies = all_frequencies / std::gcd(n_ranks / ranks_per_group, all_frequencies);
    // Each random condition has two varied waves. Those in another host have matrices of their own,
    // and take turns at one more factorization.
    const auto &conditions = parameters.waves.conditions.kinds;
    const double turns = static_cast<double>(std::count_if(
      conditions.begin(), conditions.end(), std::mem_fn(&RandomCondition::keeps_host)));
    const double hosts = 1 + 2 * (count(conditions) - turns);
    const double waves = (hosts + 2 * turns) * frequencies * count(parameters.waves.sources);

    // A wave that is turned off the axis has a few more harmonics.
    const double n_harmonics =
      harmonics_held(ranks_per_group) + (parameters.geometry.is_axial() ? 3 * turns : 0);
    // Derivatives and samples come back to each harmonic, so then all keep their factors.
    const bool takes_turns = n_harmonics > 1 && !parameters.uses_noise() &&
                             !parameters.run.optimizes &&
                             parameters.run.task != Task::check_derivatives;
    const double factors = (takes_turns ? 2 : n_harmonics) * size.factorization;
    const double further_harmonics =
      (n_harmonics - 1) * harmonics().sum() / (all_frequencies * harmonics().max());

    double bytes =
      program_bytes + size.mesh + size.solid + hosts * frequencies * size.matrix + factors +
      (conditions.empty() ? 0 : size.factorization + size.matrix) +
      size.points * (150 + 90 * waves) +
      size.column * std::min(count(parameters.waves.weights), 64) +
      further_harmonics * (size.points * (70 * frequencies + 90 * waves) + size.column * waves);
    if (parameters.uses_noise())
    {
      const double factorizations = std::fmod(parameters.noise.prior.alpha, 2) == 0 ? 1 : 16;
      bytes += factorizations * 14 * size.share *
               factor_entries(cells.cloak * std::pow(cells.subdivisions, dimension), dimension);
    }
    if (objective.uses_eigenvalues() || parameters.validation.samples > 0)
    {
      const double width = objective.eigenvalues + objective.oversampling;
      bytes += width * ((1 + 2 * n_harmonics) * size.cloak_column +
                        (4 * waves + 2) * size.noise_column + 64 * width);
    }
    bytes += 2 * objective.samples_drawn() * size.noise_column;
    bytes +=
      parameters.validation.samples * 8. *
      (3 * (objective.eigenvalues + objective.oversampling) + 2 * count(parameters.waves.weights));
    // A receiver's row has the nodes next to what scatters, and a target keeps it twice.
    const double receivers = parameters.receivers->size();
    bytes +=
      16 * 8 * separator_size(state_unknowns(cells, degree) / 2, dimension) * size.share *
        frequencies * n_harmonics *
        (std::min(receivers, 256.) + (parameters.goal->observes_receivers() ? 2 * receivers : 0)) +
      24 * receivers * count(parameters.waves.weights) * parameters.validation.samples;
    if (parameters.run.optimizes)
      bytes += 4 * parameters.optimizer.pairs * size.noise_column;

    ResourcePlan resources = fit_columns(size, bytes);
    const double spare = 0.3 * std::max(0., available - resources.bytes_per_rank);
    // One evaluation uses each factorization in one stretch, so holding more helps only to reuse
    // them later.
    resources.frequencies_held =
      takes_turns ? 0 : static_cast<int>(std::min(1. * frequencies, 1 + spare / factors));
    resources.bytes_per_rank += std::max(0, resources.frequencies_held - 1) * factors;
    if (!parameters.run.optimizes || parameters.optimizer.iterations == 0 ||
        parameters.optimizer.method != OptimizerMethod::quasi_newton ||
        parameters.goal->maximizes())
      return resources;
    // An outgoing mode takes a column of a few multivectors on the whole mesh, and gives the factor
    // two columns a source.
    const double rank_bytes =
      (parameters.design.has_solid_parts ? 6 * size.points : 3 * size.noise_column) +
      size.column / (4 * count(parameters.waves.sources));
    resources.preconditioner_rank =
      static_cast<int>(std::min(1. * parameters.optimizer.preconditioner_rank, spare / rank_bytes));
    const int usual_rank = dimension == 2 ? 120 : 600;
    resources.bytes_per_rank += rank_bytes * std::min(1. * resources.preconditioner_rank,
                                                      usual_rank * waves * harmonics().max());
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
    return of_sweep.choose_solver(degree,
                                  [&](const ResourcePlanner &with) {
                                    return with.fit_forward_solves(
                                      with.sizes(cells, degree, ranks_per_group), bytes_in_use);
                                  });
  }

  ResourcePlan ResourcePlanner::plan_error_estimate(const CellCounts &cells, const int degree,
                                                    const int ranks_per_group,
                                                    const ResourcePlan &model) const
  {
    // An iteration that is short of memory may stall, and a check is not worth that risk to the
    // run.
    const Fit richer = [&](const ResourcePlanner &with)
    {
      return with.fit_forward_solves(with.sizes(cells, degree + 1, ranks_per_group),
                                     model.bytes_per_rank);
    };
    if (!checks_iteratively(dimension, degree))
      return model.solve.solver.method == SolverMethod::block_iterative
               ? fit_iteration(degree + 1, richer)
               : richer(*this);
    // The iteration keeps seven coefficients at each point, and about twenty multivectors of a few
    // columns. A box also has a matrix for Q, and may need the factors of its whole mesh.
    const Sizes size = sizes(cells, degree + 1, ranks_per_group);
    const double columns = std::max(parameters.uses_noise() ? 4 : 1,
                                    std::min(count(parameters.waves.sources), most_columns));
    ResourcePlan resources = fit_columns(size, model.bytes_per_rank);
    resources.bytes_per_rank =
      model.bytes_per_rank + 120 * size.share * cells.all * std::pow(degree + 2, 3) +
      150 * size.points + 3 * columns * size.column + (cells.is_tight ? 0 : 12 * size.entries) +
      (model.solve.condense ? sizes(cells, degree, ranks_per_group).factorization : 0);
    return resources;
  }

  ResourcePlan ResourcePlanner::fit_forward_solves(const Sizes &size,
                                                   const double bytes_in_use) const
  {
    return fit_columns(size, bytes_in_use + 12 * size.matrix / 16 + size.matrix + size.solid +
                               (harmonics().max() > 1 ? 2 : 1) * size.factorization +
                               150 * size.points);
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

  std::string ResourcePlanner::describe(const Ranks &ranks, const CellCounts &cells,
                                        const int degree) const
  {
    std::string ways;
    for (const auto &[n, what] : {std::pair(ranks.group.size(), "the mesh"),
                                  {ranks.n_frequency_sets, "the frequencies"},
                                  {ranks.harmonic_sharers.size(), "the harmonics"},
                                  {ranks.column_sharers.size(), "columns, samples and starts"}})
      if (n > 1)
        ways += text(ways.empty() ? "They share out " : "; ", what, " ", n, " ways");
    if (!uses_built_in_solver(plan(cells, degree, ranks.group.size()).solve.solver))
      return ways + ".";
    return text(ways, ". With a core each, that should be about ",
                rounded_text(costs().seconds(cells, degree, 1, 1) /
                               costs().seconds(cells, degree, n_ranks, ranks.group.size()),
                             2),
                " times as fast as one rank.");
  }

  std::string ResourcePlanner::describe_scaling(const CellCounts &cells, const int degree) const
  {
    std::string gains;
    for (const int n : {4, 16, 64, 1024})
    {
      double fastest = HUGE_VAL;
      for (int size = 1; size <= n; size *= 2)
        fastest = std::min(fastest, costs().seconds(cells, degree, n, size));
      gains += text(gains.empty() ? "" : ", ",
                    rounded_text(costs().seconds(cells, degree, 1, 1) / fastest, 2), " on ", n);
    }
    return "A rough prediction of the gain over one rank, if the memory suffices: " + gains +
           " ranks.";
  }

  std::string ResourcePlanner::describe_memory_by_ranks(const CellCounts &cells,
                                                        const int degree) const
  {
    const auto plan_launch = [&](const SolverMethod method, const int n)
    {
      ResourcePlanner launch = *this;
      launch.solver.given_method = launch.solver.method = method;
      launch.n_ranks = n;
      // Short of memory, a plan takes slower ways, which nobody would want to plan a job for.
      launch.available = HUGE_VAL;
      return launch.plan(cells, degree, n);
    };
    std::vector<SolverMethod> methods{solver.method};
    if (!solver.given_method && !parameters.geometry.has_solids() &&
        !fits(plan_launch(solver.method, 1)))
      methods.push_back(SolverMethod::block_iterative);

    std::string words =
      "To run at full speed, each of 1, 4, 16, 64 or 1024 ranks that share one mesh needs about ";
    bool may_fit = false;
    for (const SolverMethod method : methods)
    {
      std::vector<std::string> sizes;
      for (const int n : {1, 4, 16, 64, 1024})
      {
        const ResourcePlan resources = plan_launch(method, n);
        may_fit = may_fit || fits(resources);
        sizes.push_back(rounded_text(resources.bytes_per_rank / gigabyte, 3));
      }
      const std::string last = sizes.back();
      sizes.pop_back();
      words += text(method == methods[0] ? "" : "; or ", joined(sizes, ", "), " or ", last,
                    " GB with Solver/Method = ", method_name(method));
    }
    return may_fit ? words + ". The error estimate, a sweep or a fitted mesh needs more." : "";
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

    const double n_harmonics = harmonics_held(space.group().size());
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

  std::string ResourcePlanner::describe_solver(const ResourcePlan &resources,
                                               const CellCounts &cells, const int degree,
                                               const int ranks_per_group) const
  {
    const SolverMethod method = resources.solve.solver.method;
    std::string words = method_name(method);
    if (resources.solve.condense)
      words += ", condensed onto the cloak";
    if (method != solver.method)
      words +=
        text(", since direct would need about ",
             rounded_text(fit_task(cells, degree, ranks_per_group).bytes_per_rank / gigabyte, 3),
             " GB a rank");
    if (const int highest = resources.solve.highest_coarse_degree;
        highest < usual_coarse_degree(degree))
      words += text("; the memory allows its coarse level only degree ", highest,
                    ", so it may take many more steps, or stall");
    return words;
  }

  std::string ResourcePlanner::describe(const ResourcePlan &resources) const
  {
    return text("about ", rounded_text(resources.bytes_per_rank / gigabyte, 3),
                " GB of memory a rank, of ", rounded_text(available / gigabyte, 3),
                " GB available");
  }
} // namespace cloak
