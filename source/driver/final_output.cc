#include <cloak/driver/final_output.h>
#include <cloak/output/files.h>
#include <cloak/output/kit.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/paraview.h>
#include <cloak/output/solid_file.h>
#include <cloak/output/subject.h>
#include <cloak/output/summary.h>
#include <cloak/output/tables.h>
#include <cloak/output/warnings.h>
#include <cloak/parallel/machine.h>
#include <cloak/report/report.h>
#include <cloak/wave/far_field.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/narrow_gaps.h>

namespace cloak
{
  namespace
  {
    /// Fields of more waves than this would make files that nobody can open.
    constexpr int most_written_waves = 64;

    /// Returns the scattered fields of the first waves on the whole mesh.
    MultiVector scattered_fields(WaveSet &waves, const double azimuth)
    {
      MultiVector fields(waves.discretization.layout()->rows(),
                         std::min(waves.n_waves(), most_written_waves));
      for (Frequency &frequency : waves.frequencies)
        if (const int n = std::min(waves.n_sources(), fields.columns() - frequency.first_wave);
            n > 0)
          fields.set_columns(frequency.first_wave, frequency.field(n, azimuth));
      return waves.share(std::move(fields));
    }

    void add_far_fields(WaveSet &waves, MultiVector &pattern, ComplexVector &echo)
    {
      std::vector<Point> directions;
      for (int plane = 1; plane < waves.discretization.domain().space_dimension(); ++plane)
        for (int angle = 0; angle < FarField::angles; ++angle)
        {
          Point &direction = directions.emplace_back(direction_at(angle));
          std::swap(direction[1], direction[plane]);
        }
      const int n_pattern = count(directions);
      for (const Source &source : waves.settings.sources)
        directions.push_back(-1 * source.direction);

      MultiVector amplitudes(count(directions), waves.n_waves());
      const Range own = waves.ranks.column_sharers.share(count(directions));
      for (Frequency &frequency : waves.frequencies)
        for (Harmonic &harmonic : frequency.harmonics)
          amplitudes.block(own.first, frequency.first_wave, own.size, waves.n_sources()) +=
            far_field(harmonic.forward, harmonic.solution(),
                      {directions.begin() + own.first, directions.begin() + own.first + own.size});
      amplitudes = waves.ranks.across_groups.sum(std::move(amplitudes));
      pattern = amplitudes.topRows(n_pattern);
      for (int w = 0; w < waves.n_waves(); ++w)
        echo.push_back(amplitudes(n_pattern + w % waves.n_sources(), w));
    }

    /// Adds the figures that say how far the waves can be trusted.
    void add_checks(WaveSet &waves, const Vector &bare_cross_section, FarField &far)
    {
      const Vector powers = waves.of_all_waves(std::mem_fn(&Frequency::cross_section));
      far.mismatch = waves.of_all_waves(
        [](Frequency &frequency)
        {
          return frequency.sum([](Harmonic &harmonic)
                               { return route_gap(harmonic.forward, harmonic.solution()); });
        });
      for (int w = 0; w < count(powers); ++w)
        far.mismatch[w] = route_mismatch(far.mismatch[w], powers[w], bare_cross_section[w]);
      if (!waves.discretization.domain().is_axial())
        return;
      far.harmonics = waves.of_all_waves(std::mem_fn(&Frequency::harmonics_of_sources));
      far.last_harmonic = waves.of_all_waves(std::mem_fn(&Frequency::last_harmonic));
      for (int w = 0; w < count(powers); ++w)
        far.last_harmonic[w] =
          harmonic_share(far.last_harmonic[w], powers[w], bare_cross_section[w]);
    }

    MultiVector free_pressures(const WaveSet &waves, const Receivers &receivers,
                               const MediumSettings &host)
    {
      MultiVector values(receivers.size(), waves.n_waves());
      for (int f = 0; f < count(waves.settings.frequencies); ++f)
        values.set_columns(f * waves.n_sources(),
                           incident_values(waves.settings.sources,
                                           host.damped_wavenumber_at(waves.settings.frequencies[f]),
                                           waves.discretization.domain(), receivers.positions));
      return values;
    }

    void add_complex_field(ParaviewFile &file, const std::string &name, const std::string &suffix,
                           const MultiVector &fields, const MultiVector &beyond, const int wave)
    {
      const MultiVector outside = beyond.columns() > 0 ? beyond.slice(wave, 1) : MultiVector(0, 1);
      file.add_wave_field(name + "_real" + suffix, column(fields.col(wave).real()),
                          column(outside.real()));
      file.add_wave_field(name + "_imaginary" + suffix, column(fields.col(wave).imag()),
                          column(outside.imag()));
    }

    MultiVector with_incident(MultiVector fields, const IncidentWaves &incident,
                              const std::vector<Point> &positions)
    {
      for (int row = 0; row < fields.rows(); ++row)
        for (int w = 0; w < fields.columns(); ++w)
          fields(row, w) += incident[w]->value(positions[row]);
      return fields;
    }

    ParaviewFile solution_file(const Model &model, const Discretization &space, const Vector &tau,
                               const FluidProperties &fluid, const NodalFields &fields)
    {
      ParaviewFile file(space);
      file.add_design_field("tau", tau);
      file.add_design_field("sound_speed", fluid.sound_speeds, model.physics.exterior.sound_speed);
      if (fluid.densities)
        file.add_design_field("density", *fluid.densities, model.physics.exterior.density);

      MultiVector outer;
      MultiVector outer_opposite;
      if (fields.outer)
      {
        file.cover_box(model.shortest_wavelength());
        std::vector<Point> points = file.outer_points();
        outer = fields.outer->at(points);
        for (Point &x : points)
          x[1] = -x[1];
        if (fields.opposite.columns() > 0)
          outer_opposite = fields.outer->at(points);
      }
      const MultiVector total_field =
        with_incident(fields.scattered, fields.incident, space.node_positions());
      const MultiVector outer_total = with_incident(outer, fields.incident, file.outer_points());
      for (int w = 0; w < total_field.columns(); ++w)
      {
        const std::string suffix = total_field.columns() == 1 ? "" : text("_", w);
        add_complex_field(file, "scattered", suffix, fields.scattered, outer, w);
        add_complex_field(file, "total", suffix, total_field, outer_total, w);
        if (fields.opposite.columns() > 0)
          add_complex_field(file, "scattered_opposite", suffix, fields.opposite, outer_opposite, w);
        if (fields.validation == nullptr)
          continue;
        add_complex_field(file, "scattered_mean", suffix, fields.validation->field_mean, {}, w);
        file.add_wave_field("scattered_deviation" + suffix,
                            column(fields.validation->field_deviation, w));
      }
      if (model.noise() != nullptr && &space == &model.space())
      {
        const Matrix samples =
          model.noise()->samples(Stream::pictures, {0, model.settings.noise.written_samples});
        for (int j = 0; j < samples.columns(); ++j)
          file.add_noise_field(text("noise_sample_", j), column(samples, j));
      }
      return file;
    }
  } // namespace

  void account(Results &results, const Ranks &ranks)
  {
    // A timer's start brings the running phase up to date.
    const PhaseTimer timer(Phase::other);
    const Profile own = profile();
    results.total_seconds = ranks.world.sum(elapsed_seconds()) / ranks.world.size();
    const Vector seconds =
      ranks.world.sum(Vector(own.seconds.data(), own.seconds.size())) / (1. * ranks.world.size());
    std::copy(std::begin(seconds), std::end(seconds), results.spent.seconds.begin());
    results.spent.factorizations = ranks.across_groups.sum(own.factorizations);
    results.spent.solves = ranks.across_groups.sum(own.solves);
    results.spent.operations = ranks.world.sum(own.operations);
    results.spent.most_krylov_steps = static_cast<int>(ranks.world.max(own.most_krylov_steps));
    results.spent.krylov_steps = ranks.across_groups.sum(own.krylov_steps);
    const double megabytes = peak_memory_bytes() / (1024 * 1024);
    results.peak_memory_mb = ranks.world.max(megabytes);
    const double most = ranks.world.max(own.operations);
    results.load_balance = most > 0 ? most * ranks.world.size() / results.spent.operations : 1;

    Matrix table(1, 6);
    table << results.own_cells, results.own_design_cells, own.operations, own.bytes_sent,
      own.messages, megabytes;
    table = ranks.world.gather_rows(table);
    results.rank_records.clear();
    for (const auto row : table.rowwise())
      results.rank_records.push_back({row[0], row[1], row[2], row[3], row[4], row[5]});
  }

  template <int dim>
  Pictures write_fields(DesignModel<dim> &design, const Grid<dim> &grid, Model &model,
                        const Validation *validation, Run &run)
  {
    const PhaseTimer timer(Phase::output);
    Results &results = run.results;
    const Scene<dim> cloaked = design.scene();
    const MediumSettings &host = model.physics.exterior;
    const bool has_two_halves = model.space().domain().is_axial();
    WaveSet &waves = cloaked.waves;
    WaveSet &bare = model.waves();
    FarField &far = results.far_field;
    add_far_fields(waves, far.with_cloak, far.echo);
    NodalFields fields{scattered_fields(waves, 0), {}, {}, validation, &cloaked.grid == &grid};
    if (has_two_halves)
      fields.opposite = scattered_fields(waves, pi);
    const bool is_tight = waves.discretization.domain().is_tight();
    if (is_tight)
      fields.outer.emplace(waves, fields.scattered.columns());
    Displacements solids = solid_displacements(waves, fields.scattered.columns());
    add_checks(waves, bare.bare_cross_section(), far);
    results.absorption = waves.absorption();
    run.warn(
      narrow_gap_warnings(waves.discretization, model.physics, waves.settings.lowest_frequency()));
    ReceiverValues &heard = results.at_receivers;
    heard.with_design = waves.pressures();
    heard.free = free_pressures(waves, *results.receivers, host);
    if (validation != nullptr)
      std::tie(heard.low_levels, heard.high_levels) =
        std::tie(validation->low_levels, validation->high_levels);
    const std::optional<Vector> material = bare.material();
    bare.set_material({});
    results.bare_absorption = bare.absorption();
    heard.bare = bare.pressures();
    add_far_fields(bare, far.bare, far.bare_echo);
    fields.bare_scattered = scattered_fields(bare, 0);
    if (has_two_halves)
      fields.bare_opposite = scattered_fields(bare, pi);
    if (is_tight)
      fields.bare_outer.emplace(bare, fields.scattered.columns());
    bare.set_material(material);
    for (int w = 0; w < fields.scattered.columns(); ++w)
      fields.incident.push_back(make_incident_waves(
        {results.source_of(w)}, host.damped_wavenumber_at(results.frequency_of(w)),
        model.space().domain())[0]);
    // Writing takes as much memory as the factors.
    waves.release_solvers();

    // With a second group, it writes the fields while the first draws them.
    const FluidProperties fluid = design.fluid(design.values());
    const Communicator &across = model.ranks.across_groups;
    if (across.rank() == std::min(1, across.size() - 1))
      solution_file(model, waves.discretization, design.values(), fluid, fields)
        .write(cloaked.grid, run.directory, "solution");
    if (!across.is_root())
      return {};
    const int intervals = std::min(2, model.space().degree());
    const CellLattice cells = cloaked.grid.lattice(intervals, false);
    std::vector<Vector> properties;
    if (model.physics.has_cloak)
      properties.emplace_back(fluid.sound_speeds / host.sound_speed);
    if (fluid.densities)
      properties.emplace_back(*fluid.densities / host.density);
    Pictures pictures =
      take_pictures(waves.discretization, cells, properties, fields,
                    results.waves.band ? most_written_waves : results.shown_waves().size,
                    results.cycles.size() > 1);
    if (solids.cells.n_cells() > 0)
    {
      write_solid_file(run.directory / "solid.vtu", solids);
      pictures.solids = std::move(solids);
    }
    if (!fields.bare_is_on_mesh)
    {
      FieldPictures &plane = pictures.fields[0];
      plane.bare_scattered =
        Slice(model.space(), grid.lattice(intervals, false), plane.frame)
          .complex_values(fields.bare_scattered, fields.bare_opposite, plane.scattered.columns());
    }
    return pictures;
  }

  template Pictures write_fields(DesignModel<2> &, const Grid<2> &, Model &, const Validation *,
                                 Run &);
  template Pictures write_fields(DesignModel<3> &, const Grid<3> &, Model &, const Validation *,
                                 Run &);

  void write_summary_and_report(Run &run, const Pictures &pictures, const Ranks &ranks)
  {
    Results &results = run.results;
    Log &log = run.log;
    const std::filesystem::path &directory = run.directory;
    const std::vector<std::string> new_warnings = result_warnings(results);
    results.warnings.insert(results.warnings.end(), new_warnings.begin(), new_warnings.end());
    Figures figures;
    if (ranks.world.is_root())
    {
      const PhaseTimer timer(Phase::output);
      if (!results.far_field.echo.empty())
        write_far_field(directory / "farfield.csv", results);
      if (!results.sweep.empty())
        write_sweep(directory / "sweep.csv", results.sweep, *results.goal);
      if (results.at_receivers.with_design.rows() > 0)
        write_receivers(directory / "receivers.csv", results);
      if (results.band)
        write_band(directory / "band.csv", results);
      if (!results.validation.empty())
        write_samples(directory / "samples.csv", results.validation);
      if (!results.budget.empty())
        write_budget(directory / "budget.csv", results.budget);
      figures = draw_figures(results, pictures);
    }
    account(results, ranks);
    if (!ranks.world.is_root())
      return;

    for (const auto &[title, table] : result_tables(results))
      log("\n", title, "\n", plain_text(table));
    for (const auto &[title, table] : receiver_tables(results))
      log("\n", title, "\n", plain_text(table));
    log("\nTime\n", plain_text(time_table(results)));
    log("  ", results.evaluations, " evaluations, ", std::llround(results.spent.factorizations),
        " factorizations, ", std::llround(results.spent.solves), " solves",
        results.spent.most_krylov_steps > 0
          ? text(" of at most ", results.spent.most_krylov_steps, " steps")
          : "",
        ", peak memory ", std::lround(results.peak_memory_mb), " MB a rank\n");
    write_report(directory, results, figures);
    write_file(directory / "summary.json", summary_json(results));
    for (const std::string &line : results.subject->headline(results))
      log(line);
    for (const std::string &line : results.subject->verdict(results))
      log(line);
    for (const std::string &line : results.subject->useful_bands(results))
      log(line);
    for (const std::string &warning : new_warnings)
      log("Warning: ", warning);
    if (results.status == "interrupted")
      log("The run is not finished, and --restart continues it.");
    else if (!describe_kit(results).empty())
      log("The files for the workshop are in ", (directory / "kit").string(), ".");
    log("The results are in ", directory.string(), "; open report.html.");
  }
} // namespace cloak
