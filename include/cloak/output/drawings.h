// Regions and surfaces in the formats of cutters and printers, to scale.
#pragma once

#include <cloak/base/length_unit.h>
#include <cloak/formats/outline_file.h>

#include <ostream>

namespace cloak
{
  /// A named region of a drawing.
  struct Layer
  {
    /// The name is in lower case, with hyphens.
    std::string name;
    std::string title;
    std::string colour;
    Polygons region;
  };

  /// With a unit, the page has its true size.
  void write_svg(std::ostream &file, const std::vector<Layer> &layers, const Box &page,
                 const LengthUnit &unit);
  /// Writes closed polylines in the format of AutoCAD 2000, the oldest that can state a unit.
  void write_dxf(std::ostream &file, const std::vector<Layer> &layers, const LengthUnit &unit);
  /// Returns the closed surface that a region in y ≥ 0 sweeps about the x axis, as triangles.
  Polygons revolved(const Polygons &region);
  /// The faces are convex, and run counter-clockwise from outside. STL has no unit but in its name.
  void write_stl(std::ostream &file, const std::string &name, const Polygons &faces);
} // namespace cloak
