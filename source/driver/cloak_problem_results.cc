// The steps of the driver that follow the design: its trials and its files.
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/edge_sampler.h>
#include <cloak/driver/material_drawing.h>
#include <cloak/formats/text_file.h>
#include <cloak/output/accuracy.h>
#include <cloak/output/earlier_run.h>
#include <cloak/output/fabrication.h>
#include <cloak/output/mesh_file.h>
#include <cloak/output/sweep_progress.h>
#include <cloak/version.h>

namespace cloak
{
  template <int dim>
  bool CloakProblem<dim>::proceed(Progress &progress, const double fraction)
  {
    progress.update(fraction);
    return !stop.poll();
  }

  template <int dim>
  void CloakProblem<dim>::validate_design()
  {
    if (parameters.validation.samples == 0 || stop.made())
      return;
    const double start = elapsed_seconds();
    log("\nValidating on ", parameters.validation.samples, " fresh samples.");
    const std::filesystem::path path = directory / "validation.bin";
    const Discretization &space = scene().waves.discretization;
    std::optional<EdgeSampler> edges;
    if constexpr (dim == 2)
      if (parts)
        edges.emplace(*model, *grid, parts->built());
    std::optional<ValidationSums> earlier;
    if (const auto archive = restarting ? Archive::read(path) : std::nullopt;
        archive && is_of_this_problem(*archive))
      earlier = restore_samples(*archive, tau, space);
    if (earlier && earlier->done.max() > parameters.validation.samples)
      earlier.reset();
    if (earlier)
      log("Continuing after ", std::llround(earlier->done.max()), " of them.");

    Progress progress(log, "Validation");
    double next_save = start + 10;
    const auto save_and_proceed =
      [&](const double done, const std::function<ValidationSums()> &sums)
    {
      const bool goes_on = done == 1 || proceed(progress, done);
      if (const double now = elapsed_seconds(); !goes_on || done == 1 || world.any(now > next_save))
      {
        Archive archive;
        store_settings(archive, "setting ", fingerprint);
        store_samples(archive, sums(), tau, space);
        archive.put("cycles", {1. * position.cycle});
        if (world.is_root())
          write_file(
            path, [&](std::ostream &file) { archive.write(file); }, true);
        next_save = now + std::max(10., 20 * (elapsed_seconds() - now));
      }
      return goes_on;
    };
    validation =
      validate(model->waves(), *model->noise(), parameters.objective, parameters.validation,
               save_and_proceed, earlier, edges ? &*edges : nullptr);
    if (validation)
      results.validation = validation->waves;
    results.validation_seconds = elapsed_seconds() - start;
  }

  template <int dim>
  std::function<std::vector<SweepPoint>(const std::vector<double> &)>
  CloakProblem<dim>::sweep_solver(const SweepPlan &plan)
  {
    const auto design = std::make_shared<SweptDesign<dim>>(
      scene().grid, *model, plan, parts ? std::nullopt : std::optional(tau));
    log("  At degree ", plan.degree, ", with ", design->real_unknowns(), " unknowns");
    // Solid parts cannot be taken out of their mesh, so the bare obstacle has the other one.
    std::shared_ptr<SweptDesign<dim>> without_parts;
    if (parts)
      without_parts = std::make_shared<SweptDesign<dim>>(
        *grid, *model,
        plan_sweep(*grid, degree, parameters, planner, plan.resources.bytes_per_rank),
        std::nullopt);
    return [design, without_parts](const std::vector<double> &frequencies)
    {
      std::vector<SweepPoint> rows = design->solve(frequencies);
      const std::vector<SweepPoint> bare =
        without_parts ? without_parts->solve(frequencies) : std::vector<SweepPoint>();
      for (int i = 0; i < count(bare); ++i)
      {
        rows[i].bare_cross_section = bare[i].cross_section;
        rows[i].bare_q = bare[i].q;
        rows[i].bare_echo = bare[i].echo;
      }
      return rows;
    };
  }

  template <int dim>
  void CloakProblem<dim>::sweep_design()
  {
    if (!parameters.sweep.requested() || stop.made())
      return;
    const SweepPlan plan =
      plan_sweep(scene().grid, degree, parameters, planner, model->resources.bytes_per_rank);
    if (!planner.fits(plan.resources))
      return warn("The sweep was left out: on the last mesh it needs " +
                  planner.describe(plan.resources) +
                  ". Lower its highest frequency, or use more nodes.");
    const std::vector<double> &frequencies = sweep_frequencies(parameters);
    const int n_sources = parameters.sweep.angles.empty() ? count(parameters.waves.sources)
                                                          : count(parameters.sweep.angles);
    log("\nSweeping ", frequencies.size(), " frequencies and ", n_sources,
        parameters.waves.sources[0].position ? " sources." : " directions.");

    const SweepProgress kept(directory, results, parameters.sweep);
    if (restarting)
      results.sweep =
        kept.load([&](const Archive &archive) { return is_of_this_problem(archive); });
    int done = count(results.sweep) / n_sources;
    if (done > 0)
      log("Continuing after ", done, " of them.");

    // Each submission solves something before it looks at the clock, so that restarts always end.
    Progress progress(log, "Sweep");
    double next_save = elapsed_seconds() + 10;
    for (const auto solve_rows = done < count(frequencies) ? sweep_solver(plan) : nullptr;
         done < count(frequencies) && !stop.made();)
    {
      const auto first = frequencies.begin() + done;
      done = std::min(done + ranks->across.size(), count(frequencies));
      const std::vector<SweepPoint> rows = solve_rows({first, frequencies.begin() + done});
      results.sweep.insert(results.sweep.end(), rows.begin(), rows.end());
      const bool goes_on = proceed(progress, 1. * done / count(frequencies));
      if (const double now = elapsed_seconds();
          world.is_root() && (!goes_on || done == count(frequencies) || now > next_save))
      {
        Archive archive;
        store_settings(archive, "setting ", fingerprint);
        kept.save(std::move(archive), results.sweep);
        next_save = now + std::max(10., 20 * (elapsed_seconds() - now));
      }
    }
    if (!stop.made())
      check_sweep(plan);
  }

  template <int dim>
  void CloakProblem<dim>::check_sweep(SweepPlan plan)
  {
    // The design's own frequencies have been checked already.
    const std::vector<double> &known = parameters.waves.frequencies;
    std::vector<double> frequencies = doubtful_frequencies(results.sweep);
    frequencies.erase(std::remove_if(frequencies.begin(), frequencies.end(),
                                     [&](const double f)
                                     { return std::count(known.begin(), known.end(), f) > 0; }),
                      frequencies.end());
    if (!parameters.estimates_error() || frequencies.empty())
      return;
    const CellCounts cells = scene().grid.count_cells();
    const double growth = std::ldexp(1, dim * plan.refinements);
    plan.resources =
      planner.plan_forward_solves({growth * cells.cloak, growth * cells.all}, ++plan.degree,
                                  ranks->group.size(), model->resources.bytes_per_rank);
    if (!planner.fits(plan.resources))
      return warn("The sweep's discretization error was not estimated: that needs " +
                  planner.describe(plan.resources) + ".");
    log("Checking ", frequencies.size(), " of its frequencies.");
    const std::vector<SweepPoint> richer = sweep_solver(plan)(frequencies);
    std::vector<SweepPoint> ours;
    for (const double frequency : frequencies)
      std::copy_n(std::find_if(results.sweep.begin(), results.sweep.end(),
                               [&](const SweepPoint &row) { return row.frequency == frequency; }),
                  richer.size() / frequencies.size(), std::back_inserter(ours));
    results.sweep_errors = sweep_errors(ours, richer, results);
  }

  template <int dim>
  void CloakProblem<dim>::write_design_file()
  {
    if (!ranks->across.is_root())
      return;
    const Vector values =
      parts ? parts->built().layout.signed_distances(model->space().cell_centres()) : tau;
    write_design(directory / "design.csv", model->space(), grid->lattice(1, true), values,
                 model->sound_speeds(values), model->densities(values));
  }

  template <int dim>
  void CloakProblem<dim>::export_two_materials()
  {
    if (!parameters.design.two_materials || stop.made())
      return;
    const DesignSettings &design = parameters.design;
    const double half_range = (design.upper_bound - design.lower_bound) / 2;
    const Vector misses = std::abs(std::abs(tau - design.lower_bound - half_range) - half_range);
    if (ranks->group.any(misses.size() > 0 && misses.max() > 1e-3 * half_range))
      return warn("No regions are exported for Design/Two materials: the design that was evaluated "
                  "has other values than the two bounds, so they would not be what is reported.");
    if (dim == 3 || results.is_axial)
      for (const std::string &doubt :
           stl_doubts("Each material's STL file", parameters.geometry.unit))
        warn(doubt);
    if constexpr (dim == 2)
    {
      log.show_status("Drawing the two materials");
      results.materials = draw_materials(*model, *grid, planner, tau, [&] { return stop.poll(); });
      const Vector speeds = model->sound_speeds({design.lower_bound, design.upper_bound});
      if (world.is_root())
        export_materials(directory, *results.materials, {speeds[0], speeds[1]},
                         parameters.geometry.unit, results.is_axial);
    }
    else if (ranks->across.is_root())
      export_material_cells(directory, grid->lattice(2, true), tau, design.lower_bound + half_range,
                            ranks->group);
  }

  template <int dim>
  void CloakProblem<dim>::output_results()
  {
    if (!parameters.optimizes() && !parts && !parameters.geometry.is_bare)
      write_design_file();
    const Pictures pictures =
      stop.made()
        ? Pictures()
        : write_fields(scene(), *grid, *model, tau, validation ? &*validation : nullptr, results);
    export_two_materials();
    if (parameters.task == Task::refinement_study)
      results.status = "done";
    if (stop.made())
    {
      results.status = "interrupted";
      warn("The run was stopped by " + stop.reason() +
           ". These are its results so far; --restart continues it.");
    }
    write_summary_and_report(results, pictures, parameters, *ranks, log);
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
                           (checkpoint || std::filesystem::exists(directory / "validation.bin") ||
                            std::filesystem::exists(directory / "sweep.bin"));
    if (const auto folder = continues ? std::nullopt : keep_earlier_run(directory))
      log("The earlier run in this directory is kept in ", folder->string(),
          ", with its design and any checkpoint.");
    log.open(directory / "log.txt", restarting);

    // The run will replace a design.csv that is its own input, so repeating it needs a copy.
    std::error_code error;
    const std::string stem = parameters.has_solid_parts() ? "parts" : "design";
    if (const std::string given = parameters.values.text_of("Design/File");
        std::filesystem::equivalent(given, directory / (stem + ".csv"), error))
    {
      if (!checkpoint)
        write_file(directory / (stem + "-start.csv"),
                   read_bytes(given, "design file", std::size_t(1) << 31U));
      parameters.values.resolve("Design/File", stem + "-start.csv");
    }
    write_resolved_parameters();
    if (parameters.geometry.shape == Shape::outline)
      write_file(directory / "mesh.msh",
                 [&](std::ostream &file) { write_gmsh(file, grid->coarse()); });
    history_file.emplace(directory / "history.csv", results.history);
  }

  template <int dim>
  void CloakProblem<dim>::write_resolved_parameters()
  {
    ParameterValues resolved = parameters.values;
    resolved.resolve("Output directory", ".");
    if (world.is_root())
      write_file(directory / "parameters.prm",
                 text("# Every setting as Cloak ", version,
                      " resolved it. Running this file repeats the run.\n",
                      resolved.as_file(false)));
  }

  template void CloakProblem<2>::write_resolved_parameters();
  template void CloakProblem<3>::write_resolved_parameters();
  template void CloakProblem<2>::open_output();
  template void CloakProblem<3>::open_output();
  template void CloakProblem<2>::validate_design();
  template void CloakProblem<3>::validate_design();
  template void CloakProblem<2>::sweep_design();
  template void CloakProblem<3>::sweep_design();
  template void CloakProblem<2>::write_design_file();
  template void CloakProblem<3>::write_design_file();
  template void CloakProblem<2>::output_results();
  template void CloakProblem<3>::output_results();
} // namespace cloak
