#include <cloak/base/dense.h>
#include <cloak/base/spline.h>
#include <cloak/input/curves.h>

#include <functional>

namespace cloak
{
  namespace
  {
    /// Halves each span between rising parameters until its chords are near enough to the curve.
    std::vector<Point> flattened(const std::function<Point(double)> &curve,
                                 const std::vector<double> &parameters, const double step)
    {
      std::vector<Point> chain{curve(parameters[0])};
      for (int span = 1; span < count(parameters); ++span)
      {
        double from = parameters[span - 1];
        const double shortest = (parameters[span] - from) / 300;
        for (std::vector<double> ends{parameters[span]}; !ends.empty() && ends[0] > from;)
        {
          const double to = ends.back();
          const Point chord = curve(to) - chain.back();
          // An arc that turns by θ lies θ/9 of its chord away from it at a third of the way.
          const auto is_near = [&](const double t)
          {
            return norm(cross(curve(from + t * (to - from)) - chain.back(), chord)) <
                   step / 9 * dot(chord, chord);
          };
          if (to - from > 2 * shortest && (from + to) / 2 > from && (from + to) / 2 < to &&
              !(is_near(1. / 3) && is_near(2. / 3)))
          {
            ends.push_back((from + to) / 2);
            continue;
          }
          chain.push_back(curve(to));
          from = to;
          ends.pop_back();
        }
      }
      return chain;
    }
  } // namespace

  std::vector<Point> elliptic_arc(const Point &centre, const Point &major, const Point &minor,
                                  const double from, const double sweep, const double step)
  {
    const int n = static_cast<int>(std::max(2., std::ceil(std::abs(sweep) / step - 1e-9)));
    std::vector<Point> chain;
    chain.reserve(n + 1);
    for (int i = 0; i <= n; ++i)
    {
      const double t = from + sweep * i / n;
      chain.push_back(centre + std::cos(t) * major + std::sin(t) * minor);
    }
    return chain;
  }

  std::vector<Point> bulged_edge(const Point &from, const Point &to, const double bulge,
                                 const double step)
  {
    if (std::abs(bulge) < 1e-6)
      return {from, to};
    const Point up(0, 0, 1);
    const Point centre = 0.5 * (from + to) + (1 / bulge - bulge) / 4 * cross(up, to - from);
    std::vector<Point> chain =
      elliptic_arc(centre, from - centre, cross(up, from - centre), 0, 4 * std::atan(bulge), step);
    chain.front() = from;
    chain.back() = to;
    return chain;
  }

  bool Nurbs::is_sound() const
  {
    constexpr int highest_degree = 25;
    return degree >= 1 && degree <= highest_degree && count(points) > degree &&
           count(knots) == count(points) + degree + 1 &&
           std::is_sorted(knots.begin(), knots.end()) && knots[degree] < knots[points.size()] &&
           std::all_of(weights.begin(), weights.end(), [](const double w) { return w > 0; });
  }

  std::vector<Point> Nurbs::chain(const double step) const
  {
    const auto first = knots.begin() + degree;
    const auto last = knots.begin() + count(points);
    // De Boor's recursion, on the weighted points.
    const auto at = [&](const double t)
    {
      const int span = static_cast<int>((t < *last ? std::upper_bound(first, last, t)
                                                   : std::lower_bound(first, last, t)) -
                                        knots.begin()) -
                       1;
      std::vector<std::pair<Point, double>> level;
      for (int i = span - degree; i <= span; ++i)
        level.emplace_back(weights[i] * points[i], weights[i]);
      for (int r = 1; r <= degree; ++r)
        for (int j = degree; j >= r; --j)
        {
          const double low = knots[span - degree + j];
          const double share = (t - low) / (knots[span + 1 + j - r] - low);
          level[j] = {(1 - share) * level[j - 1].first + share * level[j].first,
                      (1 - share) * level[j - 1].second + share * level[j].second};
        }
      return 1 / level.back().second * level.back().first;
    };
    return flattened(at, {first, last + 1}, step);
  }

  std::vector<Point> curve_through(std::vector<Point> points, const bool is_closed,
                                   const double step)
  {
    points.erase(std::unique(points.begin(), points.end()), points.end());
    if (is_closed && points.size() > 1 && points.back() == points.front())
      points.pop_back();
    const int n = count(points);
    if (n < 3)
      return points;
    // A closed curve runs on far enough each way for its ends not to matter.
    const int overrun = is_closed ? 12 : 0;
    std::vector<double> lengths;
    std::array<std::vector<double>, 3> coordinates;
    const auto point = [&](const int i) { return points[(i % n + n) % n]; };
    for (int i = -overrun; i < n + overrun + (is_closed ? 1 : 0); ++i)
    {
      lengths.push_back(lengths.empty() ? 0 : lengths.back() + norm(point(i) - point(i - 1)));
      for (int d = 0; d < 3; ++d)
        coordinates[d].push_back(point(i)[d]);
    }
    const std::array<CubicSpline, 3> splines{
      {{lengths, coordinates[0]}, {lengths, coordinates[1]}, {lengths, coordinates[2]}}};
    return flattened([&](const double t)
                     { return Point(splines[0](t), splines[1](t), splines[2](t)); },
                     {lengths.begin() + overrun, lengths.end() - overrun}, step);
  }
} // namespace cloak
