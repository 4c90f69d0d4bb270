#include <cloak/base/numbers.h>
#include <cloak/driver/band_task.h>
#include <cloak/driver/budget_task.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/final_output.h>
#include <cloak/driver/mesh_choice.h>
#include <cloak/driver/plan_description.h>
#include <cloak/driver/run_description.h>
#include <cloak/driver/search_task.h>
#include <cloak/driver/validation_task.h>
#include <cloak/driver/wall_refinement.h>
#include <cloak/mesh/section.h>
#include <cloak/output/accuracy.h>
#include <cloak/output/paraview.h>
#include <cloak/parallel/machine.h>
#include <cloak/parts/parts_design.h>
#include <cloak/parts/two_material_design.h>
#include <cloak/report/geometry_picture.h>
#include <cloak/version.h>
#include <cloak/wave/band_check.h>

namespace cloak
{
  namespace
  {
    template <int dim>
    std::unique_ptr<DesignModel<dim>> make_design_model(const Parameters &parameters, Run &run,
                                                        const MemoryPlanner &planner)
    {
      const DesignContext context{
        run, planner, parameters.design, parameters.optimizer, parameters.noise, parameters.medium};
      if (parameters.geometry.is_bare)
        return std::make_unique<NoDesign<dim>>(context);
      if constexpr (dim == 2)
        if (parameters.design.has_solid_parts)
          return make_parts_design(context, parameters.geometry, parameters.searches_topology(),
                                   parameters.validation.samples > 0);
      if (parameters.design.two_materials)
        return std::make_unique<TwoMaterialDesign<dim>>(context, parameters.geometry);
      return std::make_unique<GradedDesign<dim>>(context);
    }
  } // namespace

  template <int dim>
  CloakProblem<dim>::CloakProblem(Parameters run_parameters, const Communicator &all_ranks,
                                  const bool restart, const bool prints_log)
    : parameters(std::move(run_parameters)), restarting(restart),
      state(parameters.run, all_ranks, prints_log), planner(parameters, all_ranks),
      sweep_planner{planner, parameters.geometry,
                    parameters.medium.sound_speed /
                      parameters.sweep.highest_frequency_or(parameters.waves),
                    parameters.wants_target_strengths() && !parameters.discretization.degree,
                    parameters.shortest_wavelength()},
      checkpoints(parameters, state), output_directory(parameters, state)
  {
    const GeometrySettings &geometry = parameters.geometry;
    state.save_checkpoint = [this](const bool force) { save_checkpoint(force); };
    state.resolve_band = [this](WaveSet &solved) { return resolve_band(solved); };
    state.log("Cloak ", version, ": ", parameters.run.task_name, " in ", geometry.space_dimension,
              "D", geometry.symmetry->description(), ", on ", all_ranks.size(),
              all_ranks.size() == 1 ? " rank" : " ranks");
    if (const int resting = parameters.run.resting_ranks; resting > 0)
      state.log(resting, resting == 1 ? " more rank rests" : " more ranks rest", ", since ",
                all_ranks.size(), " divide into much faster groups.");
    state.tell(parameters.findings);
    design = make_design_model<dim>(parameters, state, planner);
    results.subject = design->subject();
    results.settings.medium = parameters.medium;
    results.unit = geometry.unit.name;
    results.unit_metres = geometry.unit.metres;
  }

  template <int dim>
  ExitStatus CloakProblem<dim>::run()
  {
    output_directory.lock();
    set_up();
    output_directory.open(checkpoints, restarting, design->file_stem(), grid->coarse());
    do
    {
      search_for_start();
      assemble_system();
      design->solve();
      if (state.stop.made())
        break;
      estimate_error();
      finish_cycle();
    } while (refine_grid());
    if (refines_itself && state.position.cycle > 0 && !state.stop.made())
    {
      parameters.resolve_cycles(state.position.cycle);
      output_directory.write_parameters();
    }

    std::optional<Validation> validation;
    if (parameters.validation.samples > 0 && !state.stop.made())
      validation = validate_design(*design, *model, parameters.validation, state,
                                   checkpoints.identity, restarting);
    if (!state.stop.made())
      results.budget = draw_up_budget(*design, *model, results);
    try_other_waves();
    output_results(validation ? &*validation : nullptr);

    if (state.stop.made())
      return ExitStatus::interrupted;
    for (const DerivativeCheck &check : results.checks)
      if (!check.passed())
        throw RunError(text("The check of the ", check.name, " failed: its relative error is ",
                            rounded_text(check.relative_error, 2), ", and ",
                            DerivativeCheck::tolerance, " is allowed."));
    return ExitStatus::result;
  }

  template <int dim>
  void CloakProblem<dim>::dry_run(const std::string &picture)
  {
    state.world.check_together([&] { check_output_directory(state.directory); });
    set_up();
    results.waves = parameters.waves;
    state.world.check_together(
      [&]
      {
        if (state.world.is_root() && !picture.empty())
          write_file(picture,
                     draw_geometry(grid->coarse(),
                                   pictured_regions(grid->coarse(), named_regions,
                                                    obstacle_filling(parameters.geometry)),
                                   design->given_outlines(), parameters.geometry, results));
      });
    if (const std::string needs = describe_memory_by_ranks(planner, grid->count_cells(), degree);
        !needs.empty())
      state.log(needs);
    if (uses_built_in_solver(model->resources.solve.solver))
      state.log(describe_scaling(planner, grid->count_cells(), degree));
    state.log("Dry run: the input is in order. Nothing was solved",
              picture.empty() ? " or written." : ", and the geometry is drawn in " + picture + ".");
  }

  template <int dim>
  DesignFunction CloakProblem<dim>::as_function()
  {
    set_up();
    assemble_system();
    return design->as_function();
  }

  template <int dim>
  void CloakProblem<dim>::set_up()
  {
    if (restarting)
    {
      if (const std::optional<int> cycles = checkpoints.load_validation();
          cycles && std::exchange(refines_itself, false))
        parameters.resolve_cycles(*cycles);
      checkpoints.load();
    }
    search = checkpoints.resume_search();
    make_grid();
    setup_system();
    limits().check_first_model(*grid, *model);
    state.warn(parameters.length_warnings(model->space().cloak_box().extent().maxCoeff() / 2));
    describe_settings(parameters, grid->coarse(), checkpoints.loaded() != nullptr, state);
    if (const Archive *checkpoint = checkpoints.loaded())
      search.restore_designs(*checkpoint, design->variable_numbers());
    design->load(checkpoints.loaded(), geometry_findings);
  }

  template <int dim>
  void CloakProblem<dim>::make_grid()
  {
    const Archive *checkpoint = checkpoints.loaded();
    ResolutionRequest request = resolution_request(parameters);
    design->request_resolution(request);
    if (checkpoint)
    {
      request.given.degree = static_cast<int>(checkpoint->list("degree").at(0));
      request.given.tight = checkpoints.identity.choices.at("Discretization/Domain") == "tight";
    }
    std::unique_ptr<Geometry> geometry = make_geometry(parameters.geometry, request);
    for (const std::string &note : geometry->findings().notes)
      state.log(note);
    mesh_geometry(*geometry);

    // Only now are there places at which to ask the design what it needs.
    const bool may_choose = !checkpoint && !request.given.cloak_cells_per_wavelength;
    const auto mesh_again = [&]
    {
      geometry = make_geometry(parameters.geometry, request);
      mesh_geometry(*geometry);
    };
    const double known_slowness =
      std::exchange(request.slowness, std::max(request.slowness, design->slowness_on(*grid)));
    if (const Resolution &first = geometry->resolution();
        first.subdivisions
          ? !checkpoint && request.slowness > known_slowness * (1 + 1e-9)
          : may_choose && resolved_slowness(dim, degree, first.cloak_cells(request.wavelength)) <
                            request.slowness)
      mesh_again();
    if (const std::optional<double> wanted = design->measure(*grid, degree); wanted && may_choose)
    {
      request.given.cloak_cells_per_wavelength = wanted;
      mesh_again();
      design->measure(*grid, degree);
    }

    const Resolution &resolution = geometry->resolution();
    record_choices(resolution);
    describe_resolution(parameters, resolution, request.wavelength, grid->coarse(),
                        checkpoint != nullptr, state);

    const Physics physics = parameters.physics(design->law());
    if (const int rounds =
          checkpoint
            ? 0
            : refine_at_walls(*grid, degree, physics, parameters.waves.sources, request.wavelength);
        rounds > 0)
      state.log("The cells at walls are halved up to ", rounds,
                " times, for a surface wave or a source nearby.");
    geometry_findings = geometry->findings();
    named_regions = geometry->named_regions();
    state.warn(geometry_findings.warnings);
    state.warn(resolution_warnings(resolution, request, parameters));
    if (parameters.medium.ring_radius > 0)
      state.log("Harmonics about the axis: ", planner.harmonics().max(),
                parameters.waves.weights.size() > 1 ? " at most" : "");
    if (state.world.size() > 1)
      state.log("Ranks per group: ", ranks->group.size(), ", in ", ranks->across_groups.size(),
                ranks->across_groups.size() == 1 ? " group. " : " groups. ",
                describe_sharing(planner, *ranks, grid->count_cells(), degree));
  }

  template <int dim>
  void CloakProblem<dim>::mesh_geometry(const Geometry &geometry)
  {
    const Archive *checkpoint = checkpoints.loaded();
    degree = geometry.resolution().degree;
    // The total field in a target needs the incident wave's harmonics there too.
    parameters.medium.ring_radius = parameters.geometry.symmetry->ring_radius(
      std::max(geometry.height(), parameters.goal->target().value_or(Target()).radius));
    CellCounts cells = geometry.expected_cells();
    if (checkpoint && design->lies_on_cells())
    {
      const CoarseMesh mesh = CoarseMesh::unpack(checkpoint->list("coarse mesh"));
      cells = {1. * checkpoint->count_rows("cells") / mesh.subcells_per_cell(),
               1. * checkpoint->count_rows("levels"), mesh.subdivisions, mesh.domain.is_tight()};
    }
    limits().check_first_mesh(cells, geometry.resolution(),
                              planner.choose_ranks_per_group(cells, degree));

    grid.reset();
    std::vector<double> packed;
    state.world.check_together(
      [&]
      {
        if (state.world.is_root())
          packed = checkpoint ? checkpoint->list("coarse mesh") : geometry.make_mesh().packed();
      });
    state.world.broadcast(packed);
    CoarseMesh mesh = CoarseMesh::unpack(packed);
    if (parameters.waves.band)
      parameters.waves.represent_band_by(checkpoint ? checkpoint->list("band frequencies")
                                                    : first_band_frequencies(parameters, mesh));
    const int ranks_per_group = planner.choose_ranks_per_group(cells, degree);
    ranks.emplace(state.world, ranks_per_group, count(parameters.waves.frequencies),
                  static_cast<int>(planner.harmonics().min()));
    grid.emplace(std::move(mesh), ranks->group,
                 checkpoint ? checkpoint->list("levels") : std::vector<double>());
    // Small details can make a mesh far larger than was expected.
    if (const CellCounts made = grid->count_cells();
        made.all > 1.5 * cells.all || parameters.waves.band)
      limits().check_first_mesh(made, geometry.resolution(), ranks_per_group);
  }

  template <int dim>
  bool CloakProblem<dim>::resolve_band(WaveSet &solved)
  {
    WaveSettings &waves = parameters.waves;
    if (!waves.band || parameters.geometry.is_bare ||
        parameters.run.task == Task::check_derivatives ||
        count(waves.frequencies) == band_counts.back() || state.stop.poll())
      return false;
    const BandCheck check(solved);
    const bool is_noisy = parameters.objective.uses_noise() && waves.weighs_by_share &&
                          results.design.waves.size() == waves.weights.size();
    if (!state.world.any(!check.is_resolved(is_noisy ? results.weighted(&WaveMoments::mean) : 0)))
      return false;

    const std::vector<double> before = waves.frequencies;
    std::vector<double> more = check.more_frequencies();
    state.world.broadcast(more);
    waves.represent_band_by(more);
    ResourcePlan plan = planner.plan(grid->count_cells(), degree, ranks->group.size());
    if (!planner.fits(plan) || plan.solve.solver.method != model->resources.solve.solver.method)
    {
      waves.represent_band_by(before);
      state.log("The band needs more frequencies, but the memory does not hold them.");
      return false;
    }
    state.log("The band's mean of Q is ", rounded_text(check.own_mean), " at the design's ",
              before.size(), " frequencies, but ", rounded_text(check.finer_mean),
              " with those between them. It goes on with ", more.size(), ".");
    ranks.emplace(state.world, model->ranks.group.size(), count(more),
                  static_cast<int>(planner.harmonics().min()));
    planner.consider_condensing(plan, model->space(), ranks->column_sharers.size());
    model->set_waves(waves, *ranks, plan);
    assemble_model();
    return true;
  }

  template <int dim>
  void CloakProblem<dim>::try_other_waves()
  {
    const SweepContext<dim> context{*design,   *grid, *model, state, checkpoints.identity,
                                    restarting};
    if (parameters.waves.band && parameters.run.task != Task::check_derivatives &&
        !state.stop.made())
    {
      SweepPlanner for_band = sweep_planner;
      for_band.wavelength = model->shortest_wavelength();
      assess_band(context, for_band, parameters.sweep.tolerance);
    }
    if (parameters.sweep.requested() && !state.stop.made())
      SweepTask<dim>(context, parameters.sweep, sweep_planner, "sweep").sweep();
  }

  template <int dim>
  void CloakProblem<dim>::record_choices(const Resolution &resolution)
  {
    const Archive *checkpoint = checkpoints.loaded();
    SettingTexts &choices = checkpoints.identity.choices;
    if (!checkpoint)
      choices = resolution_choices(resolution, parameters);
    if (!parameters.geometry.is_bare)
    {
      choices.emplace("Optimizer/Step limit", exact_text(parameters.optimizer.step_limit));
      choices["Objective/Variance weight"] = exact_text(parameters.objective.variance_weight);
    }
    // The box of a mesh file or a surface need not be a cube.
    if (!checkpoint && (parameters.geometry.is_bare || parameters.geometry.half_width == 0) &&
        parameters.geometry.shape != Shape::mesh &&
        (parameters.geometry.shape != Shape::surface || resolution.is_tight))
      choices["Geometry/Half width"] = exact_text(grid->coarse().domain.pictured().extent()[0] / 2);
    if (!checkpoint && parameters.run.optimizes)
      choices["Optimizer/Starts"] = std::to_string(parameters.optimizer.starts);
    for (const auto &[key, value] : choices)
      parameters.values.resolve(key, value);
  }

  template <int dim>
  void CloakProblem<dim>::setup_system()
  {
    const Physics physics = parameters.physics(design->law());
    ResourcePlan plan = planner.plan(grid->count_cells(), degree, ranks->group.size());
    SpaceOptions options = physics.space_options(plan.solve.solver);
    options.pointwise_design = design->is_pointwise();
    std::unique_ptr<Discretization> space = discretize(*grid, degree, options);
    // The elastic solids take their resolution from the fluid's, so only now is their size known.
    if (space->solids() != nullptr)
    {
      planner.count_solids(*space, physics, grid->longest_edge(),
                           sweep_planner.longest_edge(*grid, degree));
      plan = planner.plan(grid->count_cells(), degree, ranks->group.size());
    }
    planner.consider_condensing(plan, *space, ranks->column_sharers.size());
    model.emplace(std::move(space), parameters.model_settings(), physics, *ranks, plan);
    model_is_new = true;
    model->describe(results);
    design->attach(*grid, *model);
    if ((parameters.objective.uses_eigenvalues() || parameters.validation.samples > 0) &&
        parameters.objective.eigenvalues > results.noise_unknowns)
      parameters.values.refuse(
        "Objective/Eigenvalues",
        text("there are more eigenvalues than the ", std::llround(results.noise_unknowns),
             " noise unknowns. Ask for fewer, or raise Cloak cells per wavelength."));

    state.log(has_cycles() ? text("\nMesh ", state.position.cycle) : "Mesh", ": ",
              std::llround(grid->count_cells().all),
              " cells; unknowns: ", std::llround(results.state_unknowns), " state",
              physics.has_cloak ? text(", ", std::llround(results.design_unknowns), " design, ",
                                       std::llround(results.noise_unknowns), " noise")
                                : "");
    state.log(
      "Solver: ", describe_solver(planner, plan, grid->count_cells(), degree, ranks->group.size()),
      "; it needs ", planner.describe(plan));
    if (!parameters.run.estimates_error)
      return;
    const ResourcePlan with_estimate = plan_error_estimate(*grid);
    state.log("With the error estimate it needs ", planner.describe(with_estimate),
              planner.fits(with_estimate) ? "" : ", so the run will leave that check out");
  }

  template <int dim>
  void CloakProblem<dim>::search_for_start()
  {
    if (!parameters.run.optimizes || parameters.optimizer.starts == 1 || search.is_finished())
      return;
    const double start = elapsed_seconds();
    model->assemble();
    design->start_from(SearchTask(*design->start_trials(), *model, search, state).search());
    results.starts = search.starts;
    if (state.world.is_root())
      write_starts(state.directory / "starts.csv", results.starts);
    save_checkpoint(true);
    results.search_seconds += elapsed_seconds() - start;
  }

  template <int dim>
  void CloakProblem<dim>::assemble_system()
  {
    if (!std::exchange(model_is_new, false))
      return;
    const double start = results.setup_seconds == 0 ? results.search_seconds : elapsed_seconds();
    assemble_model();
    design->assemble(checkpoints.loaded());
    checkpoints.release();
    results.setup_seconds += elapsed_seconds() - start;
  }

  template <int dim>
  void CloakProblem<dim>::assemble_model()
  {
    if (!model->assemble())
      state.warn(text("The memory allows only Optimizer/Preconditioner rank = ",
                      model->resources.preconditioner_rank,
                      ", so the design depends on the launch. Set that rank to get the same design "
                      "with more memory."));
    model->describe(results);
  }

  template <int dim>
  void CloakProblem<dim>::estimate_error()
  {
    estimate = {{}, {}, NAN, NAN};
    results.errors.clear();
    if (!parameters.run.estimates_error || state.stop.poll())
      return;
    const ResourcePlan plan = plan_error_estimate(design->scene().grid);
    if (!planner.fits(plan))
      return state.warn("The discretization error was not estimated: that needs " +
                        planner.describe(plan) + ".");
    state.log.show_status("Estimating the discretization error");
    const auto check = [&](const bool with_indicators)
    {
      estimate = design->estimate_error(plan.solve, with_indicators);
      results.errors = figure_errors(estimate, results);
    };
    check(has_cycles());
    // Most runs need no finer mesh, and so no indicators.
    if (!has_cycles() && needs_finer_mesh())
      check(true);
    if (std::isnan(estimate.error))
      state.warn("The discretization error was not estimated: the iteration at one degree higher "
                 "did not converge. The mesh may be far too coarse, or the body near a resonance.");
  }

  template <int dim>
  bool CloakProblem<dim>::needs_finer_mesh() const
  {
    constexpr int most_cycles = 10;
    constexpr double most_unknowns = dim == 2 ? 1e6 : 2e5;
    if (!refines_itself || results.errors.empty() || state.position.cycle == most_cycles ||
        results.state_unknowns > most_unknowns)
      return false;
    // The estimate is too low at corners, so a scene that has them starts to refine before a
    // warning is due. A run that has started goes well beyond that.
    const double trigger = design->has_corners() ? 0.5 : 1;
    return results.errors[0].excess() > (state.position.cycle == 0 ? trigger : 0.3 * trigger);
  }

  template <int dim>
  void CloakProblem<dim>::finish_cycle()
  {
    account(results, *ranks);
    const Scene<dim> scene = design->scene();
    const int cycle = state.position.cycle;
    const double q = results.weighted(&WaveMoments::q);
    results.cycles.push_back(record_cycle(
      results, state.position, scene.grid.count_cells().all, estimate,
      results.spent.solves - std::exchange(cycle_start_solves, results.spent.solves),
      results.total_seconds - std::exchange(cycle_start_seconds, results.total_seconds)));
    if (!has_cycles())
      return;

    state.log("Cycle ", cycle, ": Q = ", rounded_text(q, 7),
              std::isnan(estimate.error)
                ? ""
                : ", with an estimated error of " + rounded_text(estimate.error, 2),
              ".");
    if (state.world.is_root())
      write_cycles(state.directory / "convergence.csv", results.cycles);
    if (!ranks->across_groups.is_root() || std::isnan(estimate.error))
      return;
    ParaviewFile file(scene.waves.discretization);
    file.add_design_field("tau", design->values());
    file.add_cell_field("error_indicator", estimate.indicators);
    file.add_cell_field("design_indicator", estimate.design_indicators);
    file.write(scene.grid, state.directory, text("cycle-", cycle));
  }

  template <int dim>
  bool CloakProblem<dim>::refine_grid()
  {
    const AdaptivitySettings &settings = parameters.adaptivity;
    const bool checks_passed = std::all_of(results.checks.begin(), results.checks.end(),
                                           std::mem_fn(&DerivativeCheck::passed));
    if ((state.position.cycle >= settings.cycles.value_or(0) && !needs_finer_mesh()) ||
        !checks_passed || state.stop.poll())
      return false;
    if (refines_itself && state.position.cycle == 0)
      state.log("The mesh is refined, since one degree higher changes the ",
                results.errors[0].figure, " from ", rounded_text(results.errors[0].value), " to ",
                rounded_text(results.errors[0].richer), ". Adaptivity/Cycles = 0 would keep it.");
    if (estimate.error < settings.tolerance * std::abs(results.weighted(&WaveMoments::q)))
    {
      state.log("The cycles end: the estimated error is within Adaptivity/Tolerance.");
      return false;
    }
    if (!settings.uniform && std::isnan(estimate.error))
    {
      state.warn("The cycles end here for lack of memory. The finished ones are kept.");
      return false;
    }

    const Grid<dim> &mesh = design->scene().grid;
    const bool refines_design = parameters.run.optimizes && design->lies_on_cells();
    const std::vector<Mark> marks =
      mark_cells(settings, count(mesh.cells()), estimate.indicators,
                 refines_design ? &estimate.design_indicators : nullptr, ranks->group);
    if (!limits().allow_refinement(*grid, *model, marks))
      return false;

    design->refine(marks,
                   [&](const Matrix &on_cloak)
                   {
                     model.reset();
                     release_free_memory();
                     Matrix carried = grid->adapt(marks, on_cloak);
                     setup_system();
                     if (parameters.run.task != Task::optimize)
                       search = {};
                     return carried;
                   });
    // Cycles that the run chose itself are quick, and a restart repeats them.
    if (model_is_new && !refines_itself)
      save_checkpoint(true);
    return true;
  }

  template <int dim>
  void CloakProblem<dim>::save_checkpoint(const bool force)
  {
    if (!force && !checkpoints.is_due())
      return;
    const PhaseTimer timer(Phase::output);
    const double start = elapsed_seconds();
    Archive archive = checkpoints.identity.new_archive();
    design->store(archive);
    if (!ranks->across_groups.is_root())
      return;
    search.store(archive, design->variable_numbers());
    archive.put_table("levels", grid->levels(), model->space().cell_numbers());
    if (!state.world.is_root())
      return archive.send_rows();
    archive.put("coarse mesh", grid->coarse().packed());
    archive.put("degree", {1. * degree});
    checkpoints.save(archive, start);
  }

  template <int dim>
  void CloakProblem<dim>::output_results(const Validation *validation)
  {
    results.settings = {parameters.run,
                        parameters.medium,
                        parameters.objective,
                        parameters.validation,
                        parameters.adaptivity.cycles > 0 ||
                          parameters.run.task == Task::refinement_study,
                        parameters.values.as_file(false)};
    const Pictures pictures =
      state.stop.made() ? Pictures() : write_fields(*design, *grid, *model, validation, state);
    design->export_design();
    if (parameters.objective.writes_gradient && !state.stop.made())
      design->write_gradient();
    if (parameters.run.task == Task::refinement_study)
      results.status = "done";
    if (state.stop.made())
    {
      results.status = "interrupted";
      state.warn("The run was stopped by " + state.stop.reason() +
                 ". These are its results so far; --restart continues it.");
    }
    write_summary_and_report(state, pictures, *ranks);
  }

  template class CloakProblem<2>;
  template class CloakProblem<3>;
} // namespace cloak
