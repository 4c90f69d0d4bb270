// Regions of the plane, through Clipper.
#pragma once

#include <cloak/formats/outline_file.h>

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
  /// The union of loops, with a small square of matter wherever two of its edges meet in a point.
  /// Neither a mesh nor a solid model can be made of such a contact. `contacts` gets their places.
  Polygons welded(const Polygons &loops, std::vector<Point> *contacts = nullptr);

  /// Without the spikes and loops that are thinner than this. Rounding leaves them where two
  /// regions that were combined ran along each other.
  Polygons without_slivers(const Polygons &region, double width);

  /// With every hole filled.
  Polygons filled(const Polygons &region);
} // namespace cloak
