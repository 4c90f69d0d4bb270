#pragma once

#include <cloak/wave/observation.h>
#include <cloak/wave/receivers.h>

namespace cloak
{
  /// A disk or ball in the host.
  struct Target
  {
    Point centre;
    double radius = 0;
  };

  /// The waves of one frequency and harmonic on a mesh. Their point sources have been placed.
  struct ObservedWaves
  {
    Complex damped_wavenumber() const { return medium.damped(wavenumber); }

    const Discretization &space;
    const MediumSettings &medium;
    double wavenumber;
    int harmonic;
    const std::vector<Source> &sources;
  };

  /// What a design is for. It gives the parts of the Observation, whose energy is Q.
  class Goal
  {
  public:
    virtual ~Goal() = default;

    /// Returns W, and refuses a region that the mesh does not have. Collective on the group.
    virtual SparseMatrix assemble(const Discretization &space) const;
    /// Returns the dense rows. Every mesh of a problem must get the same readings. Collective on
    /// the group.
    virtual DenseRows dense_rows(const ObservedWaves & /*waves*/) const { return {}; }

    /// Returns whether Q is of the total field, and not of the scattered one.
    virtual bool observes_total_field() const { return false; }
    /// Returns whether Q stands for the cross-section, which a sweep then reports in its place.
    virtual bool stands_for_cross_section() const { return false; }
    /// Returns whether Q is to be large.
    virtual bool maximizes() const { return false; }
    /// Returns the region that the mesh must hold, if the goal has one.
    virtual std::optional<Target> target() const { return {}; }
    /// Returns the power of a length that Q has as its unit.
    virtual int length_power(const int space_dimension) const { return space_dimension; }
    /// Returns whether Q is a sum over the harmonics about an axis, as the waves' solvers need.
    virtual bool adds_over_harmonics() const { return true; }
    /// Returns whether Q depends on the receivers.
    virtual bool observes_receivers() const { return false; }
    /// Returns whether Q is the power of the echo.
    virtual bool observes_echo() const { return false; }

    /// These word the results: the name of the device, a phrase such as "to shield the target", and
    /// what Q is, as in "energy Q in the target" for the symbol " Q".
    virtual std::string device() const = 0;
    virtual std::string purpose(bool has_obstacle) const = 0;
    virtual std::string quantity(const std::string &symbol) const
    {
      return "scattered energy" + symbol;
    }

    double sign() const { return maximizes() ? -1 : 1; }
    bool is_in_target(const Point &x) const
    {
      return target() && norm(x - target()->centre) <= target()->radius;
    }
  };

  /// What a goal is made from.
  struct GoalInput
  {
    const ParameterValues &values;
    const GeometrySettings &geometry;
    std::shared_ptr<const Receivers> receivers;
  };

  /// A goal that Objective/Goal can name.
  struct GoalType
  {
    std::string name;
    /// Declares the goal's own settings. It may be empty.
    std::function<void(ParameterValues &)> declare_parameters;
    std::function<std::shared_ptr<const Goal>(const GoalInput &)> parse_parameters;
  };

  /// The registry of goals. A type that is added before the parameters are read can be used in
  /// them.
  std::vector<GoalType> &goal_types();

  /// Declares Objective/Goal, which is stored in `chosen`, and the settings of all goals.
  void declare_goals(ParameterValues &values, GoalType *chosen);

  /// Says which settings of other goals were changed, and do nothing for this one.
  void note_unused_settings(const ParameterValues &values, const Goal &goal, Findings &findings);

  GoalType echo_goal_type();
  /// Returns the goal that raises or lowers the mean square of the pressure at the receivers.
  std::shared_ptr<const Goal> make_receiver_goal(const GoalInput &input, bool focuses);
} // namespace cloak
