#include <cloak/base/dense.h>
#include <cloak/geometry/level_contours.h>

#include <map>

namespace cloak
{
  Polygons level_contours(const std::function<double(const Point &)> &level, const Box &box,
                          const double spacing)
  {
    // A frame of points outside the region closes every contour.
    const int nx = static_cast<int>(box.extent()[0] / spacing) + 4;
    const int ny = static_cast<int>(box.extent()[1] / spacing) + 4;
    const Point first = box.centre() - spacing / 2 * Point(nx - 1, ny - 1);
    const auto position = [&](const int node)
    {
      const int row = node / nx;
      return first + spacing * Point(node % nx, row);
    };
    std::vector<double> values(static_cast<std::size_t>(nx) * ny, -1);
    for (int j = 1; j < ny - 1; ++j)
      for (int i = 1; i < nx - 1; ++i)
        values[j * nx + i] = level(position(j * nx + i));

    // A crossing is known by its two nodes, the inner one first. The region lies to its left.
    using EdgeCrossing = std::pair<int, int>;
    std::map<EdgeCrossing, EdgeCrossing> successor;
    for (int node = 0; node < nx * (ny - 1); ++node)
    {
      const std::array corners{node, node + 1, node + nx + 1, node + nx};
      const auto is_in = [&](const int k) { return values[corners[k % 4]] > 0; };
      for (int k = 0; k < 4 && node % nx < nx - 1; ++k)
        if (is_in(k) && !is_in(k + 1))
        {
          int back = k + 1;
          while (!is_in(back + 1))
            ++back;
          successor[{corners[k], corners[(k + 1) % 4]}] = {corners[(back + 1) % 4],
                                                           corners[back % 4]};
        }
    }

    Polygons loops;
    while (!successor.empty())
    {
      Polygon &loop = loops.emplace_back();
      for (auto link = successor.begin(); link != successor.end();)
      {
        const auto [in, out] = link->first;
        const double share = std::clamp(values[in] / (values[in] - values[out]), 1e-3, 1 - 1e-3);
        loop.push_back((1 - share) * position(in) + share * position(out));
        const EdgeCrossing following = link->second;
        successor.erase(link);
        link = successor.find(following);
      }
    }
    return loops;
  }
} // namespace cloak
