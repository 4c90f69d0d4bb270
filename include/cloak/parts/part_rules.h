#pragma once

#include <cloak/geometry/support.h>
#include <cloak/mesh/footprint.h>

namespace cloak
{
  struct PartRoom
  {
    /// Where the parts may lie: clear of the cloak's rim, and of all that they must not touch. If
    /// it is empty, they may lie anywhere.
    Polygons room = {};
    /// What the parts hold on to. It is empty for free parts.
    Support support{{}, 0};
  };

  /// What the optimizer's parts must be like: each standing free, or all joined to the obstacle or
  /// the ground.
  class PartRules : public PartRoom
  {
  public:
    virtual ~PartRules() = default;

    /// Returns similar outlines that keep the rules, with close and evenly spaced corners.
    virtual Polygons tidied(const Polygons &outlines) const = 0;
    /// Returns tidied outlines as they are meshed and exported.
    virtual Polygons drawn(const Polygons &outlines) const = 0;
  };

  /// The parts stay `rim` inside the cloak's edge.
  std::shared_ptr<const PartRules> make_free_parts(const Footprint &footprint, double feature,
                                                   double rim);
  /// Refuses a cloak that touches nothing to hold on to.
  std::shared_ptr<const PartRules> make_connected_parts(const Footprint &footprint, double feature,
                                                        double rim);
} // namespace cloak
