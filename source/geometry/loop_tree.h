// How closed loops lie within each other.
#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak
{
  inline std::string place_in_file(const Outline &loop)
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
        const auto parent =
          std::find_if(around.begin(), around.end(),
                       [&](const int other) { return areas[other] > areas[l] && holds(other, l); });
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
  inline void drop_sheet_border(LoopTree &tree, Findings &findings)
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

} // namespace cloak
