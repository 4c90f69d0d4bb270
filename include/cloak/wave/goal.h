#pragma once

#include <cloak/fem/discretization.h>

namespace cloak
{
  /// What Q measures: the energy vᴴWv of the scattered or the total field v.
  class Goal
  {
  public:
    virtual ~Goal() = default;

    /// W. Refuses a region that the mesh does not have.
    virtual SparseMatrix assemble(const Discretization &space) const = 0;
    virtual bool observes_total_field() const { return false; }
    /// -1 where Q is to be large.
    virtual double sign() const { return 1; }
    /// Whether a point source there would swamp all else.
    virtual bool excludes(const Point & /*source*/) const { return false; }
  };

  std::shared_ptr<const Goal> make_goal(const GoalSettings &settings);
} // namespace cloak
