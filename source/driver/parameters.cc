#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/driver/parameters.h>
#include <cloak/material/named_medium.h>
#include <cloak/material/surroundings.h>
#include <cloak/parameters/parameter_lists.h>

namespace cloak
{
  namespace
  {
    /// The defaults that have a unit suit a problem whose unit of length is about a wavelength.
    bool is_usual_wavelength(const double wavelength)
    {
      return wavelength >= 0.2 && wavelength <= 5;
    }
  } // namespace

  Parameters::Parameters(const std::string &file, const std::vector<std::string> &settings,
                         const std::optional<std::string> &output_directory)
  {
    declare_parameters();
    std::vector<Assignment> assignments;
    if (!file.empty())
      assignments = read_parameter_file(file, values.declarations());
    for (const std::string &setting : settings)
      assignments.push_back(parse_override(setting, values.declarations()));
    if (output_directory)
      assignments.push_back({"Output directory", *output_directory, "--output", ""});
    for (const Assignment &assignment : assignments)
      values.assign(assignment);
    if (values.text_of("Task") == "scatter")
      keep_to_bare_body();
    values.set_variables();
    parse_parameters();
  }

  ParameterValues default_parameters()
  {
    Parameters defaults;
    defaults.declare_parameters();
    defaults.values.set_variables();
    return defaults.values;
  }

  void Parameters::declare_parameters()
  {
    run.declare_parameters(values);
    geometry.declare_parameters(values);
    declare_surroundings(values);
    discretization.declare_parameters(values);
    adaptivity.declare_parameters(values);
    medium.declare_parameters(values);
    declare_named_medium(values);
    WaveSettings::declare_parameters(values);
    Receivers::declare_parameters(values);
    noise.declare_parameters(values);
    RandomConditions::declare_parameters(values);
    declare_goals(values, &goal_type);
    objective.declare_parameters(values);
    design.declare_parameters(values);
    optimizer.declare_parameters(values);
    solver.declare_parameters(values);
    validation.declare_parameters(values);
    SweepSettings::declare_parameters(values);
  }

  void Parameters::parse_parameters()
  {
    run.task_name = values.text_of("Task");
    run.optimizes = run.task == Task::optimize ||
                    (run.task == Task::refinement_study && adaptivity.optimize_afresh);
    run.estimates_error = run.task == Task::refinement_study || adaptivity.cycles > 0 ||
                          adaptivity.estimate_error.value_or(run.task != Task::check_derivatives);

    geometry.parse_parameters(values);
    parse_named_medium(values, geometry.unit, medium);
    parse_surroundings(values, medium, geometry);
    medium.other_fluids = geometry.fluids;
    const auto listeners = std::make_shared<Receivers>();
    listeners->parse_parameters(values, geometry, findings);
    receivers = listeners;
    goal = goal_type.parse_parameters({values, geometry, receivers});
    note_unused_settings(values, *goal, findings);
    geometry.needs_obstacle = !goal->observes_total_field();
    waves.weighs_by_share = !objective.worst_wave;
    waves.parse_parameters(values, geometry, findings);
    sweep.parse_parameters(values, geometry);
    noise.parse_parameters(values, geometry.dimension);
    waves.conditions.parse_parameters(values, medium, noise.seed);
    validation.parse_parameters(values, has_bench_errors() ? 100 : 0);

    const auto is_first_frequency = [&](const double frequency)
    { return frequency == waves.frequencies[0]; };
    const bool has_one_frequency =
      std::all_of(waves.frequencies.begin(), waves.frequencies.end(), is_first_frequency) &&
      std::all_of(sweep.frequencies.begin(), sweep.frequencies.end(), is_first_frequency);
    design.parse_parameters(
      values, {medium, geometry.unit,
               has_one_frequency ? std::optional(waves.frequencies[0]) : std::nullopt});
    if (design.has_solid_parts)
    {
      noise.prior.name = "edges";
      // The default coefficients are for a sound speed, and would mean nothing as a length.
      noise.prior.is_off = noise.prior.is_off || (has_bench_errors() && !noise.prior.statistics &&
                                                  !values.is_changed("Uncertainty/Gamma") &&
                                                  !values.is_changed("Uncertainty/Delta"));
    }
    geometry.feature_size = run.optimizes ? design.feature_size : 0;
    if (geometry.has_placed_cloak() && !values.is_given("Geometry/Half width") &&
        !is_usual_wavelength(shortest_wavelength()))
      geometry.half_width = 0;
    parse_objective();
    // Layouts that do alike under the edges' error differ widely under the others.
    const bool ranks_layouts = searches_topology() && objective.uses_noise() && has_bench_errors();
    optimizer.parse_parameters(values,
                               design.optimizer_defaults(geometry.dimension, ranks_layouts));
    refuse_combinations();

    // What has been chosen for a cloak would be left out again when the run is repeated.
    if (geometry.is_bare)
      for (const char *key : {"Design/Lower bound", "Design/Upper bound", "Optimizer/Iterations",
                              "Optimizer/Tolerance"})
        values.resolve(key, "");
    // Noise keeps a start off a symmetric saddle. A finished design is judged as it is.
    if (!run.optimizes && !design.file.empty() && std::exchange(design.random_deviation, 0) > 0)
      findings.notes.emplace_back(
        "Design/File is taken as it is: Random deviation is for a start or an Expression.");
    solver.method = solver.given_method.value_or(SolverMethod::direct);
    if (run.task == Task::check_derivatives)
      solver.usual_tolerance = solver.sample_tolerance = std::min(solver.sample_tolerance, 1e-12);
    for (const char *key :
         {"Waves/Frequencies", "Waves/Angles", "Sweep/Frequencies", "Sweep/Angles"})
      for (const std::string &warning : list_warnings(values, key))
        findings.warnings.push_back(warning);
    warn_of_missing_density();
    warn_of_wide_plates();
    warn_of_unread_cloak_size();
  }

  /// The defaults of two weights have units, which depend on that of Q.
  void Parameters::parse_objective()
  {
    const double wavelength = shortest_wavelength();
    const int power = goal->length_power(geometry.space_dimension);
    const bool is_energy = power == geometry.space_dimension;
    objective.parse_parameters(
      values, is_energy && is_usual_wavelength(wavelength) ? 1 : std::pow(wavelength, -power));
    // A few readings are far smaller than the energy in a whole region.
    if (const std::string key = "Objective/Penalty weight";
        !is_energy && !values.is_given(key) && !design.has_solid_parts)
    {
      objective.penalty_weight *= 0.01 * std::pow(wavelength, power - geometry.space_dimension);
      values.replace(key, exact_text(objective.penalty_weight));
    }
  }

  /// Puts the settings of a cloak back to their defaults, and takes the waves that are not given
  /// from the sweep.
  void Parameters::keep_to_bare_body()
  {
    geometry.is_bare = true;
    const std::array sections{"Design", "Uncertainty", "Objective", "Optimizer", "Validation"};
    // The layers of a drawn cloak must not become bodies.
    const bool is_drawn = values.text_of("Geometry/Cloak shape") == "drawn";
    std::vector<std::string> left_out;
    for (const Declaration &entry : values.declarations())
      if (std::count(sections.begin(), sections.end(), entry.section()) > 0 ||
          (entry.name().rfind("Cloak ", 0) == 0 &&
           !(is_drawn && (entry.name() == "Cloak shape" || entry.name() == "Cloak regions"))))
      {
        const std::string usual =
          entry.key == "Objective/Approximation" ? "deterministic" : entry.default_value;
        if (values.is_changed(entry.key) && values.text_of(entry.key) != usual)
          left_out.push_back(entry.key);
        values.replace(entry.key, usual);
      }
    if (!left_out.empty())
      findings.warnings.push_back("Task = scatter has no cloak, and leaves out " +
                                  joined(left_out, ", ") + ".");

    const std::vector<double> frequencies = read_frequencies(values, "Sweep/Frequencies");
    if (!frequencies.empty() && !values.is_given("Waves/Frequencies"))
      values.replace("Waves/Frequencies", exact_text(as_vector(frequencies).max()));
    const std::vector<double> angles = read_numbers(values, "Sweep/Angles");
    if (!angles.empty() && !values.is_given("Waves/Angles"))
      values.replace("Waves/Angles", exact_text(angles[0]));
  }

  bool Parameters::refines_itself() const
  {
    const bool has_chosen_mesh = values.is_given("Adaptivity/Cycles") || discretization.degree ||
                                 discretization.cells_per_wavelength ||
                                 discretization.cloak_cells_per_wavelength;
    const bool is_formula =
      design.file.empty() && design.random_deviation == 0 && !design.two_materials;
    const bool keeps_design =
      run.task == Task::scatter ||
      (run.task == Task::evaluate && (is_formula || design.has_solid_parts)) ||
      (run.task == Task::optimize && design.has_solid_parts);
    return !has_chosen_mesh && run.estimates_error && keeps_design;
  }

  double Parameters::shortest_wavelength() const
  {
    return medium.sound_speed / std::max(waves.highest_frequency(),
                                         geometry.is_bare ? sweep.highest_frequency_or(waves) : 0);
  }

  double Parameters::longest_wavelength() const
  {
    return medium.sound_speed /
           std::min(waves.lowest_frequency(), as_vector(sweep.frequencies_or(waves)).min());
  }

  void Parameters::warn_of_missing_density()
  {
    const bool has_impedance = std::any_of(geometry.walls.begin(), geometry.walls.end(),
                                           [](const Wall &wall) { return !wall.numbers.empty(); });
    if (!values.is_given("Waves/Density") && medium.name.empty() && medium.sound_speed >= 100 &&
        (!geometry.fluids.empty() || has_impedance || design.material.range))
      findings.warnings.push_back(
        text("Waves/Density is not given, so the host's density is 1, although its sound speed is ",
             medium.sound_speed,
             ". Other densities and impedances are measured against it. Give it in their unit: air "
             "has 1.2 kg/m³, and sea water 1026. If they are relative to the host, set it to 1."));
  }

  void Parameters::warn_of_wide_plates()
  {
    if (medium.plate_distance > 0.5001 * shortest_wavelength())
      findings.warnings.push_back(
        text("Waves/Plate distance is more than half a wavelength, which is ",
             rounded_text(shortest_wavelength() / 2),
             ". Waves can then also travel up and down, and the 2D result holds only if nothing "
             "excites them."));
  }

  void Parameters::warn_of_unread_cloak_size()
  {
    const std::string radius = "Geometry/Cloak radius";
    const std::string thickness = "Geometry/Cloak thickness";
    // A mesh, a rectangle or a drawing brings its own cloak, and then neither size is read.
    std::string used;
    if (geometry.shape != Shape::mesh && !geometry.has_placed_cloak())
      used = geometry.shape == Shape::ball || geometry.cloak_shape == CloakShape::circle
               ? radius
               : thickness;
    for (const std::string &key : {radius, thickness})
    {
      if (key == used || !values.is_changed(key))
        continue;
      // If the user gave both sizes, the unread one is most likely left from another geometry.
      const bool is_mistake = !used.empty() && !values.is_changed(used);
      (is_mistake ? findings.warnings : findings.notes)
        .push_back(
          text(key, " is not read for this geometry.",
               used.empty() ? "" : text(" Its cloak has ", used, " = ", values.text_of(used), "."),
               used == thickness ? " For a round cloak, set Geometry/Cloak shape = circle." : ""));
    }
  }

  std::vector<std::string> Parameters::length_warnings(const double radius) const
  {
    const bool is_offset =
      geometry.shape == Shape::outline && geometry.cloak_shape == CloakShape::offset;
    const double size = is_offset && !values.is_given("Geometry/Cloak thickness")
                          ? radius - geometry.cloak_thickness
                          : radius;
    if (geometry.is_bare || is_usual_wavelength(shortest_wavelength()) ||
        (size > 0.15 && size < 30))
      return {};
    const bool uses_coefficients = uses_noise() && !noise.prior.statistics && !noise.prior.is_off;
    std::vector<std::string> left;
    for (const auto &[key, is_used] :
         {std::pair("Geometry/Obstacle radius", values.text_of("Geometry/Shape") == "ball"),
          {"Geometry/Half width", geometry.shape != Shape::mesh && geometry.half_width > 0},
          {"Geometry/Cloak thickness", is_offset},
          {"Objective/Target radius", goal->target().has_value()},
          {"Uncertainty/Gamma", uses_coefficients},
          {"Uncertainty/Delta", uses_coefficients}})
      if (is_used && !values.is_given(key))
        left.push_back(text(key, " = ", values.text_of(key)));
    if (left.empty())
      return {};
    return {text("These settings have a unit of length, and were left at defaults that suit a "
                 "wavelength of about 1: ",
                 joined(left, ", "), ". But the wavelength is ",
                 rounded_text(shortest_wavelength()), " and the geometry's radius about ",
                 rounded_text(size, 2), ". Give them in your unit",
                 left.back().rfind("Uncertainty", 0) == 0
                   ? ", and the noise by its Standard deviation and Correlation length."
                   : ".")};
  }
} // namespace cloak
