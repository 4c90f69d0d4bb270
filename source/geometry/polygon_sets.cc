#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/polygons.h>

#include <polyclipping/clipper.hpp>

#include <deque>

namespace cloak
{
  namespace
  {
    /// Clipper is exact because it works in integers.
    struct IntegerPlane
    {
      IntegerPlane(const Box &box, const double margin)
        : origin(box.centre()), unit((norm(box.extent()) + margin) * 1e-9)
      {
      }

      ClipperLib::Paths paths(const Polygons &polygons) const
      {
        ClipperLib::Paths result(polygons.size());
        for (std::size_t i = 0; i < polygons.size(); ++i)
          for (const Point &point : polygons[i])
          {
            const Point scaled = (1 / unit) * (point - origin);
            result[i].emplace_back(std::llround(scaled[0]), std::llround(scaled[1]));
          }
        return result;
      }

      Polygon polygon(const ClipperLib::Path &path) const
      {
        Polygon result;
        for (const ClipperLib::IntPoint &point : path)
          result.push_back(
            origin + unit * Point(static_cast<double>(point.X), static_cast<double>(point.Y)));
        return result;
      }

      Point origin;
      double unit;
    };

    /// Hands each part of the result to the visitor, with whether it lies in a hole of another.
    template <typename Visitor>
    void clip(const Polygons &a, const Polygons &b, const ClipperLib::ClipType operation,
              const Visitor &visit)
    {
      Box box = box_of(a);
      for (const Polygon &polygon : b)
        for (const Point &point : polygon)
          box.include(point);
      const IntegerPlane plane(box, 0);
      // Neighbouring regions must keep the same corners along their common edges.
      ClipperLib::Clipper clipper(ClipperLib::ioPreserveCollinear);
      clipper.AddPaths(plane.paths(a), ClipperLib::ptSubject, true);
      clipper.AddPaths(plane.paths(b), ClipperLib::ptClip, true);
      ClipperLib::PolyTree tree;
      clipper.Execute(operation, tree, ClipperLib::pftPositive, ClipperLib::pftPositive);
      for (const ClipperLib::PolyNode *node = tree.GetFirst(); node != nullptr;
           node = node->GetNext())
        if (!node->IsHole())
        {
          Polygons part{plane.polygon(node->Contour)};
          for (const ClipperLib::PolyNode *hole : node->Childs)
            part.push_back(plane.polygon(hole->Contour));
          visit(part, node->Parent != &tree);
        }
    }

    Polygons clipped(const Polygons &a, const Polygons &b, const ClipperLib::ClipType operation)
    {
      Polygons result;
      clip(a, b, operation,
           [&](const Polygons &part, bool)
           { result.insert(result.end(), part.begin(), part.end()); });
      return result;
    }

    constexpr double arc_tolerance_per_diameter = 1e-3;
  } // namespace

  double area_of(const Polygons &region)
  {
    double area = 0;
    for (const Polygon &polygon : region)
      area += signed_area(polygon);
    return area;
  }

  Box box_of(const Polygons &region)
  {
    Box box;
    for (const Polygon &polygon : region)
      for (const Point &point : polygon)
        box.include(point);
    return box;
  }

  Polygons united(const Polygons &a, const Polygons &b)
  {
    return clipped(a, b, ClipperLib::ctUnion);
  }

  Polygons intersected(const Polygons &a, const Polygons &b)
  {
    return clipped(a, b, ClipperLib::ctIntersection);
  }

  Polygons without(const Polygons &a, const Polygons &b)
  {
    return clipped(a, b, ClipperLib::ctDifference);
  }

  Polygons grown_union(const Polygons &region, const double distance, const double arc_tolerance)
  {
    if (region.empty())
      return {};
    const IntegerPlane plane(box_of(region), std::abs(distance));
    ClipperLib::ClipperOffset offset(2, arc_tolerance / plane.unit);
    offset.AddPaths(plane.paths(region), ClipperLib::jtRound, ClipperLib::etClosedPolygon);
    ClipperLib::Paths grown;
    offset.Execute(grown, distance / plane.unit);
    Polygons result;
    for (const ClipperLib::Path &path : grown)
      result.push_back(plane.polygon(path));
    return result;
  }

  Polygons opened(const Polygons &region, const double diameter)
  {
    const double tolerance = arc_tolerance_per_diameter * std::abs(diameter);
    // Each offset multiplies the corners, and its time grows with the cube of those on a small arc.
    const auto thinned = [&](Polygons loops)
    {
      for (Polygon &loop : loops)
        loop = simplified(loop, tolerance / 2);
      return loops;
    };
    return thinned(grown_union(thinned(grown_union(thinned(region), -diameter / 2, tolerance)),
                               diameter / 2, tolerance));
  }

  Polygons closed(const Polygons &region, const double diameter)
  {
    return opened(region, -diameter);
  }

  std::vector<Polygons> connected_parts(const Polygons &region)
  {
    std::vector<Polygons> parts;
    clip(region, {}, ClipperLib::ctUnion,
         [&](const Polygons &part, bool) { parts.push_back(part); });
    return parts;
  }

  Polygons welded(const Polygons &loops, std::vector<Point> *contacts)
  {
    Polygons region = united(loops);
    if (region.empty())
      return region;
    const double size = norm(box_of(region).extent());
    const double touch = 1e-8 * size;
    const EdgeIndex edges(region);
    Polygons welds;
    for (int l = 0; l < count(region); ++l)
      for (int i = 0; i < count(region[l]); ++i)
        for (const EdgePlace &place : edges.within(region[l][i], touch))
        {
          // Edges that follow each other along a loop are no contact, however short those between.
          const Polygon &loop = region[l];
          const auto leads_there = [&](const int step)
          {
            for (int k = 0; k < count(loop); ++k)
            {
              const int corner = ((i + step * k) % count(loop) + count(loop)) % count(loop);
              if (norm(loop[corner] - loop[i]) > 10 * touch)
                return false;
              if (corner == place.edge || corner == (place.edge + 1) % count(loop))
                return true;
            }
            return false;
          };
          if (place.loop == l && (leads_there(1) || leads_there(-1)))
            continue;
          welds.push_back(box_polygon(Box{loop[i], loop[i]}.grown(1e-4 * size, 2)));
          if (contacts != nullptr)
            contacts->push_back(loop[i]);
          break;
        }
    return welds.empty() ? region : united(region, welds);
  }

  Polygons without_slivers(const Polygons &region, const double width)
  {
    const auto is_spike = [&](const Point &before, const Point &tip, const Point &after)
    {
      const Point in = before - tip;
      const Point out = after - tip;
      return dot(in, out) >= 0 && norm(cross(in, out)) <= width * std::max(norm(in), norm(out));
    };
    Polygons result;
    for (const Polygon &loop : region)
    {
      std::deque<Point> kept;
      for (const Point &corner : loop)
      {
        while (kept.size() > 1 && is_spike(kept[kept.size() - 2], kept.back(), corner))
          kept.pop_back();
        kept.push_back(corner);
      }
      while (kept.size() > 2)
        if (is_spike(kept[kept.size() - 2], kept.back(), kept[0]))
          kept.pop_back();
        else if (is_spike(kept.back(), kept[0], kept[1]))
          kept.pop_front();
        else
          break;
      if (const Polygon rest(kept.begin(), kept.end());
          std::abs(signed_area(rest)) > width * perimeter(rest))
        result.push_back(rest);
    }
    return result;
  }

  Polygons filled(const Polygons &region)
  {
    Polygons result;
    clip(region, {}, ClipperLib::ctUnion,
         [&](const Polygons &part, const bool is_enclosed)
         {
           if (!is_enclosed)
             result.push_back(part[0]);
         });
    return result;
  }
} // namespace cloak
