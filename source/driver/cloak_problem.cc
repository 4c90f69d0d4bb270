#include <cloak/base/numbers.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/self_check.h>
#include <cloak/mesh/marking.h>
#include <cloak/output/accuracy.h>
#include <cloak/output/paraview.h>
#include <cloak/parallel/machine.h>

#include <utility>

namespace cloak
{
  template <int dim>
  ExitStatus CloakProblem<dim>::run()
  {
    if (world.is_root())
      lock.emplace(directory);
    load_checkpoint();
    resume_search();
    make_grid();
    setup_system();
    open_output();

    do
    {
      search_for_start();
      assemble_system();
      solve();
      if (stop.made())
        break;
      estimate_error();
      finish_cycle();
    } while (refine_grid());
    if (refines_itself && position.cycle > 0 && !stop.made())
    {
      parameters.values.resolve("Adaptivity/Cycles", std::to_string(position.cycle));
      write_resolved_parameters();
    }

    validate_design();
    sweep_design();
    output_results();

    if (stop.made())
      return ExitStatus::interrupted;
    for (const DerivativeCheck &check : results.checks)
      if (!check.passed())
        throw RunError(text("The check of the ", check.name, " failed: its relative error is ",
                            rounded_text(check.relative_error, 2), ", and ",
                            DerivativeCheck::tolerance, " is allowed."));
    return ExitStatus::result;
  }

  template <int dim>
  void CloakProblem<dim>::assemble_system()
  {
    if (parts && position.cycle > 0)
      return;
    const double start = results.setup_seconds == 0 ? results.search_seconds : elapsed_seconds();
    if (!model->assemble())
      warn(text("The memory allows only Optimizer/Preconditioner rank = ",
                model->resources.preconditioner_rank,
                ", so the design depends on the launch. Set that rank to get the same design with "
                "more memory."));
    model->describe(results);
    if (checkpoint && position.started && !parts)
      restore_objective(*checkpoint, model->objective(), model->waves(), model->noise());
    checkpoint.reset();

    results.setup_seconds += elapsed_seconds() - start;
  }

  template <int dim>
  void CloakProblem<dim>::optimize()
  {
    const double start = elapsed_seconds();
    OptimizationTask(*model, position, results, log, history_file ? &*history_file : nullptr)
      .run(state, stop, [&] { save_checkpoint(false); });
    save_checkpoint(true);
    // An interrupted run reports its last evaluation, which was not rounded to two materials.
    tau = stop.made() ? model->objective().map(state.x).tau : model->objective().to_build(state.x);
    ranks->across.broadcast(std::begin(tau), tau.size());
    results.optimization_seconds += elapsed_seconds() - start;
    write_design_file();
  }

  template <int dim>
  void CloakProblem<dim>::solve()
  {
    if (parts)
      return solve_parts();
    if (parameters.optimizes())
      optimize();
    else
      tau = state.x;
    if (stop.made())
      return;
    DesignObjective &objective = model->objective();
    if (parameters.task == Task::check_derivatives)
    {
      objective.map.set_stage(parameters.design.threshold_stages / 3);
      results.checks = check_derivatives(objective, model->waves(), model->noise(), state.x,
                                         parameters.prior.seed, parameters.design.scale);
    }
    results.design = objective.assess(tau);
    results.evaluations += objective.take_evaluations();
  }

  template <int dim>
  void CloakProblem<dim>::estimate_error()
  {
    estimate = {{}, {}, NAN, NAN};
    results.errors.clear();
    if (!parameters.estimates_error() || stop.poll())
      return;
    const ResourcePlan plan = plan_error_estimate(scene().grid);
    if (!planner.fits(plan))
      return warn("The discretization error was not estimated: that needs " +
                  planner.describe(plan) + ".");
    log.show_status("Estimating the discretization error");

    const auto check = [&](const bool with_indicators)
    {
      estimate =
        check_at_higher_degree(scene(), *grid, *model, tau, parts ? &parts->built() : nullptr,
                               plan.solve, with_indicators);
      results.errors = figure_errors(estimate, results);
    };
    check(has_cycles());
    // Most runs need no finer mesh, and so no indicators.
    if (!has_cycles() && needs_finer_mesh())
      check(true);
    if (std::isnan(estimate.error))
      warn("The discretization error was not estimated: the iteration at one degree higher did not "
           "converge. The mesh may be far too coarse, or the body near a resonance.");
  }

  template <int dim>
  bool CloakProblem<dim>::needs_finer_mesh() const
  {
    constexpr int most_cycles = 10;
    constexpr double most_unknowns = dim == 2 ? 1e6 : 2e5;
    if (!refines_itself || results.errors.empty() || position.cycle == most_cycles ||
        results.state_unknowns > most_unknowns)
      return false;
    // At corners one more degree finds only a part of the error. So bodies and parts, which have
    // them, start to refine before a warning is due, and a run that has started goes well beyond
    // that.
    const double trigger = parts || parameters.geometry.is_bare ? 0.5 : 1;
    return results.errors[0].excess() > (position.cycle == 0 ? trigger : 0.3 * trigger);
  }

  template <int dim>
  void CloakProblem<dim>::finish_cycle()
  {
    account(results, *ranks);
    const double q = results.weighted(&WaveMoments::q);
    double order = NAN;
    if (!results.cycles.empty())
    {
      const auto &before = results.cycles.back().values;
      order = dim * std::log(before[CycleRecord::estimated_error] / estimate.error) /
              std::log(results.state_unknowns / before[CycleRecord::state_unknowns]);
    }
    CycleRecord record{
      {1. * position.cycle, scene().grid.count_cells().all, results.state_unknowns,
       results.design_unknowns, results.noise_unknowns, results.design.objective, q,
       results.weighted(&WaveMoments::mean), results.weighted(&WaveMoments::variance),
       estimate.error, q + estimate.difference, order, 1. * position.iteration,
       results.spent.solves - std::exchange(cycle_start_solves, results.spent.solves),
       results.total_seconds - std::exchange(cycle_start_seconds, results.total_seconds),
       results.peak_memory_mb},
      results.design.waves[0].eigenvalues};
    for (int i = 0; CycleRecord::first_eigenvalue + i < count(record.values); ++i)
      record.values[CycleRecord::first_eigenvalue + i] =
        i < count(record.eigenvalues) ? record.eigenvalues[i] : NAN;
    results.cycles.push_back(record);
    if (!has_cycles())
      return;

    log("Cycle ", position.cycle, ": Q = ", rounded_text(q, 7), ", with an estimated error of ",
        rounded_text(estimate.error, 2), ".");
    if (world.is_root())
      write_cycles(directory / "convergence.csv", results.cycles);
    if (!ranks->across.is_root() || std::isnan(estimate.error))
      return;
    ParaviewFile file(scene().waves.discretization);
    file.add_design_field("tau", tau);
    file.add_cell_field("error_indicator", estimate.indicators);
    file.add_cell_field("design_indicator", estimate.design_indicators);
    file.write(scene().grid, directory, text("cycle-", position.cycle));
  }

  template <int dim>
  bool CloakProblem<dim>::refine_grid()
  {
    const AdaptivitySettings &settings = parameters.adaptivity;
    const bool checks_passed = std::all_of(results.checks.begin(), results.checks.end(),
                                           std::mem_fn(&DerivativeCheck::passed));
    if ((position.cycle >= settings.cycles && !needs_finer_mesh()) || !checks_passed || stop.poll())
      return false;
    if (refines_itself && position.cycle == 0)
      log("The mesh is refined, since one degree higher changes the ", results.errors[0].figure,
          " from ", rounded_text(results.errors[0].value), " to ",
          rounded_text(results.errors[0].richer), ". Adaptivity/Cycles = 0 would keep it.");
    if (estimate.error < settings.tolerance * std::abs(results.weighted(&WaveMoments::q)))
    {
      log("The cycles end: the estimated error is within Adaptivity/Tolerance.");
      return false;
    }
    if (!settings.uniform && std::isnan(estimate.error))
    {
      warn("The cycles end here for lack of memory. The finished ones are kept.");
      return false;
    }
    const Grid<dim> &mesh = scene().grid;
    std::vector<Mark> marks(mesh.cells().size(), settings.uniform ? Mark::refine : Mark::keep);
    if (!settings.uniform)
    {
      mark_largest(estimate.indicators, settings.refine_fraction, ranks->group, marks);
      if (parameters.optimizes() && !parts)
        mark_largest(estimate.design_indicators, settings.design_fraction, ranks->group, marks);
      mark_smallest(estimate.indicators, settings.coarsen_fraction, ranks->group, marks);
    }
    const CellCounts cells = mesh.count_cells(marks);
    if (const double unknowns = results.state_unknowns * cells.all / mesh.count_cells().all;
        settings.maximum_unknowns > 0 && unknowns > settings.maximum_unknowns)
    {
      log("The cycles end: the next mesh would have about ", std::llround(unknowns),
          " unknowns, more than Adaptivity/Maximum unknowns.");
      return false;
    }
    if (const ResourcePlan next =
          parts ? planner.plan_forward_solves(cells, degree, ranks->group.size(),
                                              model->resources.bytes_per_rank)
                : planner.plan(cells, degree, ranks->group.size());
        !planner.fits(next))
    {
      warn("The cycles end here: the next would need " + planner.describe(next) +
           ". The finished ones are kept.");
      return false;
    }

    if (parts)
    {
      ++position.cycle;
      parts->built().adapt(marks);
      return true;
    }
    const Matrix densities = state.as_densities(model->space().cell_measures());
    model.reset();
    release_free_memory();
    const Matrix carried = grid->adapt(marks, densities);
    const bool continues = parameters.task == Task::optimize;
    position = {position.cycle + 1,
                continues ? std::max(0, parameters.design.threshold_stages - 3) : 0, 0, 0, false};
    setup_system();
    // A fixed design is taken from its source again, so that the study converges to what the user
    // wrote.
    if (!continues)
    {
      state = OptimizerState();
      search = {};
    }
    if (continues || (!parameters.optimizes() && parameters.design.random_deviation > 0))
      state.set_from_densities(carried, model->space().cell_measures());
    else
      state.x = given_design.on_cells(model->space());
    if (parameters.design.two_materials)
      state.pairs.clear();
    // Such cycles are quick, and a restart repeats them.
    if (!refines_itself)
      save_checkpoint(true);
    return true;
  }

  template <int dim>
  void CloakProblem<dim>::save_checkpoint(const bool force)
  {
    if (!force && world.any(elapsed_seconds() < next_checkpoint))
      return;
    const PhaseTimer timer(Phase::output);
    const double start = elapsed_seconds();
    Archive archive;
    if (parts)
      parts_progress.store(archive);
    else if (position.started)
      store_objective(archive, model->objective(), model->waves(), model->noise());
    if (ranks->across.is_root())
    {
      if (!parts)
        store_optimizer(archive, state, ranks->group);
      search.store(archive, parts ? Communicator() : ranks->group);
      archive.put("levels", grid->leaf_levels());
    }
    if (world.is_root())
    {
      store_settings(archive, "setting ", fingerprint);
      store_settings(archive, "chosen ", choices);
      store_progress(archive, position, results);
      archive.put("coarse mesh", grid->coarse().packed());
      archive.put("degree", {1. * degree});
      checkpoint_files.save(archive);
      next_checkpoint = start + 20 * (elapsed_seconds() - start);
    }
  }

  template <int dim>
  void CloakProblem<dim>::warn(const std::string &warning)
  {
    log("Warning: ", warning);
    results.warnings.push_back(warning);
  }

  template class CloakProblem<2>;
  template class CloakProblem<3>;
} // namespace cloak
