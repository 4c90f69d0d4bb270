#include <cloak/base/dense.h>
#include <cloak/parameters/declarations.h>

#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/input/algorithm_settings.h>
#include <cloak/input/material_table.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/input/parameters.h>
#include <cloak/input/surroundings_settings.h>
#include <cloak/formats/table_row.h>

namespace cloak
{
  namespace
  {
    constexpr int most_waves = 10000;

    /// Of two settings that clash, blames the one that the user wrote.
    [[noreturn]] void refuse_either(const ParameterValues &values, const std::string &first,
                                    const std::string &second, const std::string &reason)
    {
      values.refuse(values.is_given(first) || !values.is_given(second) ? first : second, reason);
    }

    GeometrySettings read_geometry(const ParameterValues &values)
    {
      GeometrySettings geometry;
      const int unit = values.choice("Geometry/Length unit");
      geometry.unit = {values.text_of("Geometry/Length unit"),
                       std::array{1., 0.01, 0.001, 0.0254, 0.}[unit]};
      geometry.dimension = values.integer("Dimension");
      geometry.shape = static_cast<Shape>(values.choice("Geometry/Shape"));
      geometry.obstacle_radius = values.number("Geometry/Obstacle radius");
      geometry.cloak_radius = values.number("Geometry/Cloak radius");
      geometry.half_width = values.number("Geometry/Half width");
      geometry.pml_thickness = values.optional_number("Geometry/PML thickness");
      geometry.outline_files = values.paths("Geometry/Outline files");
      geometry.outline_scale = values.number("Geometry/Outline scale");
      geometry.cloak_thickness = values.number("Geometry/Cloak thickness");
      geometry.circular_cloak = values.text_of("Geometry/Cloak shape") == "circle";
      geometry.mesh_file = values.text_of("Geometry/Mesh file");
      geometry.cloak_regions = split_cells(values.text_of("Geometry/Cloak regions"), ',');

      geometry.is_bare = values.text_of("Task") == "scatter";
      if (geometry.is_bare && !values.is_given("Geometry/Half width"))
        geometry.half_width = 0;
      read_surroundings(values, geometry);
      geometry.needs_obstacle = values.text_of("Objective/Goal") == "hide";

      const bool is_ball = geometry.shape == Shape::ball;
      if (is_ball && geometry.is_bare && geometry.obstacle_radius == 0)
        values.refuse("Geometry/Obstacle radius", "Task = scatter needs an obstacle.");
      if (is_ball && geometry.is_bare && geometry.half_width > 0 &&
          geometry.half_width <= geometry.obstacle_radius)
        values.refuse("Geometry/Half width", "the obstacle reaches the PML. Leave this out.");
      if (is_ball && !geometry.is_bare && geometry.cloak_radius <= geometry.obstacle_radius)
        refuse_either(values, "Geometry/Cloak radius", "Geometry/Obstacle radius",
                      text("Cloak radius (", geometry.cloak_radius,
                           ") must be larger than Obstacle radius (", geometry.obstacle_radius,
                           ")."));
      if (is_ball && !geometry.is_bare && geometry.half_width <= geometry.cloak_radius)
        refuse_either(values, "Geometry/Half width", "Geometry/Cloak radius",
                      text("the cloak reaches the PML: Half width (", geometry.half_width,
                           ") must be larger than Cloak radius (", geometry.cloak_radius, ")."));
      if (geometry.shape == Shape::outline && geometry.dimension != 2)
        values.refuse(
          "Geometry/Shape",
          "outlines are two-dimensional. For a body in 3D, use Shape = mesh, or revolve "
          "the outline with Symmetry = axial.");
      for (const auto &[shape, name, key] :
           {std::tuple(Shape::outline, "outline", "Geometry/Outline files"),
            {Shape::mesh, "mesh", "Geometry/Mesh file"}})
      {
        if (geometry.shape == shape && !values.is_given(key))
          values.refuse("Geometry/Shape", text("this needs ", key, "."));
        if (geometry.shape != shape && values.is_given(key))
          values.refuse(
            key, text("this is read only with Shape = ", name, ". Set that, or leave this blank."));
      }
      return geometry;
    }

    DiscretizationSettings read_discretization(const ParameterValues &values)
    {
      DiscretizationSettings discretization;
      if (values.is_given("Discretization/Degree"))
        discretization.degree = values.integer("Discretization/Degree");
      discretization.cells_per_wavelength =
        values.optional_number("Discretization/Cells per wavelength");
      discretization.cloak_cells_per_wavelength =
        values.optional_number("Discretization/Cloak cells per wavelength");
      return discretization;
    }

    AdaptivitySettings read_adaptivity(const ParameterValues &values)
    {
      AdaptivitySettings adaptivity;
      adaptivity.uniform = values.text_of("Adaptivity/Strategy") == "uniform";
      adaptivity.cycles =
        values.is_given("Adaptivity/Cycles") ? values.integer("Adaptivity/Cycles") : 0;
      adaptivity.tolerance = values.number("Adaptivity/Tolerance");
      adaptivity.maximum_unknowns = values.number("Adaptivity/Maximum unknowns");
      adaptivity.refine_fraction = values.number("Adaptivity/Refine fraction");
      adaptivity.coarsen_fraction = values.number("Adaptivity/Coarsen fraction");
      adaptivity.design_fraction = values.number("Adaptivity/Design fraction");
      if (values.is_given("Adaptivity/Estimate error"))
        adaptivity.estimate_error = values.boolean("Adaptivity/Estimate error");
      adaptivity.optimize_afresh = values.boolean("Adaptivity/Optimize afresh");
      return adaptivity;
    }

    GoalSettings read_goal(const ParameterValues &values)
    {
      const auto kind = static_cast<GoalKind>(values.choice("Objective/Goal"));
      const std::vector<Point> centres = read_points(values, "Objective/Target centre");
      if (kind != GoalKind::hide && centres.size() != 1)
        refuse_either(values, "Objective/Target centre", "Objective/Goal",
                      "focus and shield need one position in the host as Objective/Target centre.");
      return {kind, centres.empty() ? Point() : centres[0],
              values.number("Objective/Target radius")};
    }

    WaveSettings read_waves(const ParameterValues &values)
    {
      WaveSettings waves;
      waves.frequencies = read_frequencies(values, "Waves/Frequencies");
      if (waves.frequencies.empty())
        values.refuse("Waves/Frequencies", "give at least one frequency.");
      if (values.is_given("Waves/Point sources") && values.is_given("Waves/Directions"))
        values.refuse("Waves/Point sources",
                      "these replace the plane waves. Leave Directions blank.");
      for (const Point &position : read_points(values, "Waves/Point sources"))
        waves.sources.push_back({{}, position});
      for (const Point &direction : read_points(values, "Waves/Directions"))
      {
        if (!std::isnormal(norm(direction)))
          values.refuse("Waves/Directions", "a direction cannot be the zero vector.");
        waves.sources.push_back({(1 / norm(direction)) * direction, {}});
      }
      const std::vector<double> angles = read_numbers(values, "Waves/Angles");
      if (waves.sources.empty())
        for (const double angle : angles)
          waves.sources.push_back({direction_at(angle), {}});
      if (waves.sources.empty())
        values.refuse("Waves/Angles", "give at least one angle, direction or point source.");

      const std::size_t n_waves = waves.frequencies.size() * waves.sources.size();
      if (n_waves > most_waves)
        values.refuse("Waves/Frequencies",
                      text("this makes ", n_waves, " waves. The limit is ", most_waves, "."));
      waves.weights = read_numbers(values, "Waves/Weights");
      if (waves.weights.empty())
        waves.weights.assign(n_waves, 1);
      if (waves.weights.size() != n_waves)
        values.refuse("Waves/Weights", text("give one weight for each of the ", n_waves,
                                            " waves, with decimal points."));
      const auto [least, most] = std::minmax_element(waves.weights.begin(), waves.weights.end());
      if (*least < 0 || *most == 0)
        values.refuse("Waves/Weights", "no weight may be negative, and one must be above 0.");
      return waves;
    }

    PriorSettings read_prior(ParameterValues &values, const int dimension)
    {
      PriorSettings prior;
      prior.alpha = values.number("Uncertainty/Alpha");
      if (prior.alpha <= dimension / 2.)
        values.refuse("Uncertainty/Alpha",
                      text("Alpha must be above ", dimension / 2.,
                           ", half the dimension, or the field has no finite variance."));
      prior.mean =
        Expression(values.text_of("Uncertainty/Mean"), values.describe("Uncertainty/Mean"));
      prior.robin = values.text_of("Uncertainty/Boundary condition") == "Robin";
      prior.seed = values.integer("Uncertainty/Seed");
      prior.written_samples = values.integer("Uncertainty/Written samples");

      const auto deviation = values.optional_number("Uncertainty/Standard deviation");
      const auto length = values.optional_number("Uncertainty/Correlation length");
      if (!deviation && !length)
      {
        prior.gamma = read_tensor(values, "Uncertainty/Gamma", dimension);
        prior.delta =
          Expression(values.text_of("Uncertainty/Delta"), values.describe("Uncertainty/Delta"));
        return prior;
      }
      for (const char *key : {"Uncertainty/Gamma", "Uncertainty/Delta"})
      {
        if (values.is_given(key))
          values.refuse(key, "the prior is given both ways. Use Gamma and Delta, or Standard "
                             "deviation and Correlation length, and leave the other two blank.");
        values.resolve(key, "");
      }
      if (!deviation || !length)
        refuse_either(values, "Uncertainty/Standard deviation", "Uncertainty/Correlation length",
                      "Standard deviation and Correlation length go together. Give both.");
      prior.statistics = {*deviation, *length};
      return prior;
    }

    ObjectiveSettings read_objective(const ParameterValues &values)
    {
      ObjectiveSettings objective;
      objective.approximation =
        static_cast<Approximation>(values.choice("Objective/Approximation"));
      objective.cvar = values.text_of("Objective/Risk") == "CVaR";
      objective.cvar_level = values.number("Objective/CVaR level");
      objective.cvar_smoothing = values.number("Objective/CVaR smoothing");
      objective.variance_weight = values.optional_number("Objective/Variance weight").value_or(1);
      objective.penalty_weight = values.number("Objective/Penalty weight");
      objective.penalty_smoothing = values.number("Objective/Penalty smoothing");
      objective.eigenvalues = values.integer("Objective/Eigenvalues");
      objective.oversampling = values.integer("Objective/Oversampling");
      objective.samples = values.integer("Objective/Samples");
      objective.worst_wave = values.text_of("Objective/Wave combination") == "worst";
      objective.sharpness = values.number("Objective/Worst wave sharpness");
      objective.model_samples = values.integer("Objective/Model samples");
      if (objective.cvar && (objective.approximation == Approximation::deterministic ||
                             objective.approximation == Approximation::control_variate))
        values.refuse("Objective/Risk",
                      "CVaR needs a distribution of Q, which the deterministic approximation lacks "
                      "and the control variate corrects only in two moments. "
                      "Set Approximation = quadratic, linear or sample average.");
      if (objective.cvar && objective.samples_drawn() * (1 - objective.cvar_level) < 1 - 1e-9)
        refuse_either(values,
                      objective.uses_samples() ? "Objective/Samples" : "Objective/Model samples",
                      "Objective/CVaR level",
                      text("no sample would lie in the tail. This CVaR level needs at least ",
                           std::ceil(1 / (1 - objective.cvar_level) - 1e-9), " samples."));
      return objective;
    }

    void read_speed_bounds(ParameterValues &values, DesignSettings &design)
    {
      const auto bound =
        [&](const std::string &key, const std::string &speed_key, const double usual)
      {
        const bool is_speed = values.is_given(speed_key);
        const double tau =
          is_speed ? std::log(values.number("Waves/Sound speed") / values.number(speed_key))
                   : values.optional_number(key).value_or(usual);
        if (std::abs(tau) > 5)
          values.refuse(
            is_speed ? speed_key : key,
            is_speed ? "this is more than a factor of 148 from Waves/Sound speed. Check the units."
                     : "the value must be from -5 to 5.");
        return tau;
      };
      design.lower_bound = bound("Design/Lower bound", "Design/Highest sound speed", -usual_bound);
      design.upper_bound = bound("Design/Upper bound", "Design/Lowest sound speed", usual_bound);
      if (values.is_given("Design/Material table"))
        values.refuse("Design/Material table", "this is read only with Material = table.");
    }

    std::optional<double> only_frequency(const ParameterValues &values)
    {
      std::vector<double> all = read_frequencies(values, "Waves/Frequencies");
      for (const double frequency : read_frequencies(values, "Sweep/Frequencies"))
        all.push_back(frequency);
      const auto [lowest, highest] = std::minmax_element(all.begin(), all.end());
      return *lowest == *highest ? std::optional(*lowest) : std::nullopt;
    }

    DesignSettings read_design(ParameterValues &values, const TableHost &host)
    {
      DesignSettings design;
      design.file = values.text_of("Design/File");
      design.is_given = !design.file.empty() || values.is_given("Design/Expression");
      if (design.file.empty() && design.is_given)
        design.expression =
          Expression(values.text_of("Design/Expression"), values.describe("Design/Expression"));
      design.material = static_cast<MaterialKind>(values.choice("Design/Material"));
      if (design.material == MaterialKind::solid_parts)
        std::swap(design.file, design.parts_file);
      design.part_height = values.optional_number("Design/Part height").value_or(0);
      design.random_deviation = values.number("Design/Random deviation");
      design.feature_size = values.number("Design/Minimum feature size");
      design.two_materials = values.boolean("Design/Two materials");
      design.threshold_stages =
        design.two_materials ? values.integer("Design/Threshold stages") : 1;
      if (design.material == MaterialKind::table)
        read_table_design(values, host, design);
      else
        read_speed_bounds(values, design);
      values.resolve("Design/Lower bound", exact_text(design.lower_bound));
      values.resolve("Design/Upper bound", exact_text(design.upper_bound));
      if (design.lower_bound >= design.upper_bound)
        for (const char *key : {"Design/Highest sound speed", "Design/Lowest sound speed",
                                "Design/Lower bound", "Design/Upper bound"})
          if (values.is_given(key))
            values.refuse(key, text("the lower bound on tau (", design.lower_bound,
                                    ") must be below the upper bound (", design.upper_bound, ")."));
      for (const auto &[key, most] : {std::pair("Design/Random deviation", 1),
                                      {"Uncertainty/Standard deviation", 2},
                                      {"Optimizer/Step limit", 5}})
        if (design.material != MaterialKind::solid_parts &&
            values.optional_number(key) > most * design.scale)
          values.refuse(key, text("this is in the unit of tau, and must be at most ",
                                  most * design.scale, "."));
      return design;
    }

  } // namespace

  Parameters::Parameters(ParameterValues given)
    : values(std::move(given)), left_out(keep_to_bare_body(values)),
      task(static_cast<Task>(values.choice("Task"))),
      output_directory(values.text_of("Output directory")), wall_time(values.number("Wall time")),
      geometry(read_geometry(values)), discretization(read_discretization(values)),
      adaptivity(read_adaptivity(values)), medium{values.number("Waves/Sound speed"),
                                                  values.number("Design/Attenuation"),
                                                  values.number("Discretization/PML reflection"),
                                                  values.number("Waves/Density"), geometry.fluids},
      goal(read_goal(values)), waves(read_waves(values)),
      prior(read_prior(values, geometry.dimension)), objective(read_objective(values)),
      design(read_design(values, {medium, geometry.unit, only_frequency(values)})),
      optimizer(read_optimizer(values, design)),
      solver(read_solver(values)), validation{values.integer("Validation/Samples"),
                                              values.optional_number("Validation/Threshold")},
      sweep{read_frequencies(values, "Sweep/Frequencies"), read_numbers(values, "Sweep/Angles")}
  {
    // The weight has the unit of 1/Q, and Q that of the space's measure.
    if (const double wavelength = shortest_wavelength();
        !values.is_given("Objective/Variance weight") && !is_usual_wavelength(wavelength))
      objective.variance_weight = std::pow(wavelength, -values.integer("Dimension"));
    check_solid_parts(*this);
    check_axial_symmetry(*this);
    if (values.is_given("Discretization/Harmonics"))
      medium.harmonics = values.integer("Discretization/Harmonics");
    // What the readers have chosen for a cloak would be left out again when the run is repeated.
    if (geometry.is_bare)
      for (const char *key : {"Design/Lower bound", "Design/Upper bound", "Optimizer/Iterations",
                              "Optimizer/Tolerance"})
        values.resolve(key, "");
    check_waves_over_ground(values, geometry.ground, waves, sweep);
    if (validation.samples == 1)
      values.refuse("Validation/Samples",
                    "one sample has no variance. Use 0, or at least 2 samples.");
    if (validation.threshold && validation.samples == 0)
      values.refuse("Validation/Threshold", "a probability needs Validation/Samples.");
    if (!sweep.angles.empty() && waves.sources[0].position)
      values.refuse("Sweep/Angles", "point sources have no angle. Sweep the frequencies alone.");
    if (sweep.frequencies.size() * sweep.angles.size() > 1000000)
      values.refuse("Sweep/Angles", "a sweep may have at most 1,000,000 waves.");
    // Noise keeps a start off a symmetric saddle. A finished design is judged as it is.
    if (!optimizes() && !design.file.empty())
      design.random_deviation = 0;
    if (task == Task::check_derivatives)
      solver.sample_tolerance = std::min(solver.sample_tolerance, 1e-12);
  }

  bool Parameters::refines_itself() const
  {
    const bool has_chosen_mesh = values.is_given("Adaptivity/Cycles") || discretization.degree ||
                                 discretization.cells_per_wavelength ||
                                 discretization.cloak_cells_per_wavelength;
    const bool is_fixed_design = (task == Task::evaluate && design.file.empty() &&
                                  design.random_deviation == 0 && !design.two_materials) ||
                                 task == Task::scatter;
    return !has_chosen_mesh && estimates_error() &&
           (is_fixed_design || (task == Task::optimize && has_solid_parts()));
  }

  double Parameters::shortest_wavelength() const
  {
    double highest = as_vector(waves.frequencies).max();
    for (const double frequency : geometry.is_bare ? sweep.frequencies : waves.frequencies)
      highest = std::max(highest, frequency);
    return medium.sound_speed / highest;
  }

  double Parameters::longest_wavelength() const
  {
    double lowest = HUGE_VAL;
    for (const std::vector<double> *list : {&waves.frequencies, &sweep.frequencies})
      for (const double frequency : *list)
        lowest = std::min(lowest, frequency);
    return medium.sound_speed / lowest;
  }

} // namespace cloak
