// The combinations of settings that are refused, in one table from which the manual lists them too.
#include <cloak/driver/parameters.h>
#include <cloak/wave/narrow_gaps.h>

namespace cloak
{
  namespace
  {
    /// A combination of settings from several modules that cannot work.
    struct Refusal
    {
      std::string key;
      std::function<bool(const Parameters &)> applies;
      std::string reason;
    };

    using Given = const Parameters &;

    void add_axial_refusals(std::vector<Refusal> &all)
    {
      const auto is_off_axis = [](Given p, const std::optional<Point> &x)
      { return p.geometry.is_axial() && x && ((*x)[1] != 0 || (*x)[2] != 0); };
      const std::string on_axis =
        "with Geometry/Symmetry = axial this must lie on the x axis, as in 4.5, 0, 0.";
      all.insert(
        all.end(),
        {{"Discretization/Harmonics",
          [](Given p) { return p.medium.harmonics && !p.geometry.is_axial(); },
          "this is read only with Geometry/Symmetry = axial."},
         {"Waves/Point sources",
          [=](Given p)
          {
            return std::any_of(p.waves.sources.begin(), p.waves.sources.end(),
                               [&](const Source &source)
                               { return is_off_axis(p, source.position); });
          },
          on_axis},
         {"Objective/Target centre",
          [=](Given p) { return p.goal->target() && is_off_axis(p, p.goal->target()->centre); },
          on_axis},
         {"Objective/Goal",
          [](Given p)
          {
            const auto is_oblique = [](const Source &source)
            { return source.direction[1] != 0 || source.direction[2] != 0; };
            return p.geometry.is_axial() && !p.goal->adds_over_harmonics() &&
                   (std::any_of(p.waves.sources.begin(), p.waves.sources.end(), is_oblique) ||
                    std::any_of(p.sweep.angles.begin(), p.sweep.angles.end(),
                                [&](const double angle) {
                                  return is_oblique({direction_at(angle), {}});
                                }));
          },
          "with Geometry/Symmetry = axial, the echo and receivers off the axis can be a goal only "
          "for "
          "waves along the axis, in the sweep too. Use full 3D, or Goal = hide, which reports both "
          "for any angle."},
         {"Uncertainty/Angle deviation",
          [](Given p)
          {
            return p.geometry.is_axial() && p.values.number("Uncertainty/Angle deviation") > 0 &&
                   (p.waves.sources[0].position || !p.goal->adds_over_harmonics());
          },
          "with Geometry/Symmetry = axial, a point source must stay on the axis, and so must a "
          "wave whose echo or receivers off the axis are the goal. Use full 3D."},
         {"Uncertainty/Rotation deviation",
          [](Given p) { return p.noise.rotation_deviation > 0 && p.geometry.is_axial(); },
          "with Geometry/Symmetry = axial the parts are rings. Leave this out."},
         {"Design/Part height",
          [](Given p) { return p.design.part_height && p.geometry.is_axial(); },
          "with Geometry/Symmetry = axial the parts are rings. Leave this out."},
         {"Design/Base thickness",
          [](Given p) { return p.design.base_thickness && p.geometry.is_axial(); },
          "with Geometry/Symmetry = axial the parts are rings. Leave this out."}});
    }

    void add_parts_refusals(std::vector<Refusal> &all)
    {
      const auto add = [&](const char *key, const std::function<bool(Given)> &applies,
                           const char *reason) {
        all.push_back(
          {key, [=](Given p) { return p.design.has_solid_parts && applies(p); }, reason});
      };

      add(
        "Design/Material", [](Given p) { return p.geometry.dimension != 2; },
        "solid parts are two-dimensional or rings, and full 3D is not supported. Set Dimension = "
        "2, or Geometry/Symmetry = axial.");
      const char *unsupported = "Material = solid parts does not support this. Leave it out.";
      for (const char *key :
           {"Design/Two materials", "Design/Threshold stages", "Design/Attenuation",
            "Design/Lowest sound speed", "Design/Highest sound speed",
            "Objective/Penalty smoothing", "Optimizer/Method", "Adaptivity/Optimize afresh"})
        add(
          key, [=](Given p) { return p.values.is_changed(key); }, unsupported);
      add(
        "Design/Lower bound", [](Given p) { return p.design.material.lower_bound != -usual_bound; },
        unsupported);
      add(
        "Design/Upper bound", [](Given p) { return p.design.material.upper_bound != usual_bound; },
        unsupported);
      for (const char *key : {"Design/Kerf", "Design/Base thickness"})
        add(
          key, [=](Given p) { return p.values.is_changed(key) && p.geometry.unit.name.empty(); },
          "this is for the kit, which is in millimetres and so needs Geometry/Length unit.");
      add(
        "Design/Kerf", [](Given p) { return p.design.kerf > p.shortest_wavelength() / 2; },
        "this is in Geometry/Length unit, and at most half the wavelength. Check the units.");
      const char *second_fluid = "Material = solid parts does not support a second fluid or an "
                                 "elastic solid. Give it a wall instead.";
      add(
        "Geometry/Obstacle condition", [](Given p) { return p.geometry.has_fluid_obstacle; },
        second_fluid);
      add(
        "Geometry/Regions", [](Given p) { return !p.geometry.fluids.empty(); }, second_fluid);
      add(
        "Objective/Penalty weight",
        [](Given p) {
          return p.values.is_changed("Objective/Penalty weight") && p.objective.penalty_weight > 0;
        },
        "solid parts have no penalty. Leave it out.");
      add(
        "Design/Random deviation",
        [](Given p) {
          return p.design.random_deviation > 0 && !p.searches_topology() && p.design.file.empty();
        },
        "with solid parts this is only for an optimization from no given parts.");
      add(
        "Optimizer/Starts",
        [](Given p) { return p.run.optimizes && p.optimizer.starts > 1 && !p.searches_topology(); },
        "given parts are refined as they are, and cannot be ranked beside the search's grey "
        "starts. Leave out one or the other.");
      add(
        "Design/Material",
        [](Given p)
        { return p.uses_noise() && !p.noise.prior.statistics && !p.noise.prior.is_off; },
        "the error moves the parts' edges, so give Uncertainty/Standard deviation, as a length, "
        "and Correlation length. Or set Objective/Approximation = deterministic, with no "
        "Validation/Samples.");
      for (const char *key : {"Uncertainty/Standard deviation", "Uncertainty/Offset deviation",
                              "Uncertainty/Placement deviation"})
        add(
          key,
          [=](Given p) {
            return p.uses_noise() && p.values.optional_number(key) > 0.05 * p.shortest_wavelength();
          },
          "for solid parts this is a length, and at most a twentieth of the wavelength. Check the "
          "units.");
      for (const char *key : {"Uncertainty/Placement deviation", "Uncertainty/Rotation deviation"})
        add(
          key, [=](Given p) { return p.design.connected && p.values.number(key) > 0; },
          "this moves free parts, and with Design/Connected there are none.");
      add(
        "Design/Expression",
        [](Given p) { return p.searches_topology() && p.design.expression({}) != 0; },
        "for solid parts tau is the signed distance to an edge, so a constant is no start. Leave "
        "it out.");
    }

    /// Returns all refusals, in the order in which they are tried.
    std::vector<Refusal> refusals()
    {
      std::vector<Refusal> all{
        {"Objective/Risk",
         [](Given p)
         {
           return p.objective.cvar && (!p.objective.uses_noise() ||
                                       p.objective.approximation == Approximation::control_variate);
         },
         "CVaR needs a distribution of Q, which the deterministic approximation lacks and the "
         "control variate corrects only in two moments. Set Approximation = quadratic, linear or "
         "sample average."},
        {"Objective/Write gradient",
         [](Given p) {
           return p.objective.writes_gradient && (p.design.has_solid_parts || p.geometry.is_bare);
         },
         "only a design of a material in cells has such a gradient. Leave this out."},
        {"Solver/Low-rank tolerance",
         [](Given p) {
           return p.solver.low_rank_tolerance > 0 && p.solver.method == SolverMethod::block_direct;
         },
         "Method = block direct cannot compress its factors."},
        {"Discretization/Domain",
         [](Given p) { return p.discretization.tight == true && p.needs_box(); },
         "a mesh file keeps its own box, and in 2D or with axial symmetry so do solid parts and "
         "two materials. Leave this blank."},
        {"Geometry/Obstacle condition",
         [](Given p)
         { return p.geometry.has_fluid_obstacle && p.geometry.shape == Shape::surface; },
         "Shape = surface takes a wall, and no fluid within it. Mesh the body, and give its fluid "
         "in Geometry/Regions."},
        {"Solver/Method",
         [](Given p) {
           return p.solver.given_method == SolverMethod::block_iterative && p.geometry.has_solids();
         },
         "an elastic solid is factorized together with the fluid, which block iterative does not "
         "do. Leave this blank."},
        {"Waves/Plate distance",
         [](Given p) { return p.medium.plate_distance && p.geometry.space_dimension != 2; },
         "only a run in 2D lies between plates."},
        {"Waves/Plate distance",
         [](Given p)
         {
           return p.medium.plate_distance &&
                  *p.medium.plate_distance <
                    fewest_layers_in_gap * p.medium.viscous_layer(2 * pi / p.longest_wavelength());
         },
         "this is in Geometry/Length unit, and must be at least five times as wide as the viscous "
         "layer on each plate."},
        {"Sweep/Angles",
         [](Given p) { return !p.sweep.angles.empty() && p.waves.sources[0].position; },
         "point sources have no angle. Sweep the frequencies alone."},
        {"Sweep/Frequencies",
         [](Given p)
         {
           return p.sweep.requested() &&
                  1. * p.receivers->size() * p.sweep.frequencies_or(p.waves).size() *
                      (p.sweep.angles.empty() ? p.waves.sources.size() : p.sweep.angles.size()) >
                    1e7;
         },
         "the receivers times the sweep's waves may be at most 10,000,000."},
        {"Validation/Samples",
         [](Given p)
         { return 1. * p.receivers->size() * p.waves.weights.size() * p.validation.samples > 1e8; },
         "the receivers times the waves times the samples may be at most 100,000,000."},
        {"Design/Part height",
         [](Given p) { return p.design.part_height && !p.design.has_solid_parts; },
         "this is read only with Material = solid parts."}};
      for (const char *key : {"Design/Connected", "Design/Kerf", "Design/Base thickness",
                              "Uncertainty/Placement deviation", "Uncertainty/Rotation deviation"})
        all.push_back(
          {key, [=](Given p) { return p.values.is_changed(key) && !p.design.has_solid_parts; },
           "this is read only with Material = solid parts."});
      add_parts_refusals(all);
      add_axial_refusals(all);
      return all;
    }
  } // namespace

  void Parameters::refuse_combinations() const
  {
    for (const Refusal &refusal : refusals())
      if (refusal.applies(*this))
        values.refuse(refusal.key, refusal.reason);
  }

  std::string parameter_reference()
  {
    std::string page = "# Parameter reference\n\n"
                       "This page is the output of `cloak --print-reference`. [Input "
                       "files](input.md) has the syntax.\n"
                       "A restart may change only the settings marked ↻.\n" +
                       reference_tables(default_parameters().declarations()) +
                       "\n## Combinations that are refused\n\n| Setting | Message |\n|---|---|\n";
    const std::vector<Refusal> all = refusals();
    for (int i = 0; i < count(all); ++i)
    {
      const bool goes_on = i + 1 < count(all) && all[i + 1].reason == all[i].reason;
      page += (i > 0 && all[i - 1].reason == all[i].reason ? "`" : "| `") + all[i].key +
              (goes_on ? "`, " : "` | " + all[i].reason + " |\n");
    }
    return page;
  }
} // namespace cloak
