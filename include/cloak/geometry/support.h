#pragma once

#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/part_outlines.h>

namespace cloak
{
  /// The obstacle and the ground, as what parts hold on to. Such a part's outline consists of free
  /// edges and of contacts, which lie just within the support so that rounding opens no crack.
  class Support
  {
  public:
    Support(Polygons region, double feature_size);

    const EdgeIndex &edges() const { return index; }
    bool is_contact(const Polygon &loop, int edge) const;

    /// These do what cloak::tidied() and cloak::drawn() do for free parts. No part is left that
    /// does not join the support by necks of the feature size.
    Polygons tidied(const Polygons &outlines, const Polygons &room) const;
    Polygons drawn(const Polygons &outlines) const;

    /// Returns a place in each part that floats, or that hangs by too thin a neck.
    std::vector<Point> loose_places(const Polygons &parts) const;

  private:
    const Polygons &area() const { return index.loops(); }
    Polygons grown(const Polygons &region, double features) const;
    /// Returns what a solid adds to the support, without slivers along it.
    Polygons beyond(const Polygons &solid) const;
    /// Joins the parts that nearly hold, and leaves out the others that float.
    Polygons bridged(const Polygons &parts, const Polygons &room) const;
    /// Resamples each chain of free edges, and sets the contacts into the support.
    Polygon respaced(const Polygon &loop,
                     const std::function<Polygon(const Polygon &, Ends)> &resample) const;

    EdgeIndex index;
    double feature;
  };
} // namespace cloak
