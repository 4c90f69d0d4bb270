#include <cloak/base/dense.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/narrow_places.h>
#include <cloak/geometry/outline_thinning.h>

namespace cloak
{
  namespace
  {
    /// The width of a neck tunes a resonator, and must not change by more than a hundredth.
    constexpr double widths_per_tolerance = 100;
  } // namespace

  Polygons simplified_apart(const Polygons &polygons, const std::vector<double> &tolerances,
                            const Domain &domain)
  {
    const auto feet = [&](const Polygons &loops)
    {
      Box box;
      for (const Polygon &loop : loops)
        for (const Point &corner : loop)
          if (domain.is_on_ground(corner))
            box.include(corner);
      return std::pair(box.lower[0], box.upper[0]);
    };
    for (int halvings = 0; halvings < 20; ++halvings)
    {
      Polygons result(polygons.size());
      for (int i = 0; i < count(polygons); ++i)
        result[i] = simplified(polygons[i], std::ldexp(tolerances[i], -halvings));
      if (std::all_of(result.begin(), result.end(),
                      [](const Polygon &p) { return p.size() > 2; }) &&
          !find_crossing(result) && feet(result) == feet(polygons))
        return result;
    }
    return polygons;
  }

  double Thinning::usual_tolerance(const Polygon &loop) const
  {
    return care *
           std::min(wavelength / 1000, 0.003 * std::abs(signed_area(loop)) / perimeter(loop));
  }

  double Thinning::past_roughness(const Polygon &loop, double tolerance) const
  {
    const auto is_rough = [&](const Polygon &polygon)
    { return count(polygon) > 200 + 10 * perimeter(polygon) / cell_size; };
    while (tolerance < wavelength / 100 && is_rough(simplified(loop, tolerance)))
      tolerance *= 2;
    return tolerance;
  }

  Polygons Thinning::of_bodies(const Polygons &bodies) const
  {
    Polygons fewer;
    double largest = 0;
    for (const Polygon &body : bodies)
      if (const Polygon plain = simplified(body, usual_tolerance(body)); plain.size() > 2)
      {
        fewer.push_back(plain);
        largest = std::max(largest, usual_tolerance(body));
      }
    const double neck =
      narrowest_at_corners(EdgeIndex(fewer), Across::gap, widths_per_tolerance * largest);

    std::vector<double> tolerances;
    for (const Polygon &body : bodies)
      tolerances.push_back(past_roughness(
        body, std::clamp(neck / widths_per_tolerance,
                         std::min(0.05 * largest, usual_tolerance(body)), usual_tolerance(body))));
    return above_ground(simplified_apart(bodies, tolerances, domain), domain);
  }

  Polygons Thinning::of_loops(const Polygons &loops) const
  {
    const EdgeIndex edges(
      loops, [&](const int l, const int i)
      { return !domain.is_on_ground(loops[l][i]) || !domain.is_on_ground(next(loops[l], i)); });
    Polygons fewer = loops;
    for (int l = 0; l < count(loops); ++l)
    {
      const double usual = usual_tolerance(loops[l]);
      double gap = widths_per_tolerance * usual;
      int n_contacts = 0;
      for (const Point &corner : loops[l])
      {
        double nearest = HUGE_VAL;
        for (const EdgePlace &place : edges.within(corner, std::max(gap, usual)))
          nearest = place.loop == l ? nearest : std::min(nearest, place.distance);
        gap = std::min(gap, nearest);
        n_contacts += nearest < 1e-3 * usual ? 1 : 0;
      }
      // Loops that merely cross may do so in a few corners.
      if (n_contacts <= 4)
        fewer[l] = simplified_apart(
          {loops[l]},
          {past_roughness(loops[l], std::max(gap / widths_per_tolerance, 0.05 * usual))},
          domain)[0];
    }
    return fewer;
  }
} // namespace cloak
