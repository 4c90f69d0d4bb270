#include <cloak/base/dense.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/narrow_places.h>
#include <cloak/geometry/part_outlines.h>

namespace cloak
{
  namespace
  {
    /// Places new corners at equal steps of the edges' accumulated costs. The corners then move
    /// outward to restore the area that the chords cut off. A chain has one edge less than corners,
    /// and keeps its ends.
    Polygon resampled(const Polygon &loop, const Vector &costs)
    {
      const bool is_chain = count(costs) < count(loop);
      const int n = std::max(is_chain ? 2 : 8, static_cast<int>(std::ceil(costs.sum())));
      const double step = costs.sum() / n;
      Polygon corners;
      Polygons arcs;
      double spent = 0;
      for (int i = 0; i < count(costs); spent += costs[i++])
      {
        if (i > 0)
          arcs.back().push_back(loop[i]);
        while (count(corners) < n && count(corners) * step < spent + costs[i])
        {
          corners.push_back(loop[i] +
                            (count(corners) * step - spent) / costs[i] * (next(loop, i) - loop[i]));
          if (!arcs.empty())
            arcs.back().push_back(corners.back());
          arcs.push_back({corners.back()});
        }
      }
      arcs.back().push_back(is_chain ? loop.back() : loop[0]);
      if (is_chain)
        corners.push_back(loop.back());
      Polygon result = corners;
      for (int i = is_chain ? 1 : 0; i < n; ++i)
      {
        const int before = (i + n - 1) % n;
        result[i] += (signed_area(arcs[before]) + signed_area(arcs[i])) /
                     norm(next(corners, i) - corners[before]) * corner_normal(corners, i);
      }
      return result;
    }

    Vector edge_lengths(const Polygon &loop, const Ends ends)
    {
      Vector lengths(loop.size() - (ends == Ends::kept ? 1 : 0));
      for (int i = 0; i < count(lengths); ++i)
        lengths[i] = norm(next(loop, i) - loop[i]);
      return lengths;
    }

    /// Returns the original loop that is within the tolerance of `loop`, or else `loop` itself.
    const Polygon &original_of(const Polygon &loop, const EdgeIndex &originals,
                               const double tolerance)
    {
      const auto lies_on = [&](const Polygon &corners, const EdgeIndex &edges)
      {
        return std::all_of(corners.begin(), corners.end(),
                           [&](const Point &corner)
                           { return edges.nearest(corner).distance < tolerance; });
      };
      const Polygon &original = originals.loops()[originals.nearest(loop[0]).loop];
      const bool is_same = signed_area(original) > 0 && lies_on(loop, EdgeIndex({original})) &&
                           lies_on(original, EdgeIndex({loop}));
      return is_same ? original : loop;
    }

    /// Returns the distance at which a ray first meets an edge, and the cosine between the ray and
    /// that edge's normal.
    std::pair<double, double> first_hit(const EdgeIndex &edges, const Point &start,
                                        const Point &direction, const double reach)
    {
      std::pair<double, double> hit(HUGE_VAL, 0);
      for (const EdgePlace &place : edges.within(start + reach / 2 * direction, reach / 2))
      {
        const Polygon &loop = edges.loops()[place.loop];
        const Point a = loop[place.edge] - start;
        const Point b = next(loop, place.edge) - start;
        const double side_a = cross(direction, a)[2];
        const double side_b = cross(direction, b)[2];
        if (side_a * side_b > 0 || side_a == side_b)
          continue;
        const double distance = dot(direction, a + side_a / (side_a - side_b) * (b - a));
        if (distance > 1e-7 * reach && distance <= reach && distance < hit.first)
          hit = {distance, std::abs(dot(direction, edge_normal(loop, place.edge)))};
      }
      return hit;
    }
  } // namespace

  Polygon evenly_spaced(const Polygon &loop, const double spacing, const Ends ends)
  {
    return resampled(loop, edge_lengths(loop, ends) / spacing);
  }

  Polygon sparingly_spaced(const Polygon &loop, const double feature, const Ends ends)
  {
    constexpr double largest_turn = 22 * pi / 180;
    const auto turn = [&](const int corner)
    { return ends == Ends::kept && corner % (count(loop) - 1) == 0 ? 0 : turn_at(loop, corner); };
    Vector costs = edge_lengths(loop, ends) / feature;
    for (int i = 0; i < count(costs); ++i)
      costs[i] = std::hypot(costs[i], (turn(i) + turn((i + 1) % count(loop))) / (2 * largest_turn));
    return resampled(loop, costs);
  }

  Polygons tidied(const Polygons &outlines, const Polygons &room, const double feature)
  {
    // The margin covers the corners of the drawing.
    const double diameter = 1.07 * feature;
    const double tolerance = 1e-3 * feature;
    Polygons parts = intersected(outlines, room);
    // Closing a narrow gap can leave a narrow bridge. Cutting that back widens the gap instead.
    constexpr int most_rounds = 12;
    for (int round = 0; round < most_rounds; ++round)
    {
      parts = filled(closed(opened(parts, diameter), diameter));
      const Polygons thin =
        without(parts, grown_union(opened(parts, 0.98 * diameter), 0.02 * feature, tolerance));
      if (thin.empty())
        break;
      parts = without(parts, grown_union(thin, (0.2 + 0.05 * round) * feature, tolerance));
    }
    // Rounding in the offsets would move every edge a little, which a good cloak feels.
    const EdgeIndex originals(outlines);
    Polygons even;
    for (const Polygon &loop : parts)
      if (signed_area(loop) > pi / 4 * feature * feature)
        even.push_back(evenly_spaced(original_of(loop, originals, 0.015 * feature), feature / 6));
    return even;
  }

  Polygons drawn(const Polygons &outlines, const double feature)
  {
    Polygons result;
    for (const Polygon &loop : outlines)
      result.push_back(sparingly_spaced(loop, feature));
    return result;
  }

  Widths narrowest(const Polygons &parts, const Polygons &obstacle,
                   const std::function<bool(const Polygon &, int)> &is_edge)
  {
    constexpr double head_on = 0.7;
    Widths widths;
    bool has_contacts = false;
    const EdgeIndex own(parts,
                        [&](const int l, const int i) { return !is_edge || is_edge(parts[l], i); });
    const EdgeIndex all(united(parts, obstacle));
    const double size = norm(box_of(all.loops()).extent());
    const auto shoot =
      [&](const EdgeIndex &edges, const Point &start, const Point &direction, double &least)
    {
      const auto [distance, cosine] = first_hit(edges, start, direction, std::min(least, size));
      least = cosine > head_on ? distance : least;
      return distance;
    };
    for (const Polygon &loop : parts)
    {
      // No edges of a triangle face each other, so its largest width stands in.
      double widest = 0;
      // Each ray may meet every edge, so a finely divided loop sends them from only some.
      constexpr int most_edges = 300;
      for (int i = 0; i < count(loop); i += 1 + count(loop) / most_edges)
        for (const double along : {0.5, 0.02, 0.98})
        {
          if (is_edge && !is_edge(loop, i))
          {
            has_contacts = true;
            break;
          }
          const Point start = (1 - along) * loop[i] + along * next(loop, i);
          widest = std::max(widest, shoot(own, start, -1 * edge_normal(loop, i), widths.part));
          if (all.nearest(start).distance < 1e-7 * size)
            shoot(all, start + 1e-8 * size * edge_normal(loop, i), edge_normal(loop, i),
                  widths.gap);
        }
      widths.part = std::min(widths.part, widest > 0 ? widest : HUGE_VAL);
    }

    // The rays miss two corners that point at each other.
    const auto is_on_part = [&](const Point &point)
    { return own.nearest(point).distance < 1e-7 * size; };
    // A layer on the obstacle is no neck, however thin.
    widths.part =
      std::min(widths.part, narrowest_at_corners(has_contacts ? all : own, Across::matter,
                                                 std::min(widths.part, size), is_on_part));
    widths.gap = std::min(
      widths.gap, narrowest_at_corners(all, Across::gap, std::min(widths.gap, size), is_on_part));
    return widths;
  }
} // namespace cloak
