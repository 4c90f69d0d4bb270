#include "loop_tree.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/text_file.h>
#include <cloak/geometry/drawing.h>
#include <cloak/geometry/drawn_loops.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/profiles.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    /// A loop that runs around the obstacle and around other loops is the plate that they stand on.
    void drop_base_plate(LoopTree &tree, const Polygons &obstacle, Findings &findings)
    {
      const auto covers_obstacle = [&](const int l)
      {
        return !obstacle.empty() &&
               area_of(without(obstacle, {tree.loops[l].points})) < 0.05 * area_of(obstacle);
      };
      const auto plate =
        std::find_if(tree.outermost.begin(), tree.outermost.end(), covers_obstacle);
      if (plate == tree.outermost.end())
        return;
      std::vector<int> standing;
      for (const int l : tree.children[*plate])
        if (!covers_obstacle(l))
          standing.push_back(l);
      if (standing.empty())
        return;
      findings.warnings.push_back(text(place_in_file(tree.loops[*plate]),
                                       ": this outline runs around the obstacle and ",
                                       standing.size(),
                                       " other outlines. It is taken as a frame or a base plate "
                                       "and left out, and those within it are the parts."));
      tree.outermost.erase(plate);
      tree.outermost.insert(tree.outermost.end(), standing.begin(), standing.end());
    }

    LoopTree nested_loops(const Drawing &drawing, const std::string &path, const bool is_profile,
                          Findings &findings)
    {
      LoopTree tree(loops_of(drawing, path, is_profile, findings));
      drop_sheet_border(tree, findings);
      return tree;
    }

    void report_holes(const LoopTree &tree, const int body, const GeometrySettings &settings,
                      Findings &findings)
    {
      const Polygons holes = tree.within(body);
      if (holes.empty())
        return;
      const std::string start =
        place_in_file(tree.loops[body]) + ": this outline has others within it";
      if (settings.has_fluid_obstacle)
        throw InputError(
          start + ", but a fluid obstacle has no holes, and nor has an elastic one. Give its layer "
                  "that filling in Geometry/Regions, or give a shell's Obstacle thickness.");
      std::string areas;
      for (int hole = 0; hole < std::min(count(holes), 8); ++hole)
        areas +=
          text(hole == 0 ? "" : ", ",
               rounded_text(signed_area(holes[hole]) * std::pow(settings.outline_scale, 2), 6));
      findings.warnings.push_back(text(start, ", of area ", areas,
                                       count(holes) > 8 ? " and more" : "",
                                       ". No sound reaches such holes, so it is taken as one solid "
                                       "body. If it is only a frame, remove it."));
    }

    std::vector<Outline> joined_where_they_meet(std::vector<Outline> bodies, Findings &findings)
    {
      Polygons polygons;
      for (const Outline &body : bodies)
        polygons.push_back(body.points);
      const auto crossing = find_crossing(polygons);
      if (!crossing)
        return bodies;
      const Outline &first = bodies[crossing->polygons[0]];
      findings.warnings.push_back(
        text(place_in_file(first), ": this outline overlaps or touches that of line ",
             bodies[crossing->polygons[1]].lines[0], " at ", point_text(crossing->place, 2),
             ". Such outlines are joined into one body."));
      std::vector<Outline> joined;
      for (const Polygon &body : filled(welded(polygons)))
        joined.push_back(
          {first.path, body, std::vector<int>(body.size(), first.lines[0]), first.format});
      return joined;
    }
  } // namespace

  std::optional<Drawing> read_drawing(const std::string &path, const char *what,
                                      const LengthUnit &unit, const int points_per_turn,
                                      Findings &findings)
  {
    const std::string bytes = read_bytes(path, what, std::size_t(256) << 20U);
    if (foreign_format(bytes) != dxf_format)
      return {};
    return parse_dxf(decode_text(bytes, path), path, unit, 2 * pi / points_per_turn, findings);
  }

  void warn_of_special_layers(const std::set<std::string> &layers, const std::string &path,
                              Findings &findings)
  {
    for (const std::string &layer : layers)
      if (layer == "cloak" ||
          (layer.rfind("keep", 0) == 0 && layer.find("out") != std::string::npos))
        findings.warnings.push_back(
          text(path, ": the layer ", excerpt(layer),
               " is taken as part of the obstacle. If it is not, set Geometry/",
               layer == "cloak" ? "Cloak shape = drawn." : "Regions = " + layer + ": keep-out."));
  }

  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings)
  {
    std::optional<Drawing> drawing =
      read_drawing(path, "outline file", settings.unit, points_per_turn_of_bodies, findings);
    if (!drawing)
      return read_outline_file(path, {settings.unit, settings.outline_scale, settings.is_axial()},
                               findings);
    if (const std::set<std::string> layers = drawing->layers(); layers.size() > 1)
      warn_of_special_layers(layers, path, findings);
    if (settings.is_axial())
      move_centre_line_to_axis(*drawing, path, findings);
    const LoopTree tree = nested_loops(*drawing, path, settings.is_axial(), findings);
    std::vector<Outline> bodies;
    for (const int body : tree.outermost)
    {
      report_holes(tree, body, settings, findings);
      bodies.push_back(tree.loops[body]);
    }
    return joined_where_they_meet(std::move(bodies), findings);
  }

  std::vector<GivenPart> read_given_parts(const std::string &path, const GeometrySettings &settings,
                                          const Polygons &obstacle, Findings &findings)
  {
    // Each point becomes a vertex of the mesh.
    std::optional<Drawing> drawing = read_drawing(path, "parts file", settings.unit, 96, findings);
    if (!drawing)
      return read_parts_file(path, settings.unit, findings);
    if (const std::set<std::string> layers = drawing->layers();
        layers.size() > 1 && layers.count("parts") > 0)
    {
      drawing = drawing->only_on({"parts"});
      findings.notes.emplace_back("  Only its layer PARTS is read");
    }
    LoopTree tree = nested_loops(*drawing, path, settings.is_axial(), findings);
    drop_base_plate(tree, obstacle, findings);

    std::vector<GivenPart> parts;
    // An island in a hole is a part too, so the list grows.
    std::vector<int> outer_loops = tree.outermost;
    for (std::size_t i = 0; i < outer_loops.size(); ++i)
    {
      const int l = outer_loops[i];
      const std::string place = place_in_file(tree.loops[l]) + ": this part";
      Polygons holes = tree.within(l);
      if (holes.size() > 1)
        findings.warnings.push_back(text(place, " has ", holes.size(),
                                         " holes, which no sound reaches. If it is only a frame or "
                                         "a base plate around the parts, remove it."));
      for (const int hole : tree.children[l])
        outer_loops.insert(outer_loops.end(), tree.children[hole].begin(),
                           tree.children[hole].end());
      if (tree.have_crossings && !holes.empty())
        for (Polygons &piece : connected_parts(without({tree.loops[l].points}, holes)))
          parts.push_back({place, std::move(piece)});
      else
      {
        GivenPart &part = parts.emplace_back(GivenPart{place, {tree.loops[l].points}});
        for (Polygon &hole : holes)
        {
          std::reverse(hole.begin() + 1, hole.end());
          part.loops.push_back(std::move(hole));
        }
      }
    }
    return parts;
  }
} // namespace cloak
