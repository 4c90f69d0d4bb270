#include <cloak/driver/validation_task.h>
#include <cloak/output/files.h>

namespace cloak
{
  template <int dim>
  std::optional<Validation> validate_design(DesignModel<dim> &design, Model &model,
                                            const ValidationSettings &settings, Run &run,
                                            const ProblemIdentity &identity, const bool restarting)
  {
    const double start = elapsed_seconds();
    run.log("\nValidating on ", settings.samples, " fresh samples.");
    const std::filesystem::path path = run.directory / "validation.bin";
    const Discretization &space = design.scene().waves.discretization;
    const std::unique_ptr<Sampler> sampler = design.make_sampler();

    std::optional<ValidationSums> earlier;
    if (const auto archive = restarting ? Archive::read(path, run.world) : std::nullopt;
        archive && identity.matches(*archive))
      earlier = restore_samples(*archive, design.values(), space, *model.physics.receivers);
    if (earlier && earlier->done.max() > settings.samples)
      earlier.reset();
    if (earlier)
      run.log("Continuing after ", std::llround(earlier->done.max()), " of them.");

    Progress progress(run.log, "Validation");
    double next_save = start + 10;
    const auto save_and_proceed =
      [&](const double done, const std::function<ValidationSums()> &sums)
    {
      if (done < 1)
        progress.update(done);
      const bool goes_on = done == 1 || !run.stop.poll();
      if (const double now = elapsed_seconds();
          !goes_on || done == 1 || run.world.any(now > next_save))
      {
        Archive archive = identity.new_archive();
        store_samples(archive, sums(), design.values(), space, *model.physics.receivers);
        archive.put("cycles", {1. * run.position.cycle});
        if (run.world.is_root())
          write_file(
            path, [&](std::ostream &file) { archive.write(file); }, true);
        else if (model.ranks.across_groups.is_root())
          archive.send_rows();
        next_save = now + std::max(10., 20 * (elapsed_seconds() - now));
      }
      return goes_on;
    };
    std::optional<Validation> validation =
      validate(model.waves(), *design.random_input(), model.settings.objective, settings,
               save_and_proceed, earlier, sampler.get());
    if (validation)
      run.results.validation = validation->waves;
    run.results.validation_seconds = elapsed_seconds() - start;
    return validation;
  }

  template std::optional<Validation> validate_design(DesignModel<2> &, Model &,
                                                     const ValidationSettings &, Run &,
                                                     const ProblemIdentity &, bool);
  template std::optional<Validation> validate_design(DesignModel<3> &, Model &,
                                                     const ValidationSettings &, Run &,
                                                     const ProblemIdentity &, bool);
} // namespace cloak
