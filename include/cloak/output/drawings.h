// Regions and surfaces in the formats of cutters and printers, to scale.
#pragma once

#include <cloak/base/length_unit.h>
#include <cloak/formats/outline_file.h>

#include <ostream>

namespace cloak
{
  /// A line of text about a centre. It is ours, and needs no escaping.
  struct Label
  {
    /// Returns a box that holds it in the usual fonts.
    Box box() const
    {
      const Point half(0.5 * static_cast<double>(words.size()) * height, 0.65 * height);
      return {centre - half, centre + half};
    }

    std::string words;
    Point centre;
    /// This is the height of a digit.
    double height;
  };

  /// A named region of a drawing, with any lines and text.
  struct Layer
  {
    /// The name is in lower case, with hyphens.
    std::string name;
    std::string title;
    std::string colour;
    Polygons region;
    std::vector<std::array<Point, 2>> lines = {};
    std::vector<Label> labels = {};
  };

  /// With a unit, the page has its true size.
  void write_svg(std::ostream &file, const std::vector<Layer> &layers, const Box &page,
                 const LengthUnit &unit);
  /// Writes closed polylines in the format of AutoCAD 2000, the oldest that can state a unit.
  void write_dxf(std::ostream &file, const std::vector<Layer> &layers, const LengthUnit &unit);
  /// Returns the triangles of the wall that an edge sweeps between two heights.
  Polygons wall_along(const Point &from, const Point &to, double low, double high);
  /// Returns the closed surface that a region in y ≥ 0 sweeps about the x axis, as triangles.
  Polygons revolved(const Polygons &region);
  /// The faces are convex, and run counter-clockwise from outside. STL has no unit but in its name.
  void write_stl(std::ostream &file, const std::string &name, const Polygons &faces);
} // namespace cloak
