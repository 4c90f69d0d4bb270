#pragma once

#include <cloak/base/point.h>
#include <cloak/formats/findings.h>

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

  /// What the problem says about its outlines.
  struct OutlineUse
  {
    LengthUnit unit = {};
    /// The caller multiplies by this.
    double scale = 1;
    /// Whether they are revolved about the x axis.
    bool is_profile = false;
  };

  /// The bodies in a file of points.
  std::vector<Outline> read_outline_file(const std::string &path, const OutlineUse &use,
                                         Findings &findings);

  /// The same for decoded text. The path serves in messages.
  std::vector<Outline> parse_outlines(const std::string &content, const std::string &path,
                                      const OutlineUse &use, Findings &findings);
} // namespace cloak
