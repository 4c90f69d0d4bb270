// These are set operations on regions of the plane. They use the Clipper library.
#pragma once

#include <cloak/formats/outline_file.h>

namespace cloak
{
  double area_of(const Polygons &region);
  Box box_of(const Polygons &region);

  /// Loops may overlap or cross. A point is in a region if its winding number is positive.
  Polygons united(const Polygons &a, const Polygons &b = {});
  Polygons intersected(const Polygons &a, const Polygons &b);
  Polygons without(const Polygons &a, const Polygons &b);

  /// Returns the region grown by a distance, or shrunk by a negative one, with round corners.
  Polygons grown_union(const Polygons &region, double distance, double arc_tolerance);

  /// These are the morphological opening and closing: opened() removes what a disk of this diameter
  /// cannot reach from inside, and closed() adds what it cannot reach from outside.
  Polygons opened(const Polygons &region, double diameter);
  Polygons closed(const Polygons &region, double diameter);

  /// Returns the connected components, each as an outer loop followed by its holes.
  std::vector<Polygons> connected_parts(const Polygons &region);
  /// Returns the union of the loops, with a small square added wherever two edges touch in a point.
  /// Neither a mesh nor a solid model can have such a contact. `contacts` receives those points.
  Polygons welded(const Polygons &loops, std::vector<Point> *contacts = nullptr);

  /// Removes the spikes and loops that are thinner than `width`. Rounding leaves them where two
  /// regions that were combined ran along each other.
  Polygons without_slivers(const Polygons &region, double width);

  /// Returns the region with every hole filled.
  Polygons filled(const Polygons &region);
} // namespace cloak
