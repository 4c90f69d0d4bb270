#include <cloak/base/spline.h>

#include <algorithm>

namespace cloak
{
  CubicSpline::CubicSpline(std::vector<double> rising_places, std::vector<double> their_values)
    : places(std::move(rising_places)), values(std::move(their_values)), curvatures(places.size())
  {
    const std::size_t last = places.size() - 1;
    const auto h = [&](const std::size_t i) { return places[i + 1] - places[i]; };
    const auto bend = [&](const std::size_t i)
    { return 6 * ((values[i + 1] - values[i]) / h(i) - (values[i] - values[i - 1]) / h(i - 1)); };
    if (last == 2)
      curvatures.assign(3, bend(1) / (3 * (h(0) + h(1))));
    if (last < 3)
      return;

    // A continuous slope at each inner place is a tridiagonal system. The curvature at an end
    // continues the line through the two beside it.
    const double before = h(0) / h(1);
    const double after = h(last - 1) / h(last - 2);
    std::vector<double> upper(last);
    for (std::size_t i = 1; i < last; ++i)
    {
      const double first = i == 1 ? h(0) : 0;
      const double final = i + 1 == last ? h(i) : 0;
      const double lower = h(i - 1) - first - final * after;
      const double pivot =
        2 * (h(i - 1) + h(i)) + first * (1 + before) + final * (1 + after) - lower * upper[i - 1];
      upper[i] = (h(i) - final - first * before) / pivot;
      curvatures[i] = (bend(i) - lower * curvatures[i - 1]) / pivot;
    }
    for (std::size_t i = last - 2; i > 0; --i)
      curvatures[i] -= upper[i] * curvatures[i + 1];
    curvatures[0] = (1 + before) * curvatures[1] - before * curvatures[2];
    curvatures[last] = (1 + after) * curvatures[last - 1] - after * curvatures[last - 2];
  }

  CubicSpline::Piece CubicSpline::piece_at(const double x) const
  {
    const auto i = std::upper_bound(places.begin() + 1, places.end() - 1, x) - places.begin() - 1;
    const double h = places[i + 1] - places[i];
    return {places[i],
            {values[i],
             (values[i + 1] - values[i]) / h - h * (2 * curvatures[i] + curvatures[i + 1]) / 6,
             curvatures[i] / 2, (curvatures[i + 1] - curvatures[i]) / (6 * h)}};
  }
} // namespace cloak
