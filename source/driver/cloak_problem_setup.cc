#include <cloak/base/numbers.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/mesh_choice.h>
#include <cloak/driver/wall_refinement.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/input/unit_doubts.h>
#include <cloak/material/solid_parts_law.h>
#include <cloak/material/table_law.h>
#include <cloak/version.h>

// The part of the driver that comes before any solve: all that a dry run does.
namespace cloak
{
  template <int dim>
  CloakProblem<dim>::CloakProblem(Parameters run_parameters, const Communicator &all_ranks,
                                  const bool restart)
    : parameters(std::move(run_parameters)), physics(parameters), world(all_ranks),
      restarting(restart), directory(parameters.output_directory), log(all_ranks.is_root()),
      stop(all_ranks, parameters.wall_time), planner(parameters, all_ranks),
      given_design(parameters.design, dim, parameters.medium.sound_speed, parameters.prior.seed),
      checkpoint_files(directory), fingerprint(parameters.fingerprint())
  {
    check_output_directory(directory);
    results.unit = parameters.geometry.unit.name;
    results.unit_metres = parameters.geometry.unit.metres;
    log("Cloak ", version, ": ", parameters.values.text_of("Task"), " in ",
        parameters.values.text_of("Dimension"),
        parameters.geometry.is_axial() ? "D with axial symmetry, on " : "D, on ", world.size(),
        world.size() == 1 ? " rank" : " ranks");
    if (!parameters.left_out.empty())
      warn("Task = scatter has no cloak, and leaves out " + parameters.left_out + ".");
    for (const char *key :
         {"Waves/Frequencies", "Waves/Angles", "Sweep/Frequencies", "Sweep/Angles"})
      for (const std::string &doubt : list_doubts(parameters.values, key))
        warn(doubt);
    if (const DesignSettings &design = parameters.design; parameters.has_table())
    {
      log("Material table: ", design.table.rows.size(), " rows from ",
          design.table.parameters.front(), " to ", design.table.parameters.back(), ", of which ",
          design.zero, " is nearest the host");
      for (const std::string &note : design.table.notes)
        log("  ", note);
      for (const std::string &doubt : table_doubts(design.table))
        warn(doubt);
    }
    for (const std::string &doubt : density_doubts(parameters))
      warn(doubt);
    for (const std::string &doubt : given_design.check_material(*physics.law, parameters.medium))
      warn(doubt);
    if (parameters.design.random_deviation < parameters.values.number("Design/Random deviation"))
      log("Design/File is taken as it is: Random deviation is for a start or an Expression.");
  }

  template <int dim>
  void CloakProblem<dim>::dry_run()
  {
    load_checkpoint();
    resume_search();
    make_grid();
    setup_system();
    log("Dry run: the input is in order. Nothing was solved or written.");
  }

  template <int dim>
  void CloakProblem<dim>::load_checkpoint()
  {
    // No rank may read before the first holds the directory.
    world.any(false);
    if (!restarting)
      return;
    // A validation goes on only on the mesh of its samples.
    if (const auto samples = Archive::read(directory / "validation.bin");
        samples && refines_itself && is_of_this_problem(*samples))
    {
      refines_itself = false;
      parameters.adaptivity.cycles =
        samples->tables.count("cycles") > 0 ? static_cast<int>(samples->list("cycles").at(0)) : 0;
      parameters.values.resolve("Adaptivity/Cycles", std::to_string(parameters.adaptivity.cycles));
    }
    std::string warning;
    checkpoint = checkpoint_files.load(warning);
    if (!checkpoint && !std::filesystem::exists(directory / "sweep.bin"))
      log("There is no checkpoint in ", directory.string(), " yet, so the run starts afresh.");
    if (!checkpoint)
      return;
    const SettingTexts saved = with_later_settings(restore_settings(*checkpoint, "setting "));
    choices = restore_settings(*checkpoint, "chosen ");
    if (choices.empty())
    {
      choices = choices_of_format_1(saved, parameters);
      choices["Optimizer/Step limit"] = exact_text(default_step_limit(parameters.optimizer.method));
    }
    if (const std::string key = changed_setting(saved, choices, fingerprint); !key.empty())
      throw InputError(
        text("--restart: the problem has changed. ", key, " was ", excerpt(saved.at(key)),
             " and is now ", excerpt(fingerprint.at(key)),
             ". Set it back, or start a new run in another output directory.",
             std::filesystem::exists(directory / "earlier-1")
               ? " To continue an earlier run, give its folder earlier-N as --output."
               : ""));
    for (const auto &[key, value] : saved)
      fingerprint[key] = value;
    if (const std::string key = "Objective/Variance weight";
        !saved.at(key).empty() || choices.count(key) > 0)
      parameters.objective.variance_weight =
        parse_number(saved.at(key).empty() ? choices.at(key) : saved.at(key)).value();
    if (!warning.empty())
      warn(warning);
    position = restore_progress(*checkpoint, results);
    log("Continuing from the checkpoint at iteration ", results.iterations, " of cycle ",
        position.cycle, ".");
    if (position.cycle > parameters.adaptivity.cycles)
    {
      parameters.adaptivity.cycles = position.cycle;
      parameters.values.resolve("Adaptivity/Cycles", std::to_string(position.cycle));
      log("Its mesh is beyond Adaptivity/Cycles, which is therefore taken as ", position.cycle,
          ".");
    }
  }

  template <int dim>
  void CloakProblem<dim>::make_grid()
  {
    ResolutionRequest request = resolution_request(parameters);
    if (checkpoint)
      request.given.degree = static_cast<int>(checkpoint->list("degree").at(0));
    std::unique_ptr<Geometry> geometry = make_geometry(parameters.geometry, request);
    for (const std::string &note : geometry->findings().notes)
      log(note);
    mesh_geometry(*geometry);

    // Only now are there places at which to ask the design how slow it is.
    request.slowness = std::max(request.slowness, slowness_on(grid->lattice(2, true), given_design,
                                                              parameters, ranks->group));
    const auto cloak_cells = [&]
    {
      return std::ldexp(request.wavelength / geometry->resolution().cloak_size,
                        geometry->resolution().cloak_halvings);
    };
    if (!checkpoint && !request.given.cloak_cells_per_wavelength &&
        resolved_slowness(dim, degree, cloak_cells()) < request.slowness)
    {
      geometry = make_geometry(parameters.geometry, request);
      mesh_geometry(*geometry);
    }

    if (parameters.has_solid_parts())
    {
      const auto measure = [&]
      {
        footprint.emplace(grid->coarse(), request.wavelength);
        scales.emplace(*footprint, parameters, degree);
      };
      measure();
      if (!checkpoint && !request.given.cloak_cells_per_wavelength)
      {
        request.given.cloak_cells_per_wavelength = request.wavelength / scales->cell;
        geometry = make_geometry(parameters.geometry, request);
        mesh_geometry(*geometry);
        measure();
      }
      physics.law = std::make_shared<SolidPartsLaw>(scales->band);
    }

    const Resolution &resolution = geometry->resolution();
    if (checkpoint)
      log("Degree ", degree, ", on the checkpoint's mesh");
    else
    {
      choices = resolution_choices(resolution, parameters);
      if (!parameters.geometry.is_bare)
        choices["Optimizer/Step limit"] = exact_text(parameters.optimizer.step_limit);
      else if (parameters.geometry.shape != Shape::mesh)
        choices["Geometry/Half width"] = exact_text(grid->coarse().domain.observed.extent()[0] / 2);
      if (!parameters.geometry.is_bare)
        choices["Objective/Variance weight"] = exact_text(parameters.objective.variance_weight);
      if (parameters.optimizes())
        choices["Optimizer/Starts"] = std::to_string(parameters.optimizer.starts);
      log("Degree ", degree, ", ", rounded_text(request.wavelength / resolution.host_size, 3),
          " cells per wavelength",
          parameters.geometry.is_bare
            ? ""
            : text(" in the host and ", rounded_text(cloak_cells(), 3), " in the cloak"),
          resolution.pml_thickness ? ", PML thickness " + rounded_text(*resolution.pml_thickness)
                                   : "");
    }
    for (const auto &[key, value] : choices)
      parameters.values.resolve(key, value);
    if (!parameters.geometry.is_bare)
      parameters.values.resolve("Objective/Variance weight",
                                exact_text(parameters.objective.variance_weight));
    if (const int rounds = checkpoint ? 0 : refine_at_walls(*grid, degree, parameters); rounds > 0)
      log("The cells at walls are halved up to ", rounds,
          " times, for a surface wave or a source nearby.");
    unit_of_files = geometry->findings().unit_of_files;
    for (const std::vector<std::string> &doubts :
         {geometry->findings().warnings, resolution_doubts(resolution, request, parameters)})
      for (const std::string &doubt : doubts)
        warn(doubt);
    if (parameters.geometry.is_axial())
      log("Harmonics about the axis: ", planner.harmonics().max(),
          parameters.waves.weights.size() > 1 ? " at most" : "");
    if (world.size() > 1)
      log("Ranks per group: ", ranks->group.size(), ", in ", ranks->across.size(),
          ranks->across.size() == 1 ? " group" : " groups");
  }

  template <int dim>
  void CloakProblem<dim>::check_size(const CellCounts &cells, const Resolution &resolution,
                                     const int ranks_per_group) const
  {
    // Meshing can take minutes, so this also counts what comes after the design.
    ResourcePlan plan = planner.plan(cells, degree, ranks_per_group);
    const double design_bytes = plan.bytes_per_rank;
    if (parameters.has_solid_parts())
      plan = planner.plan_forward_solves(cells, degree, ranks_per_group, design_bytes);
    if (planner.fits(plan) && parameters.sweep.requested() &&
        as_vector(sweep_frequencies(parameters)).max() <=
          as_vector(parameters.waves.frequencies).max())
      plan = plan_sweep(cells,
                        (parameters.geometry.shape == Shape::outline ? 1.1 : 0.99) *
                          resolution.host_size,
                        degree, ranks_per_group, parameters, planner, design_bytes)
               .resources;
    if (!planner.fits(plan))
      throw InputError(
        too_large(parameters, planner.state_unknowns(cells, degree), planner.describe(plan)));
  }

  template <int dim>
  void CloakProblem<dim>::mesh_geometry(const Geometry &geometry)
  {
    degree = geometry.resolution().degree;
    // The total field in a target needs the incident wave's harmonics there too.
    if (parameters.geometry.is_axial())
      physics.exterior.ring_radius = parameters.medium.ring_radius = std::max(
        geometry.height(), physics.goal->observes_total_field() ? parameters.goal.radius : 0);
    const CellCounts cells = checkpoint && !parameters.has_solid_parts()
                               ? CellCounts{1. * checkpoint->tables.at("cells").rows(),
                                            1. * checkpoint->tables.at("levels").rows()}
                               : geometry.expected_cells();
    const int ranks_per_group = planner.choose_ranks_per_group(cells, degree);
    check_size(cells, geometry.resolution(), ranks_per_group);
    grid.reset();
    ranks.emplace(world, ranks_per_group, count(parameters.waves.frequencies),
                  static_cast<int>(planner.harmonics().min()));
    std::vector<double> packed;
    if (world.is_root())
      packed = checkpoint ? checkpoint->list("coarse mesh") : geometry.make_mesh().packed();
    world.broadcast(packed);
    grid.emplace(CoarseMesh::unpack(packed), ranks->group,
                 checkpoint ? checkpoint->list("levels") : std::vector<double>());
  }

  template <int dim>
  void CloakProblem<dim>::setup_system()
  {
    const bool is_first = results.state_unknowns == 0;
    std::unique_ptr<Discretization> space =
      discretize_for(*grid, degree, parameters.solver, physics, parameters.has_solid_parts());
    ResourcePlan plan = planner.plan(grid->count_cells(), degree, ranks->group.size());
    planner.consider_condensing(plan, *space, ranks->team.size());
    model.emplace(std::move(space), parameters, physics, *ranks, plan);
    model->describe(results);
    log(has_cycles() ? text("\nMesh ", position.cycle) : "Mesh", ": ",
        std::llround(grid->count_cells().all),
        " cells; unknowns: ", std::llround(results.state_unknowns), " state",
        parameters.geometry.is_bare ? ""
                                    : text(", ", std::llround(results.design_unknowns), " design, ",
                                           std::llround(results.noise_unknowns), " noise"));
    log("Solver: ", parameters.values.text_of("Solver/Method"),
        model->resources.solve.condense ? ", condensed onto the cloak" : "", "; it needs ",
        planner.describe(model->resources));
    if (parameters.estimates_error())
      log("With the error estimate it needs ", planner.describe(plan_error_estimate(*grid)));
    if (!is_first)
      return;
    if (parameters.sweep.requested())
    {
      const ResourcePlan with_sweep =
        plan_sweep(*grid, degree, parameters, planner, plan.bytes_per_rank).resources;
      if (!planner.fits(with_sweep))
        parameters.values.refuse("Sweep/Frequencies",
                                 "a mesh for the highest of them needs " +
                                   planner.describe(with_sweep) +
                                   ". Lower it, make the meshed box smaller, or use more nodes.");
      log("With the sweep it needs ", planner.describe(with_sweep));
    }
    for (const std::string &doubt :
         length_doubts(parameters, model->space().cloak_box().extent().maxCoeff() / 2))
      warn(doubt);

    log("Obstacle measure ", rounded_text(results.obstacle_measure, 6),
        parameters.geometry.is_bare ? ""
                                    : ", cloak measure " + rounded_text(results.cloak_measure, 6));
    if (results.prior)
      log("Noise: standard deviation ", rounded_text(results.prior->deviation(), 3),
          " and correlation length ", rounded_text(results.prior->correlation_length(), 3),
          ", far from boundaries");
    if (results.prior && parameters.has_table() &&
        results.prior->deviation() > 0.25 * parameters.design.largest_mean())
      warn("The noise is not small beside the range of Design/Material table, so much of it lies "
           "beyond the rows. Give Uncertainty/Standard deviation in the unit of its parameter.");
    if (const ObjectiveSettings &objective = parameters.objective;
        !parameters.values.is_given("Objective/Variance weight") &&
        objective.approximation != Approximation::deterministic && !objective.cvar)
      log("Variance weight: ", rounded_text(objective.variance_weight),
          checkpoint ? ", as in the checkpoint"
                     : ", for a wavelength of " + rounded_text(parameters.shortest_wavelength()));
    if (parameters.optimizes())
      log("Optimizer: ", parameters.values.text_of("Optimizer/Method"), ", at most ",
          parameters.optimizer.iterations, " iterations, tolerance ",
          parameters.optimizer.tolerance);
    if (parameters.has_solid_parts())
      return set_up_parts();
    if (checkpoint)
      state = restore_optimizer(*checkpoint, model->space());
    else
      state.x = given_design.on_cells(model->space());
    // After a restart the file may hold the run's own later design.
    if (!checkpoint || !parameters.optimizes())
      for (const std::string &doubt : given_design.check_file(model->space()))
        warn(doubt);
    if (parameters.has_table() && !parameters.optimizes())
    {
      const std::vector<double> &rows = parameters.design.table.parameters;
      const double slack = 1e-9 * (rows.back() - rows.front());
      if (ranks->group.any(state.x.size() > 0 && (state.x.min() < rows.front() - slack ||
                                                  state.x.max() > rows.back() + slack)))
        warn("The design lies partly beyond the rows of Design/Material table, where the material "
             "is only a guess.");
    }
  }

  template CloakProblem<2>::CloakProblem(Parameters, const Communicator &, bool);
  template CloakProblem<3>::CloakProblem(Parameters, const Communicator &, bool);
  template void CloakProblem<2>::dry_run();
  template void CloakProblem<3>::dry_run();
  template void CloakProblem<2>::load_checkpoint();
  template void CloakProblem<3>::load_checkpoint();
  template void CloakProblem<2>::make_grid();
  template void CloakProblem<3>::make_grid();
  template void CloakProblem<2>::setup_system();
  template void CloakProblem<3>::setup_system();
} // namespace cloak
