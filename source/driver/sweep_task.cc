#include <cloak/design/graded_map.h>
#include <cloak/driver/sweep_task.h>
#include <cloak/output/accuracy.h>

#include <set>

namespace cloak
{
  /// A material, or with none the host's, on the mesh and at the degree that a plan gives it.
  template <int dim>
  struct SweptDesign
  {
    SweptDesign(const Grid<dim> &grid, const Model &model, const SweepPlan &plan,
                const std::optional<Vector> &tau, const std::vector<Source> &sources,
                std::vector<double> angles)
    {
      const auto count_cloak_cells = [](const Grid<dim> &mesh)
      {
        return mesh.coarse().subcells_per_cell() *
               std::count_if(mesh.cells().begin(), mesh.cells().end(),
                             [](const OwnedCell &cell) { return cell.region == Region::cloak; });
      };
      Matrix design = as_column(tau.value_or(Vector(0., count_cloak_cells(grid))));
      if (plan.refinements > 0)
      {
        finer.emplace(grid);
        for (int i = 0; i < plan.refinements; ++i)
          design = finer->adapt(std::vector<Mark>(finer->cells().size(), Mark::refine), design);
      }
      const Physics physics = tau ? model.physics : model.physics.without_material();
      space =
        model.discretize_on(finer ? *finer : grid, plan.degree, physics, plan.resources.solve);

      while (angles.size() < sources.size())
        angles.push_back(angle_of(sources[angles.size()].direction));
      solver.emplace(
        *space, model.ranks, physics, plan.resources.solve,
        tau ? std::optional(MaterialField(*space, model.settings.noise.mean)(column(design)))
            : std::nullopt,
        sources, angles);
    }

    std::optional<Grid<dim>> finer;
    std::unique_ptr<Discretization> space;
    std::optional<SweepSolver> solver;
  };

  namespace
  {
    /// Returns the few frequencies at which a sweep is most likely to be wrong: its highest, that
    /// of its strongest scattering, and that where it bends most sharply, as at a resonance.
    std::vector<double> doubtful_frequencies(const std::vector<SweepPoint> &sweep)
    {
      std::map<double, double> power;
      for (const SweepPoint &point : sweep)
        power[point.frequency] += point.cross_section + point.absorption;
      const std::vector<std::pair<double, double>> curve(power.begin(), power.end());
      int strongest = 0;
      int sharpest = count(curve) - 1;
      double largest_bend = 0;
      for (int i = 1; i < count(curve); ++i)
      {
        strongest = curve[i].second > curve[strongest].second ? i : strongest;
        const double bend =
          i + 1 < count(curve)
            ? std::abs(2 * curve[i].second - curve[i - 1].second - curve[i + 1].second)
            : 0;
        sharpest = bend > largest_bend ? i : sharpest;
        largest_bend = std::max(largest_bend, bend);
      }
      const std::set<double> chosen{curve.back().first, curve[strongest].first,
                                    curve[sharpest].first};
      return {chosen.begin(), chosen.end()};
    }

  } // namespace

  template <int dim>
  SweepTask<dim>::SweepTask(const SweepContext<dim> &context, SweepSettings sweep_settings,
                            const SweepPlanner &sweep_planner, std::string name)
    : Context(context), settings(std::move(sweep_settings)), planner(sweep_planner),
      title(std::move(name)), plan(planner.plan(design.scene().grid, model.space().degree(),
                                                model.resources.bytes_per_rank)),
      kept(run.directory / (title + ".bin"), run.results, settings),
      known(model.space().domain(), model.physics.exterior, settings.sources_or(run.results.waves),
            model.physics.receivers->positions, settings.tolerance)
  {
    if (context.restarting)
      known.add(kept.load([&](const Archive &archive) { return identity.matches(archive); }));
  }

  template <int dim>
  bool SweepTask<dim>::fits()
  {
    if (!planner.memory.fits(plan.resources))
      run.warn(text("The ", title, " was left out: on the last mesh it needs ",
                    planner.memory.describe(plan.resources),
                    ". Lower its highest frequency, or use more nodes."));
    return planner.memory.fits(plan.resources);
  }

  template <int dim>
  typename SweepTask<dim>::Solver SweepTask<dim>::make_solver(const SweepPlan &with)
  {
    const std::vector<Source> sources = settings.sources_or(run.results.waves);
    const Scene<dim> scene = design.scene();
    const auto swept = std::make_shared<SweptDesign<dim>>(
      scene.grid, model, with,
      scene.waves.material() ? std::optional(design.values()) : std::nullopt, sources,
      settings.angles);
    run.log("  At degree ", with.degree, ", with ", 2 * swept->space->layout()->count_unknowns(),
            " unknowns");
    // A design that has a mesh of its own cannot be taken out of it, so the model's mesh gives the
    // bare obstacle.
    std::shared_ptr<SweptDesign<dim>> without_design;
    if (&scene.grid != &grid)
      without_design = std::make_shared<SweptDesign<dim>>(
        grid, model, planner.plan(grid, model.space().degree(), with.resources.bytes_per_rank),
        std::nullopt, sources, settings.angles);
    return [swept, without_design](const std::vector<double> &frequencies)
    {
      std::vector<SweepPoint> rows = swept->solver->solve(frequencies);
      const std::vector<SweepPoint> bare =
        without_design ? without_design->solver->solve(frequencies) : std::vector<SweepPoint>();
      for (int i = 0; i < count(bare); ++i)
      {
        rows[i].bare_cross_section = bare[i].cross_section;
        rows[i].bare_q = bare[i].q;
        rows[i].bare_echo = bare[i].echo;
        rows[i].bare_pressures = bare[i].pressures;
        rows[i].bare_probes = bare[i].probes;
      }
      return rows;
    };
  }

  template <int dim>
  std::vector<SweepPoint> SweepTask<dim>::rows_at(const std::vector<double> &frequencies)
  {
    if (known.n_solved() > 0 && !solver)
      run.log("Continuing after ", known.n_solved(), " of them.");
    Progress progress(run.log, "Sweep");
    double next_save = elapsed_seconds() + 10;
    const auto save = [&]
    {
      const double now = elapsed_seconds();
      if (run.world.is_root())
        kept.save(identity.new_archive(), known.solved_rows());
      next_save = now + std::max(10., 20 * (elapsed_seconds() - now));
    };
    // Each submission solves something before it looks at the clock, so that restarts always end.
    for (std::vector<double> batch; !run.stop.made();)
    {
      if (batch.empty())
      {
        batch = known.next(frequencies);
        run.world.broadcast(batch);
      }
      if (batch.empty())
        break;
      if (!solver)
        solver = make_solver(plan);
      const auto end = batch.begin() + std::min(model.ranks.across_groups.size(), count(batch));
      known.add(solver({batch.begin(), end}));
      batch.erase(batch.begin(), end);
      progress.update(std::min(1., 1. * known.n_solved() / count(frequencies)));
      if (!run.stop.poll() && elapsed_seconds() > next_save)
        save();
    }
    save();
    if (!run.stop.made() &&
        known.n_solved() < count(std::set(frequencies.begin(), frequencies.end())))
      run.log("  ", known.n_solved(), " were solved. The others are interpolated, to within ",
              100 * settings.tolerance, "%.");
    return known.rows_at(frequencies);
  }

  template <int dim>
  void SweepTask<dim>::sweep()
  {
    if (!fits())
      return;
    const WaveSettings &waves = model.settings.waves;
    const std::vector<double> &frequencies = settings.frequencies_or(waves);
    const int n_sources = count(settings.sources_or(run.results.waves));
    run.log("\nSweeping ", frequencies.size(),
            frequencies.size() == 1 ? " frequency" : " frequencies", " and ", n_sources,
            waves.sources[0].position ? " source" : " direction", n_sources == 1 ? "." : "s.");
    run.results.sweep = rows_at(frequencies);
    run.results.sweeps_angles = !settings.angles.empty();
    solver = nullptr;
    if (!run.stop.made() && run.settings.estimates_error)
      check();
  }

  template <int dim>
  void SweepTask<dim>::check()
  {
    // The design's own frequencies have been checked already.
    const std::vector<double> &own = model.settings.waves.frequencies;
    const std::vector<SweepPoint> &table = run.results.sweep;
    std::vector<double> frequencies = doubtful_frequencies(table);
    frequencies.erase(std::remove_if(frequencies.begin(), frequencies.end(),
                                     [&](const double f)
                                     { return std::count(own.begin(), own.end(), f) > 0; }),
                      frequencies.end());
    if (frequencies.empty())
      return;
    const CellCounts cells = design.scene().grid.count_cells();
    const double growth = std::ldexp(1, dim * plan.refinements);
    const SolverMethod method = plan.resources.solve.solver.method;
    plan.resources = planner.memory.plan_forward_solves(
      cells.times(growth), ++plan.degree, model.ranks.group.size(), model.resources.bytes_per_rank);
    if (!planner.memory.fits(plan.resources))
      return run.warn("The sweep's discretization error was not estimated: that needs " +
                      planner.memory.describe(plan.resources) + ".");

    // An iteration that is short of memory may stall, and a check is not worth that risk to the
    // run.
    if (plan.resources.solve.solver.method != method)
      return run.warn("The sweep's discretization error was not estimated: its factors do not fit "
                      "the memory. With Solver/Method = block iterative it would be.");

    run.log("Checking ", frequencies.size(), " of its frequencies.");
    const std::vector<SweepPoint> richer = make_solver(plan)(frequencies);
    std::vector<SweepPoint> ours;
    for (const double frequency : frequencies)
      std::copy_n(std::find_if(table.begin(), table.end(),
                               [&](const SweepPoint &row) { return row.frequency == frequency; }),
                  richer.size() / frequencies.size(), std::back_inserter(ours));
    run.results.sweep_errors = sweep_errors(ours, richer, run.results);
  }

  template class SweepTask<2>;
  template class SweepTask<3>;
} // namespace cloak
