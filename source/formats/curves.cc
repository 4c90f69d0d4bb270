#include <cloak/base/dense.h>
#include <cloak/formats/curves.h>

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

    /// Returns the slopes that make a piecewise cubic through the points twice differentiable.
    std::vector<Point> spline_slopes(const std::vector<Point> &points,
                                     const std::array<Point, 2> &tangents)
    {
      const int last = count(points) - 1;
      const auto length = [&](const int i) { return norm(points[i + 1] - points[i]); };
      const auto chord = [&](const int i) { return 1 / length(i) * (points[i + 1] - points[i]); };

      // Each row of the tridiagonal system is eliminated as it is made.
      std::vector<double> upper(last + 1);
      std::vector<Point> slopes(last + 1);
      const auto add_row = [&](const int i, const double below, const double diagonal,
                               const double above, const Point &right)
      {
        const int before = std::max(i - 1, 0);
        const double pivot = diagonal - below * upper[before];
        upper[i] = above / pivot;
        slopes[i] = 1 / pivot * (right - below * slopes[before]);
      };
      if (norm(tangents[0]) > 0)
        add_row(0, 0, 1, 0, tangents[0].normalized());
      else
        add_row(0, 0, 2, 1, 3 * chord(0));
      for (int i = 1; i < last; ++i)
        add_row(i, length(i), 2 * (length(i - 1) + length(i)), length(i - 1),
                3 * (length(i) * chord(i - 1) + length(i - 1) * chord(i)));
      if (norm(tangents[1]) > 0)
        add_row(last, 0, 1, 0, tangents[1].normalized());
      else
        add_row(last, 1, 2, 0, 3 * chord(last - 1));
      for (int i = last - 1; i >= 0; --i)
        slopes[i] = slopes[i] - upper[i] * slopes[i + 1];
      return slopes;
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
           weights.size() == points.size() && count(knots) == count(points) + degree + 1 &&
           std::is_sorted(knots.begin(), knots.end()) && knots[degree] < knots[points.size()] &&
           std::all_of(weights.begin(), weights.end(), [](const double w) { return w > 0; });
  }

  std::vector<Point> Nurbs::chain(const double step) const
  {
    Assert(is_sound(), dealii::ExcMessage("The knots and weights must fit the points."));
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
                                   const std::array<Point, 2> &tangents, const double step)
  {
    points.erase(std::unique(points.begin(), points.end(),
                             [](const Point &a, const Point &b) { return !(norm(a - b) > 0); }),
                 points.end());
    if (is_closed && points.size() > 1 && points.back() == points.front())
      points.pop_back();
    const int n = count(points);
    if (n < (is_closed ? 3 : 2))
      return points;

    // A closed curve runs on far enough each way for its ends not to matter.
    const int overrun = is_closed ? 12 : 0;
    std::vector<Point> knots;
    std::vector<double> parameters;
    for (int i = -overrun; i < n + overrun + (is_closed ? 1 : 0); ++i)
    {
      knots.push_back(points[(i % n + n) % n]);
      parameters.push_back(count(parameters));
    }
    const std::vector<Point> slopes = spline_slopes(knots, tangents);
    const auto hermite = [&](const double parameter)
    {
      const int i = std::min(static_cast<int>(parameter), count(knots) - 2);
      const double t = parameter - i;
      const double s = 1 - t;
      return s * s * (1 + 2 * t) * knots[i] + t * t * (1 + 2 * s) * knots[i + 1] +
             s * t * norm(knots[i + 1] - knots[i]) * (s * slopes[i] - t * slopes[i + 1]);
    };
    return flattened(hermite, {parameters.begin() + overrun, parameters.end() - overrun}, step);
  }

  std::vector<std::vector<Point>> band_along(const std::vector<Point> &chain,
                                             const std::vector<std::array<double, 2>> &widths)
  {
    Assert(widths.empty() || widths.size() + 1 == chain.size(),
           dealii::ExcMessage("Each edge needs one pair of widths."));
    std::vector<int> edges;
    for (int e = 0; e < count(widths); ++e)
      if (std::max(widths[e][0], widths[e][1]) > 0 && norm(chain[e + 1] - chain[e]) > 0)
        edges.push_back(e);
    const auto to_left = [&](const int e)
    { return Point(cross(Point(0, 0, 1), chain[e + 1] - chain[e]).normalized()); };

    std::vector<std::vector<Point>> pieces;
    for (int i = 0; i < count(edges); ++i)
    {
      const int e = edges[i];
      const Point &from = chain[e];
      const Point &to = chain[e + 1];
      const Point start = widths[e][0] / 2 * to_left(e);
      const Point end = widths[e][1] / 2 * to_left(e);
      // The chain's own points are corners too, so that neighbouring pieces share whole edges.
      pieces.push_back({from, from - start, to - end, to, to + end, from + start});

      const int following = edges[(i + 1) % count(edges)];
      if (chain[following] != to)
        continue;
      const double outwards = cross(to_left(e), to_left(following))[2] > 0 ? -1 : 1;
      const Point next_start = widths[following][0] / 2 * to_left(following);
      const double cosine = dot(to_left(e), to_left(following));
      // The mitre of a very sharp corner would be a long spike, and is cut off.
      const double reach = cosine > -0.9 ? 1 / (1 + cosine) : 0.5;
      pieces.push_back({to, to + outwards * end, to + outwards * reach * (end + next_start),
                        to + outwards * next_start});
    }
    return pieces;
  }
} // namespace cloak
