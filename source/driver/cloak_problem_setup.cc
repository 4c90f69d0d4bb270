#include <cloak/base/numbers.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/mesh_choice.h>
#include <cloak/driver/sweep_task.h>
#include <cloak/input/parameter_lists.h>
#include <cloak/input/text_file.h>
#include <cloak/material/solid_parts_law.h>
#include <cloak/material/table_law.h>
#include <cloak/output/earlier_run.h>
#include <cloak/output/mesh_file.h>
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
      for (const std::string &doubt : table_doubts(design.table))
        warn(doubt);
    }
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
    std::string warning;
    checkpoint = checkpoint_files.load(warning);
    if (!checkpoint)
      return log("There is no checkpoint in ", directory.string(),
                 " yet, so the run starts afresh.");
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
    if (const ResourcePlan plan = planner.plan(cells, degree, ranks_per_group); !planner.fits(plan))
      throw InputError(text("The problem is too large: its ",
                            rounded_text(planner.state_unknowns(cells, degree), 2),
                            " unknowns need ", planner.describe(plan),
                            ". Check the units of Waves/Frequencies, Waves/Sound speed and the "
                            "geometry; or use fewer cells per wavelength, or more nodes.",
                            parameters.task == Task::evaluate && !parameters.design.is_given
                              ? " For a bare body, Task = scatter chooses its own box."
                              : ""));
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
      log("With the sweep it needs ",
          planner.describe(
            plan_sweep(*grid, degree, parameters, planner, plan.bytes_per_rank).resources));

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

  template <int dim>
  void CloakProblem<dim>::open_output()
  {
    // Any rank may still find bad input, which must leave the directory as it was.
    world.any(false);
    if (!world.is_root())
      return;
    // An evaluation leaves the checkpoint of the optimization before it in place.
    std::ifstream resolved_before(directory / "parameters.prm");
    bool is_same_task = false;
    for (std::string line; std::getline(resolved_before, line);)
      is_same_task = is_same_task || line == "set Task = " + parameters.values.text_of("Task");
    const bool continues = restarting && is_same_task &&
                           (checkpoint || std::filesystem::exists(directory / "validation.bin"));
    if (const auto folder = continues ? std::nullopt : keep_earlier_run(directory))
      log("The earlier run in this directory is kept in ", folder->string(),
          ", with its design and any checkpoint.");
    log.open(directory / "log.txt", restarting);
    ParameterValues resolved = parameters.values;
    resolved.resolve("Output directory", ".");
    // The run will replace a design.csv that is its own input, so repeating it needs a copy.
    std::error_code error;
    const std::string stem = parameters.has_solid_parts() ? "parts" : "design";
    if (const std::string given = parameters.values.text_of("Design/File");
        std::filesystem::equivalent(given, directory / (stem + ".csv"), error))
    {
      if (!checkpoint)
        write_file(directory / (stem + "-start.csv"),
                   read_bytes(given, "design file", std::size_t(1) << 31U));
      resolved.resolve("Design/File", stem + "-start.csv");
    }
    write_file(directory / "parameters.prm",
               text("# Every setting as Cloak ", version,
                    " resolved it. Running this file repeats the run.\n", resolved.as_file(false)));
    if (parameters.geometry.shape == Shape::outline)
      write_file(directory / "mesh.msh",
                 [&](std::ostream &file) { write_gmsh(file, grid->coarse()); });
    history_file.emplace(directory / "history.csv", results.history);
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
  template void CloakProblem<2>::open_output();
  template void CloakProblem<3>::open_output();
} // namespace cloak
