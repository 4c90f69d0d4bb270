// Regions of the plane, through Clipper.
#pragma once

#include <cloak/input/outline_file.h>

namespace cloak
{
  double area_of(const Polygons &region);
  Box box_of(const Polygons &region);

  /// Loops may overlap or cross: a point counts if they wind around it counter-clockwise.
  Polygons united(const Polygons &a, const Polygons &b = {});
  Polygons intersected(const Polygons &a, const Polygons &b);
  Polygons without(const Polygons &a, const Polygons &b);

  /// Grown by a distance, or shrunk by a negative one, with round corners.
  Polygons grown_union(const Polygons &region, double distance, double arc_tolerance);

  /// Without what a disk of this diameter cannot reach from inside, or with what it cannot reach
  /// from outside.
  Polygons opened(const Polygons &region, double diameter);
  Polygons closed(const Polygons &region, double diameter);

  /// Each is an outer loop and then its holes.
  std::vector<Polygons> connected_parts(const Polygons &region);
  /// With every hole filled.
  Polygons filled(const Polygons &region);
} // namespace cloak
