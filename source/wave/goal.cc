#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/wave/goal.h>
#include <cloak/wave/outgoing_waves.h>

namespace cloak
{
  namespace
  {
    class Hide : public Goal
    {
      SparseMatrix assemble(const Discretization &space) const override
      {
        const Domain &domain = space.domain();
        return space.assemble_observation(
          [&](const Point &x)
          { return domain.is_tight() ? -HUGE_VAL : domain.beyond(domain.observed, x); });
      }

      DenseRows dense_rows(const ObservedWaves &waves) const override
      {
        const Discretization &space = waves.space;
        if (!space.domain().is_tight())
          return {};
        const OutgoingWaves series(space.domain(), waves.damped_wavenumber(), waves.harmonic);
        DenseRows rows = series.coefficient_rows(space);
        rows.gram = series.gram_matrix();
        return rows;
      }

      bool stands_for_cross_section() const override { return true; }
      std::string device() const override { return "cloak"; }
      std::string purpose(const bool has_obstacle) const override
      {
        return has_obstacle ? "to hide the obstacle" : "to scatter little";
      }
    };

    /// Focuses the sound on a target, or shields the target from it.
    class TargetGoal : public Goal
    {
    public:
      TargetGoal(const ParameterValues &values, const GeometrySettings &geometry, const bool focus)
        : focuses(focus)
      {
        const std::vector<Point> centres = read_points(
          values, "Objective/Target centre", geometry.space_dimension, geometry.dimension);
        if (centres.size() != 1)
          values.refuse_either(
            "Objective/Target centre", "Objective/Goal",
            "focus and shield need one position in the host as Objective/Target centre, or else "
            "Objective/Target = receivers.");
        region = {centres[0], values.number("Objective/Target radius")};
      }

      SparseMatrix assemble(const Discretization &space) const override
      {
        const Domain &domain = space.domain();
        const int dimension = domain.space_dimension();
        SparseMatrix matrix = space.assemble_observation(
          [&](const Point &x) { return norm(x - region.centre) - region.radius; });
        const double measure = space.group().sum(total(as_vector(matrix.real)));
        const double expected =
          (dimension == 2 ? pi : 4 * pi / 3) * std::pow(region.radius, dimension);
        const bool meets_cloak = space.group().any(
          std::any_of(space.points().begin(), space.points().end(),
                      [&](const Point &x) { return is_in_target(x); }) ||
          std::any_of(space.wall_points().begin(), space.wall_points().end(),
                      [&](const WallPoint &point) { return is_in_target(point.position); }));
        const Box box = domain.symmetry().section(domain.pictured());
        if (meets_cloak || measure < 0.8 * expected ||
            std::max(box.excess(region.centre, space.dimension()),
                     domain.beyond(domain.observed, region.centre)) > -region.radius * (1 - 1e-9))
          throw InputError(text("Objective/Target centre = ", point_text(region.centre, dimension),
                                " with Target radius = ", region.radius,
                                ": the target must lie in the host, clear of the ",
                                domain.has_floor() ? "ground, the " : "",
                                "obstacle, the "
                                "cloak and the PML, and not be much smaller than a cell."));
        return matrix;
      }

      bool observes_total_field() const override { return true; }
      std::optional<Target> target() const override { return region; }
      bool maximizes() const override { return focuses; }
      std::string device() const override { return focuses ? "lens" : "shield"; }
      std::string purpose(bool /*has_obstacle*/) const override
      {
        return focuses ? "to focus sound on the target" : "to shield the target";
      }
      std::string quantity(const std::string &symbol) const override
      {
        return "energy" + symbol + " in the target";
      }

    private:
      bool focuses;
      Target region;
    };

    std::shared_ptr<const Goal> make_target_goal(const GoalInput &input, const bool focuses)
    {
      if (input.values.text_of("Objective/Target") == "receivers")
        return make_receiver_goal(input, focuses);
      return std::make_shared<TargetGoal>(input.values, input.geometry, focuses);
    }

    void declare_target(ParameterValues &values)
    {
      values.declare_entry("Objective/Target", "disk", Pattern::choice({"disk", "receivers"}),
                           "What focus and shield observe: the energy in a disk or ball, or the "
                           "weighted mean of the squared pressure at the receivers.");
      values.declare_entry("Objective/Target centre", "", Pattern::text(),
                           "The position of the target for focus and shield, as in 4.5, 0.");
      values.declare_entry("Objective/Target radius", "0.5", Pattern::above(0),
                           "The radius of the target, which is a disk or ball in the host.");
    }
  } // namespace

  SparseMatrix Goal::assemble(const Discretization &space) const
  {
    return {space.pattern(), false};
  }

  std::vector<GoalType> &goal_types()
  {
    static std::vector<GoalType> types{
      {"hide", nullptr, [](const GoalInput &) { return std::make_shared<Hide>(); }},
      {"focus", declare_target,
       [](const GoalInput &input) { return make_target_goal(input, true); }},
      {"shield", nullptr, [](const GoalInput &input) { return make_target_goal(input, false); }},
      echo_goal_type()};
    return types;
  }

  void declare_goals(ParameterValues &values, GoalType *chosen)
  {
    values.add_choice("Objective/Goal", chosen, choices_of(goal_types()),
                      "Whether to minimize the scattered energy in the host, to maximize or "
                      "minimize the total energy in the target, or to minimize the echo.");
    for (const GoalType &type : goal_types())
      if (type.declare_parameters)
        type.declare_parameters(values);
  }

  void note_unused_settings(const ParameterValues &values, const Goal &goal, Findings &findings)
  {
    if (values.is_changed("Objective/Target") && !goal.observes_receivers())
      findings.warnings.push_back(values.describe("Objective/Target") +
                                  " is left out: only the goals focus and shield have a target.");
    if (values.is_changed("Objective/Sector") && !goal.observes_echo())
      findings.warnings.push_back(values.describe("Objective/Sector") +
                                  " is left out: only the goal echo has a sector.");
    if (values.is_given("Objective/Target centre") && goal.observes_receivers())
      findings.notes.emplace_back("The receivers are the target, so Target centre is left out.");
  }
} // namespace cloak
