// Small DXF drawings for the tests, and what the readers make of them.
#pragma once

#include <support/input.h>

#include <cloak/base/dense.h>
#include <cloak/base/text.h>
#include <cloak/geometry/drawing.h>
#include <cloak/geometry/polygons.h>

namespace cloak::test
{
  /// Each word becomes a line.
  inline std::string dxf_of(const std::string &entities, const std::string &before = "")
  {
    std::string content = before + "0 SECTION 2 ENTITIES " + entities + "0 ENDSEC 0 EOF ";
    replace_all(content, " ", "\n");
    return content;
  }

  struct ReadDrawing
  {
    explicit ReadDrawing(const std::string &bytes, const LengthUnit &unit = {},
                         const Polygons &obstacle = {})
    {
      const Scratch folder;
      GeometrySettings geometry;
      geometry.unit = unit;
      parts = read_given_parts(folder.write("d.dxf", bytes), geometry, obstacle, findings);
      for (const GivenPart &part : parts)
        for (const Polygon &loop : part.loops)
        {
          area += signed_area(loop);
          for (const Point &corner : loop)
            box.include(corner);
        }
    }

    bool warns_of(const std::string &words) const
    {
      return std::any_of(findings.warnings.begin(), findings.warnings.end(),
                         [&](const std::string &warning)
                         { return warning.find(words) != std::string::npos; });
    }

    Findings findings;
    std::vector<GivenPart> parts;
    double area = 0;
    Box box;
  };

  inline const std::string unit_circle = "0 CIRCLE 10 0 20 0 40 1 ";

  /// `groups` come before its corners.
  inline std::string rectangle(const Box &box, const std::string &groups = "")
  {
    std::string entity = "0 LWPOLYLINE " + groups + "70 1 ";
    for (const Point &corner : box_polygon(box))
      entity += text("10 ", corner[0], " 20 ", corner[1], " ");
    return entity;
  }

  /// The n-th of a row of unit squares.
  inline std::string nth_square(const int n, const std::string &groups = "")
  {
    return rectangle({Point(2 * n, 0), Point(2 * n + 1, 1)}, groups);
  }

  inline std::string tables_and_blocks(const std::string &tables, const std::string &blocks = "")
  {
    return "0 SECTION 2 TABLES " + tables + "0 ENDSEC 0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC ";
  }

  /// The areas of the bodies, which have no holes.
  inline std::vector<double> bodies_in(const std::string &bytes, Findings &findings,
                                       const Ground ground = Ground::none)
  {
    const Scratch folder;
    GeometrySettings geometry;
    geometry.ground = ground;
    std::vector<double> areas;
    for (const Outline &body : read_bodies_file(folder.write("d.dxf", bytes), geometry, findings))
      areas.push_back(std::round(1e4 * signed_area(body.points)) / 1e4);
    return areas;
  }
} // namespace cloak::test
