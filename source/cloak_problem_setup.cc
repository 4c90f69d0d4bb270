#include <cloak/cloak_problem.h>
#include <cloak/design_sweep.h>
#include <cloak/input/numbers.h>
#include <cloak/input/text_file.h>
#include <cloak/output/mesh_file.h>
#include <cloak/version.h>

// The part of the driver that comes before any solve: all that a dry run does.
namespace cloak
{
  namespace
  {
    ResolutionRequest resolution_request(const Parameters &parameters)
    {
      ResolutionRequest request{parameters.discretization, parameters.shortest_wavelength()};
      const PriorSettings &prior = parameters.prior;
      const int dimension = parameters.geometry.dimension;
      std::vector<Point> places;
      if (prior.delta.is_constant() && std::all_of(prior.gamma.begin(), prior.gamma.end(),
                                                   std::mem_fn(&Expression::is_constant)))
        places.emplace_back();
      else if (parameters.geometry.shape == Shape::ball)
        // Varying coefficients need to be defined only in the cloak, and only a ball's is known
        // before meshing.
        for (int i = 0; i < 64; ++i)
        {
          const double depth = (i % 4 + 0.5) / 4;
          places.push_back(((1 - depth) * parameters.geometry.obstacle_radius +
                            depth * parameters.geometry.cloak_radius) *
                           direction_at(5.625 * i + 1));
        }
      for (const Point &place : places)
        if (const double length = shortest_correlation_length(
              prior_coefficients(prior, dimension, place), dimension, prior.alpha);
            parameters.uses_noise())
          request.correlation_length = std::min(request.correlation_length, length);
      return request;
    }

    void record_choices(ParameterValues &values, const Resolution &resolution,
                        const double wavelength, const Shape shape)
    {
      values.resolve("Discretization/Degree", std::to_string(resolution.degree));
      values.resolve("Geometry/PML thickness", exact_text(resolution.pml_thickness));
      if (shape == Shape::mesh)
        return;
      values.resolve("Discretization/Cells per wavelength",
                     rounded_text(wavelength / resolution.host_size, 15));
      values.resolve("Discretization/Cloak cells per wavelength",
                     rounded_text(wavelength / resolution.cloak_size, 15));
    }
  } // namespace

  template <int dim>
  CloakProblem<dim>::CloakProblem(Parameters run_parameters, const Communicator &all_ranks,
                                  const bool restart)
    : parameters(std::move(run_parameters)), world(all_ranks), restarting(restart),
      directory(parameters.output_directory), log(all_ranks.is_root()),
      stop(all_ranks, parameters.wall_time), planner(parameters, all_ranks),
      given_design(parameters.design, dim, parameters.medium.sound_speed, parameters.prior.seed),
      checkpoint_files(directory), fingerprint(parameters.fingerprint())
  {
    check_output_directory(directory);
    log("Cloak ", version, ": ", parameters.values.text_of("Task"), " in ", dim, "D, on ",
        world.size(), world.size() == 1 ? " rank" : " ranks");
  }

  template <int dim>
  void CloakProblem<dim>::dry_run()
  {
    load_checkpoint();
    make_grid();
    make_model();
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
    check_same_settings(*checkpoint, fingerprint);
    if (!warning.empty())
      warn(warning);
    position = restore_progress(*checkpoint, results);
    log("Continuing from the checkpoint at iteration ", results.iterations, " of cycle ",
        position.cycle, ".");
  }

  template <int dim>
  void CloakProblem<dim>::make_grid()
  {
    const std::unique_ptr<Geometry> geometry =
      make_geometry(parameters.geometry, resolution_request(parameters));
    const Resolution &resolution = geometry->resolution();
    const double wavelength = parameters.shortest_wavelength();
    for (const std::string &note : geometry->notes())
      log(note);
    record_choices(parameters.values, resolution, wavelength, parameters.geometry.shape);
    degree = checkpoint ? static_cast<int>(checkpoint->list("degree").at(0)) : resolution.degree;
    log("Degree ", degree, ", ", rounded_text(wavelength / resolution.host_size, 3),
        " cells per wavelength in the host and ",
        rounded_text(wavelength / resolution.cloak_size, 3), " in the cloak, PML thickness ",
        rounded_text(resolution.pml_thickness));
    if (1.5 * wavelength / resolution.host_size < host_cells_needed(dim, degree) &&
        parameters.adaptivity.cycles == 0)
      warn(text("The mesh is too coarse for 1% in Q, which takes ", host_cells_needed(dim, degree),
                " cells per wavelength at this degree."));

    const CellCounts cells = checkpoint ? CellCounts{1. * checkpoint->tables.at("cells").rows(),
                                                     1. * checkpoint->tables.at("levels").rows()}
                                        : geometry->expected_cells();
    const int ranks_per_group = planner.choose_ranks_per_group(cells, degree);
    if (const ResourcePlan plan = planner.plan(cells, degree, ranks_per_group); !planner.fits(plan))
      throw InputError(text("The problem is too large: its ",
                            rounded_text(planner.state_unknowns(cells, degree), 2),
                            " unknowns need ", planner.describe(plan),
                            ". Check the units of Waves/Frequencies, Waves/Sound speed and the "
                            "geometry; or use fewer cells per wavelength, or more nodes."));
    ranks.emplace(world, ranks_per_group, count(parameters.waves.frequencies));
    if (world.size() > 1)
      log("Ranks per group: ", ranks_per_group, ", in ", ranks->across.size(),
          ranks->across.size() == 1 ? " group" : " groups");

    std::vector<double> packed;
    if (world.is_root())
      packed = checkpoint ? checkpoint->list("coarse mesh") : geometry->make_mesh().packed();
    world.broadcast(packed);
    grid.emplace(CoarseMesh::unpack(packed), ranks->group,
                 checkpoint ? checkpoint->list("levels") : std::vector<double>());
    if (parameters.sweep.requested())
      plan_sweep(*grid, degree, parameters, planner,
                 planner.plan(cells, degree, ranks_per_group).bytes_per_rank);
  }

  template <int dim>
  void CloakProblem<dim>::make_model()
  {
    const bool is_first = results.state_unknowns == 0;
    model.emplace(
      discretize(*grid, degree, parameters.solver.method == SolverMethod::block_iterative),
      parameters, *ranks, planner.plan(grid->count_cells(), degree, ranks->group.size()));
    planner.consider_condensing(model->resources, *model->space, ranks->team.size());
    model->describe(results);
    log(has_cycles() ? text("\nMesh ", position.cycle) : "Mesh", ": ",
        std::llround(grid->count_cells().all),
        " cells; unknowns: ", std::llround(results.state_unknowns), " state, ",
        std::llround(results.design_unknowns), " design, ", std::llround(results.noise_unknowns),
        " noise");
    log("Solver: ", parameters.values.text_of("Solver/Method"),
        model->resources.solve.condense ? ", condensed onto the cloak" : "", "; it needs ",
        planner.describe(model->resources));
    if (parameters.estimates_error())
      log("With the error estimate it needs ", planner.describe(plan_error_estimate()));
    if (!is_first)
      return;

    log("Obstacle measure ", rounded_text(results.obstacle_measure, 6), ", cloak measure ",
        rounded_text(results.cloak_measure, 6));
    if (results.prior)
      log("Noise: standard deviation ", rounded_text(results.prior->deviation(), 3),
          " and correlation length ", rounded_text(results.prior->correlation_length(), 3),
          ", far from boundaries");
    if (parameters.optimizes())
      log("Optimizer: ", parameters.values.text_of("Optimizer/Method"), ", at most ",
          parameters.optimizer.iterations, " iterations, tolerance ",
          parameters.optimizer.tolerance);
    if (checkpoint)
      state = restore_optimizer(*checkpoint, *model->space);
    else
      state.x = given_design.on_cells(*model->space);
    if (const double uncovered = given_design.uncovered_fraction(*model->space); uncovered > 0.02)
      warn(text("Design/File does not cover ", std::lround(100 * uncovered),
                "% of the cloak, which takes the nearest values. Check its geometry and units."));
  }

  template <int dim>
  void CloakProblem<dim>::open_output()
  {
    // Any rank may still find bad input, which must leave the directory as it was.
    world.any(false);
    if (!world.is_root())
      return;
    log.open(directory / "log.txt", restarting);
    ParameterValues resolved = parameters.values;
    resolved.resolve("Output directory", ".");
    // The run will replace a design.csv that is its own input, so repeating it needs a copy.
    std::error_code error;
    if (std::filesystem::equivalent(parameters.design.file, directory / "design.csv", error))
    {
      if (!checkpoint)
        write_file(directory / "design-start.csv",
                   read_bytes(parameters.design.file, "design file", std::size_t(1) << 31U));
      resolved.resolve("Design/File", "design-start.csv");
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
  template void CloakProblem<2>::make_model();
  template void CloakProblem<3>::make_model();
  template void CloakProblem<2>::open_output();
  template void CloakProblem<3>::open_output();
} // namespace cloak
