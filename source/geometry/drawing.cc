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
    std::string place_in_file(const Outline &loop)
    {
      return text(loop.path, ", line ", loop.lines[0]);
    }

    /// A tree in which a loop's parent is the smallest loop around it. Crossing loops are siblings.
    class LoopTree
    {
    public:
      explicit LoopTree(std::vector<Outline> all) : loops(std::move(all)), children(loops.size())
      {
        Polygons polygons;
        std::vector<Box> boxes;
        std::vector<double> areas;
        for (const Outline &loop : loops)
        {
          polygons.push_back(loop.points);
          boxes.push_back(bounding_box(loop.points));
          areas.push_back(signed_area(loop.points));
        }
        have_crossings = find_crossing(polygons).has_value();
        const auto holds = [&](const int outer, const int inner)
        {
          return have_crossings
                   ? area_of(without({polygons[inner]}, {polygons[outer]})) < 1e-6 * areas[inner]
                   : contains(polygons[outer], polygons[inner][0]);
        };
        const SpatialIndex index(boxes);
        for (int l = 0; l < count(loops); ++l)
        {
          std::vector<int> around = index.overlapping({boxes[l].centre(), boxes[l].centre()});
          std::sort(around.begin(), around.end(),
                    [&](const int a, const int b) { return areas[a] < areas[b]; });
          const auto parent = std::find_if(around.begin(), around.end(),
                                           [&](const int other)
                                           { return areas[other] > areas[l] && holds(other, l); });
          (parent == around.end() ? outermost : children[*parent]).push_back(l);
        }
      }

      Polygons within(const int l) const
      {
        Polygons inner;
        for (const int child : children[l])
          inner.push_back(loops[child].points);
        return inner;
      }

      std::vector<Outline> loops;
      std::vector<std::vector<int>> children;
      std::vector<int> outermost;
      bool have_crossings;
    };

    /// A sheet has two rectangles close to each other around all else, and often a title block
    /// against the inner one.
    void drop_sheet_border(LoopTree &tree, Findings &findings)
    {
      const auto is_frame = [&](const int l)
      {
        return signed_area(tree.loops[l].points) >
               0.9999 * bounding_box(tree.loops[l].points).measure(2);
      };
      const int outer = tree.outermost[0];
      if (tree.outermost.size() > 1 || tree.children[outer].size() != 1)
        return;
      const int inner = tree.children[outer][0];
      const Box frame = bounding_box(tree.loops[inner].points);
      if (!is_frame(outer) || !is_frame(inner) ||
          frame.measure(2) < 0.7 * signed_area(tree.loops[outer].points))
        return;
      std::vector<int> drawn;
      for (const int l : tree.children[inner])
        if (const Box box = bounding_box(tree.loops[l].points);
            std::max(frame.excess(box.lower, 2), frame.excess(box.upper, 2)) <
            -1e-4 * norm(frame.extent()))
          drawn.push_back(l);
      if (drawn.empty())
        return;
      tree.outermost = drawn;
      findings.warnings.push_back(
        place_in_file(tree.loops[outer]) +
        ": two rectangles around the whole drawing are taken as the frame of a sheet. They are "
        "left out, with what touches them. Freeze the frame's layer, or remove what is inside if "
        "it is a closed box.");
    }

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

    /// Returns nothing if the file is not a DXF drawing.
    std::optional<Drawing> read_drawing(const std::string &path, const char *what,
                                        const LengthUnit &unit, const int points_per_turn,
                                        Findings &findings)
    {
      const std::string bytes = read_bytes(path, what, std::size_t(256) << 20U);
      if (foreign_format(bytes) != dxf_format)
        return {};
      return parse_dxf(decode_text(bytes, path), path, unit, 2 * pi / points_per_turn, findings);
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
        throw InputError(start +
                         ", but a fluid obstacle has no holes. Mesh it, and use Geometry/Regions.");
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

  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings)
  {
    // The points that the wavelength does not need are dropped later.
    std::optional<Drawing> drawing =
      read_drawing(path, "outline file", settings.unit, 720, findings);
    if (!drawing)
      return read_outline_file(path, {settings.unit, settings.outline_scale, settings.is_axial()},
                               findings);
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
    const std::optional<Drawing> drawing =
      read_drawing(path, "parts file", settings.unit, 96, findings);
    if (!drawing)
      return read_parts_file(path, settings.unit, findings);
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
