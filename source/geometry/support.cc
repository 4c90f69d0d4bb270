#include <cloak/base/dense.h>
#include <cloak/geometry/support.h>
#include <utility>

namespace cloak
{
  namespace
  {
    /// These are in feature sizes.
    constexpr double contact_distance = 0.01;
    constexpr double contact_depth = 1e-4;

    Point point_at(const EdgePlace &place, const Polygons &loops)
    {
      const Polygon &loop = loops[place.loop];
      return (1 - place.along) * loop[place.edge] + place.along * next(loop, place.edge);
    }
  } // namespace

  Support::Support(Polygons region, const double feature_size)
    : index(std::move(region)), feature(feature_size)
  {
  }

  Polygons Support::grown(const Polygons &region, const double features) const
  {
    return grown_union(region, features * feature,
                       std::min(1e-3, 0.05 * std::abs(features)) * feature);
  }

  bool Support::is_contact(const Polygon &loop, const int edge) const
  {
    const std::array<Point, 3> places{loop[edge], next(loop, edge),
                                      (loop[edge] + next(loop, edge)) / 2};
    return std::all_of(places.begin(), places.end(),
                       [&](const Point &x) {
                         return index.nearest(x).signed_distance() > -contact_distance * feature;
                       });
  }

  Polygons Support::beyond(const Polygons &solid) const
  {
    const Polygons parts = without(solid, area());
    return intersected(parts, grown(opened(parts, 0.03 * feature), 0.03));
  }

  Polygons Support::bridged(const Polygons &parts, const Polygons &room) const
  {
    constexpr double longest_bridge = 2.5;
    std::vector<Polygons> loose = connected_parts(parts);
    Polygons held;
    for (bool has_grown = true; std::exchange(has_grown, false);)
    {
      const EdgeIndex holders(united(held, area()));
      for (auto part = loose.begin(); part != loose.end();)
      {
        EdgePlace best;
        Point from;
        for (const Point &corner : evenly_spaced((*part)[0], feature / 6))
          if (const EdgePlace place = holders.nearest(corner);
              place.signed_distance() > best.signed_distance())
            std::tie(best, from) = std::pair(place, corner);
        // A narrow gap will be closed anyway.
        Polygons bridge;
        if (!best.inside && best.distance > 0.3 * feature &&
            best.distance < longest_bridge * feature)
        {
          const Point to = point_at(best, holders.loops());
          const Point side = 0.01 * feature * cross(Point(0, 0, 1), to - from).normalized();
          bridge = grown({{from - side, to - side, to + side, from + side}}, 0.56);
          if (area_of(without(without(bridge, holders.loops()), room)) > 0.05 * feature * feature)
            bridge.clear();
        }
        if (bridge.empty() && best.signed_distance() < -0.3 * feature)
        {
          ++part;
          continue;
        }
        held = united(held, united(*part, bridge));
        part = loose.erase(part);
        has_grown = true;
      }
    }
    return held;
  }

  Polygons Support::tidied(const Polygons &outlines, const Polygons &room) const
  {
    const double diameter = 1.07 * feature;
    Polygons parts = beyond(opened(united(intersected(outlines, room), area()), diameter));
    // A thin skin on the support could not be made as a part.
    parts = intersected(parts, grown(opened(parts, 0.9 * feature), 0.7));
    if (parts.empty())
      return {};
    parts = bridged(parts, room);

    // Closing a gap can leave a narrow neck. Cutting that could loosen a part, so it is widened.
    constexpr int most_rounds = 12;
    const Polygons near_support = grown(area(), 0.3);
    for (int round = 0; round < most_rounds; ++round)
    {
      const Polygons solid = filled(closed(united(parts, area()), diameter));
      parts = beyond(solid);
      const Polygons thin =
        without(without(parts, near_support), grown(opened(solid, 0.98 * diameter), 0.02));
      if (thin.empty())
        break;
      parts = round < most_rounds / 2
                ? united(parts, intersected(grown(thin, 0.1 + 0.05 * round), room))
                : without(parts, grown(thin, 0.2 + 0.05 * round));
    }

    Polygons even;
    for (const Polygons &part : parts.empty() ? std::vector<Polygons>() : connected_parts(parts))
      if (!opened(part, 0.8 * feature).empty() &&
          !intersected(grown(part, contact_distance), area()).empty())
        even.push_back(respaced(part[0], [&](const Polygon &points, const Ends ends)
                                { return evenly_spaced(points, feature / 6, ends); }));
    return even;
  }

  Polygons Support::drawn(const Polygons &outlines) const
  {
    Polygons parts;
    for (const Polygon &loop : outlines)
    {
      Polygons part{respaced(loop, [&](const Polygon &points, const Ends ends)
                             { return sparingly_spaced(points, feature, ends); })};
      // A part may have closed around a body.
      if (area_of(intersected(part, area())) > contact_distance * feature * perimeter(loop))
        part = without(part, grown(area(), -contact_depth));
      parts.insert(parts.end(), part.begin(), part.end());
    }
    return parts;
  }

  Polygon Support::respaced(const Polygon &loop,
                            const std::function<Polygon(const Polygon &, Ends)> &resample) const
  {
    const int n = count(loop);
    std::vector<bool> contacts(n);
    for (int i = 0; i < n; ++i)
      contacts[i] = is_contact(loop, i);
    const int first =
      static_cast<int>(std::find(contacts.begin(), contacts.end(), true) - contacts.begin());
    if (first == n)
      return resample(loop, Ends::joined);

    const auto set_in = [&](const Point &corner) -> Point
    {
      const EdgePlace place = index.nearest(corner);
      const Polygon &wall = area()[place.loop];
      const int nearest = (place.edge + (place.along < 0.5 ? 0 : 1)) % count(wall);
      const Point foot = point_at(place, area());
      const double depth = contact_depth * feature;
      return norm(foot - wall[nearest]) < 3 * depth
               ? Point(wall[nearest] - depth * corner_normal(wall, nearest))
               : Point(foot - depth * edge_normal(wall, place.edge));
    };
    Polygon result;
    Polygon chain;
    for (int k = 0; k <= n; ++k)
    {
      const int i = (first + k) % n;
      chain.push_back(contacts[i] || contacts[(i + n - 1) % n] ? set_in(loop[i]) : loop[i]);
      if (!contacts[i])
        continue;
      for (const Point &corner : chain.size() > 1 ? resample(chain, Ends::kept) : chain)
        if (result.empty() || std::min(norm(corner - result.back()),
                                       norm(corner - result.front())) > contact_depth * feature)
          result.push_back(corner);
      chain.clear();
    }
    return result;
  }

  std::vector<Point> Support::loose_places(const Polygons &parts) const
  {
    constexpr double skin = 1e-3;
    const Polygons surface = without(area(), grown(area(), -skin));
    const Polygons near_support = grown(area(), 0.55);
    std::vector<Point> places;
    for (const Polygons &part : parts.empty() ? std::vector<Polygons>() : connected_parts(parts))
    {
      const double contact =
        area_of(intersected(grown(part, 2 * skin), surface)) / (skin * feature);
      std::optional<Point> loose;
      if (contact < 0.9 * feature)
        loose = part[0][0];
      // A thin neck parts what remains when half the feature size is taken off all round.
      else if (const Polygons cores = grown(united(part, area()), -0.49); !cores.empty())
        for (const Polygons &core : connected_parts(cores))
          if (intersected(core, near_support).empty())
            loose = core[0][0];
      if (loose)
        places.push_back(*loose);
    }
    return places;
  }
} // namespace cloak
