// The loops of the user's outline files, and what each of them bounds.
#pragma once

#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// What fills a loop or a region.
  struct Filling
  {
    enum Kind
    {
      wall,
      fluid,
      /// A hole in a body is host.
      hole,
      cloak,
      keep_out
    };

    bool is_body() const { return kind == wall || kind == fluid; }

    std::string name;
    Kind kind = wall;
    /// This is an index into the geometry's walls or fluids.
    int index = 0;
  };

  /// Returns the filling of a group, a layer or a file that Geometry/Regions does not ignore.
  Filling filling_of(const GroupSetting &setting);
  Filling obstacle_filling(const GeometrySettings &settings);

  /// The loop runs counter-clockwise, unless it is a hole in the cloak or in a keep-out.
  struct NamedOutline
  {
    Filling filling;
    Polygon points;
  };

  /// Reads all outline files, and applies Outline scale. A loop that Geometry/Regions names lies on
  /// top of any around it that has another name. Any other loop within a body is a hole.
  std::vector<NamedOutline> read_outlines(const GeometrySettings &settings, Findings &findings);
} // namespace cloak
