#pragma once

#include <cloak/base/point.h>
#include <cloak/formats/findings.h>

#include <string>
#include <vector>

namespace cloak
{
  /// A closed polygon. Its last point differs from its first.
  using Polygon = std::vector<Point>;
  /// A list of polygons. In a region, outer loops run counter-clockwise and holes clockwise.
  using Polygons = std::vector<Polygon>;

  /// Returns the area, which is positive if the polygon runs counter-clockwise.
  double signed_area(const Polygon &polygon);

  /// The outline of one body. It runs counter-clockwise, and consecutive points differ.
  struct Outline
  {
    std::string path;
    Polygon points;
    /// The line of each point in the file.
    std::vector<int> lines;
    /// This names the format that was recognized, such as "list of points".
    std::string format;
  };

  /// The settings that affect how an outline file is read.
  struct OutlineUse
  {
    LengthUnit unit = {};
    /// The caller will multiply the coordinates by this factor. The reader does not.
    double scale = 1;
    /// A profile is an outline that is revolved about the x axis.
    bool is_profile = false;
  };

  /// Returns one outline for each body in a file of points.
  std::vector<Outline> read_outline_file(const std::string &path, const OutlineUse &use,
                                         Findings &findings);

  /// Parses the decoded text of such a file. The path is used only in messages.
  std::vector<Outline> parse_outlines(const std::string &content, const std::string &path,
                                      const OutlineUse &use, Findings &findings);
} // namespace cloak
