#pragma once

#include <cloak/base/point.h>

#include <string>
#include <vector>

namespace cloak
{
  /// A closed polygon. Its last point differs from its first.
  using Polygon = std::vector<Point>;
  /// As a region, its outer loops run counter-clockwise and its holes clockwise.
  using Polygons = std::vector<Polygon>;

  /// Positive if the polygon runs counter-clockwise.
  double signed_area(const Polygon &polygon);

  /// One body, counter-clockwise and with no point repeated in a row.
  struct Outline
  {
    std::string path;
    Polygon points;
    /// The line of each point in the file.
    std::vector<int> lines;
    /// How the file was understood.
    std::string format;
  };

  /// The body in a file of points. An MSES file may hold several.
  std::vector<Outline> read_outline_file(const std::string &path);

  /// The same for decoded text. The path serves in messages.
  std::vector<Outline> parse_outlines(const std::string &content, const std::string &path);
} // namespace cloak
