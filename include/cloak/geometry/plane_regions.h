// From loops that may nest and overlap to regions that do not.
#pragma once

#include <cloak/geometry/named_outlines.h>

namespace cloak
{
  struct PlaneRegion
  {
    Filling filling;
    Polygons area;
  };

  /// Returns a region for each name. Where bodies overlap, the smaller loop lies on top. Whatever a
  /// wall encloses is part of it. Cloaks and keep-outs are not cut.
  std::vector<PlaneRegion> regions_of(std::vector<NamedOutline> outlines, const Domain &domain,
                                      Findings &findings);

  /// Returns the union of the regions of these kinds.
  Polygons union_of(const std::vector<PlaneRegion> &regions,
                    std::initializer_list<Filling::Kind> kinds);

  /// Gives regions that meet the same corners along their common edges, to the last digit.
  void share_corners(const std::vector<Polygons *> &regions);
} // namespace cloak
