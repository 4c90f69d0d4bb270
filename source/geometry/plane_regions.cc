#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/plane_regions.h>
#include <cloak/geometry/spatial_index.h>

#include <map>

namespace cloak
{
  namespace
  {
    double size_of(const NamedOutline &outline)
    {
      return std::abs(signed_area(outline.points));
    }

    /// A ring's inner edge is often drawn again for what fills it. The two may have other corners,
    /// which would leave slivers of host.
    void drop_filled_holes(std::vector<NamedOutline> &outlines)
    {
      const std::vector<NamedOutline> all = outlines;
      const auto is_filled = [&](const NamedOutline &hole)
      {
        if (hole.filling.kind != Filling::hole && signed_area(hole.points) > 0)
          return false;
        Polygon inside = hole.points;
        if (signed_area(inside) < 0)
          std::reverse(inside.begin(), inside.end());
        return std::any_of(all.begin(), all.end(),
                           [&](const NamedOutline &body)
                           {
                             return body.filling.is_body() &&
                                    std::abs(size_of(body) / size_of(hole) - 1) < 3e-3 &&
                                    body.filling.name != hole.filling.name &&
                                    area_of(without({inside}, {body.points})) <
                                      3e-3 * size_of(hole);
                           });
      };
      outlines.erase(std::remove_if(outlines.begin(), outlines.end(), is_filled), outlines.end());
    }

    /// Returns what the smaller loops leave of loop l. They come after it.
    Polygons uncovered(const std::vector<NamedOutline> &outlines, const int l,
                       const SpatialIndex &boxes, Findings &findings)
    {
      const NamedOutline &own = outlines[l];
      Polygons above;
      for (const int other : boxes.overlapping(bounding_box(own.points)))
        if (const NamedOutline &top = outlines[other];
            other > l && (top.filling.is_body() || top.filling.kind == Filling::hole))
        {
          above.push_back(top.points);
          if (top.filling.name == own.filling.name)
            continue;
          if (const double share = area_of(intersected({top.points}, {own.points})) / size_of(top);
              share > 0.01 && share < 0.99)
            findings.warnings.push_back(
              text("Geometry/Regions: ", excerpt(top.filling.name), " lies by ",
                   std::lround(100 * share), "% within ", excerpt(own.filling.name),
                   ". It is the smaller, and so is taken to lie on top."));
        }
      return above.empty() ? Polygons{own.points} : without({own.points}, above);
    }

    void seal_walls(std::vector<PlaneRegion> &regions, const Domain &domain, Findings &findings)
    {
      for (PlaneRegion &wall : regions)
      {
        if (wall.filling.kind != Filling::wall || wall.area.empty())
          continue;
        const Polygons solid = sealed(wall.area, domain);
        const double pockets = area_of(solid) - area_of(wall.area);
        if (pockets < 1e-6 * area_of(solid))
          continue;
        findings.warnings.push_back(text("Geometry/Outline files: no sound reaches what ",
                                         excerpt(wall.filling.name), " encloses, of area ",
                                         rounded_text(pockets), ". That is taken as solid too."));
        for (PlaneRegion &other : regions)
          if (other.filling.is_body())
            other.area = &other == &wall ? solid : without(other.area, solid);
      }
    }
  } // namespace

  std::vector<PlaneRegion> regions_of(std::vector<NamedOutline> outlines, const Domain &domain,
                                      Findings &findings)
  {
    drop_filled_holes(outlines);
    std::stable_sort(outlines.begin(), outlines.end(),
                     [](const NamedOutline &a, const NamedOutline &b)
                     { return size_of(a) > size_of(b); });
    std::vector<Box> boxes;
    boxes.reserve(outlines.size());
    for (const NamedOutline &outline : outlines)
      boxes.push_back(bounding_box(outline.points));
    const SpatialIndex index(boxes);

    std::vector<PlaneRegion> regions;
    std::map<std::tuple<std::string, Filling::Kind, int>, int> places;
    for (int l = 0; l < count(outlines); ++l)
    {
      const Filling &filling = outlines[l].filling;
      if (filling.kind == Filling::hole)
        continue;
      const auto [place, is_new] =
        places.emplace(std::tuple(filling.name, filling.kind, filling.index), count(regions));
      if (is_new)
        regions.push_back({filling, {}});
      for (Polygon &loop : filling.is_body() ? uncovered(outlines, l, index, findings)
                                             : Polygons{outlines[l].points})
        regions[place->second].area.push_back(std::move(loop));
    }
    for (PlaneRegion &region : regions)
    {
      share_corners({&region.area});
      region.area = above_ground(welded(region.area), domain);
    }
    seal_walls(regions, domain, findings);
    return regions;
  }

  Polygons union_of(const std::vector<PlaneRegion> &regions,
                    const std::initializer_list<Filling::Kind> kinds)
  {
    Polygons loops;
    for (const PlaneRegion &region : regions)
      if (std::count(kinds.begin(), kinds.end(), region.filling.kind) > 0)
        loops.insert(loops.end(), region.area.begin(), region.area.end());
    share_corners({&loops});
    return loops.empty() ? loops : united(loops);
  }

  void share_corners(const std::vector<Polygons *> &regions)
  {
    std::vector<Point> corners;
    for (const Polygons *region : regions)
      for (const Polygon &loop : *region)
        corners.insert(corners.end(), loop.begin(), loop.end());
    if (corners.empty())
      return;
    // Set operations round to a billionth of the size, and several may have followed each other.
    const double slack = 2e-7 * norm(bounding_box(corners).extent());
    const SpatialIndex index(corners);
    const auto first_at = [&](const Point &x) {
      return corners[index.overlapping(Box{x, x}.grown(slack, 2))[0]];
    };
    for (Polygons *region : regions)
    {
      Polygons shared;
      for (const Polygon &loop : *region)
      {
        Polygon points;
        for (int i = 0; i < count(loop); ++i)
        {
          const Point span = next(loop, i) - loop[i];
          std::map<double, Point> along{{0, loop[i]}};
          for (const int c :
               index.overlapping(bounding_box(std::array{loop[i], next(loop, i)}).grown(slack, 2)))
            if (const double t = dot(corners[c] - loop[i], span);
                t > 0 && t < dot(span, span) &&
                norm(cross(corners[c] - loop[i], span)) < slack * norm(span))
              along[t] = corners[c];
          for (const auto &[t, point] : along)
            points.push_back(first_at(point));
        }
        points.erase(std::unique(points.begin(), points.end()), points.end());
        if (points.size() > 1 && points.back() == points.front())
          points.pop_back();
        shared.push_back(std::move(points));
      }
      *region = without_slivers(shared, slack / 100);
    }
  }
} // namespace cloak
