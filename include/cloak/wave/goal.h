#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  /// A disk or ball in the host.
  struct Target
  {
    Point centre;
    double radius = 0;
  };

  /// What a design is for. It gives the parts of the Observation, whose energy is Q.
  class Goal
  {
  public:
    virtual ~Goal() = default;

    /// Returns W, and refuses a region that the mesh does not have. Collective on the group.
    virtual SparseMatrix assemble(const Discretization &space) const = 0;
    /// Returns the dense rows for one harmonic at one wavenumber.
    virtual DenseRows dense_rows(const Discretization & /*space*/, double /*wavenumber*/,
                                 int /*harmonic*/) const
    {
      return {};
    }

    /// Returns the region in which the total field is observed. Without one, Q is of the scattered
    /// field.
    virtual std::optional<Target> target() const { return {}; }
    /// Returns whether Q is to be large.
    virtual bool maximizes() const { return false; }

    /// These word the results: the name of the device, and a phrase such as "to shield the target".
    virtual std::string device() const = 0;
    virtual std::string purpose(bool has_obstacle) const = 0;

    bool observes_total_field() const { return target().has_value(); }
    double sign() const { return maximizes() ? -1 : 1; }
    bool is_in_target(const Point &x) const
    {
      return target() && norm(x - target()->centre) <= target()->radius;
    }
  };

  /// A goal that Objective/Goal can name.
  struct GoalType
  {
    std::string name;
    /// Declares the goal's own settings. It may be empty.
    std::function<void(ParameterValues &)> declare_parameters;
    std::function<std::shared_ptr<const Goal>(const ParameterValues &, const GeometrySettings &)>
      parse_parameters;
  };

  /// The registry of goals. A type that is added before the parameters are read can be used in
  /// them.
  std::vector<GoalType> &goal_types();

  /// Declares Objective/Goal, which is stored in `chosen`, and the settings of all goals.
  void declare_goals(ParameterValues &values, GoalType *chosen);
} // namespace cloak
