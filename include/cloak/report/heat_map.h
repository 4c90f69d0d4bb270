#pragma once

#include <cloak/report/slice.h>
#include <cloak/report/svg.h>

#include <string>

namespace cloak
{
  struct ColourScale
  {
    /// `diverging` is white at `middle`. `mesh` takes the values for cells' numbers, and draws
    /// their edges.
    enum class Kind
    {
      diverging,
      sequential,
      mesh
    };

    Kind kind = Kind::diverging;
    std::string label;
    double lowest = -1;
    double highest = 1;
    double middle = 0;
    bool logarithmic = false;
  };

  /// Values at the pixels of a frame. NaN marks the obstacle.
  struct Panel
  {
    std::string title;
    Vector values;
  };

  /// What a map marks. A receiver beyond the frame gets an arrow at the edge.
  struct Marks
  {
    Point target_centre = {};
    double target_radius = 0;
    std::vector<Point> receivers = {};
  };

  /// `axis` is the coordinate that goes up the page.
  void draw_marks(Svg &svg, const Marks &marks, const Axis &x, const Axis &y, int axis);

  /// Returns an SVG of the panels side by side on one colour scale, with the cloak's edge drawn in.
  /// `in_cloak` has a value for each pixel, as in CellPicture.
  std::string draw_heat_maps(const std::string &title, const std::string &unit, const Frame &frame,
                             const std::vector<Panel> &panels, const Vector &in_cloak,
                             const ColourScale &scale, const Marks &marks = {});
} // namespace cloak
