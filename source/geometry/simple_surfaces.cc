#include <cloak/base/dense.h>
#include <cloak/geometry/simple_surfaces.h>

#include <map>

namespace cloak
{
  TriangleSurface sphere_of_triangles(const Point &centre, const double radius, const double size)
  {
    // Each face of an icosahedron is divided into n² triangles.
    const double golden = (1 + std::sqrt(5.)) / 2;
    std::vector<Point> corners;
    for (int k = 0; k < 12; ++k)
    {
      Point &corner = corners.emplace_back();
      corner[k % 3] = k / 3 % 2 == 0 ? 1 : -1;
      corner[(k + 1) % 3] = k < 6 ? golden : -golden;
    }
    const int n = std::max(2, static_cast<int>(std::ceil(1.15 * radius / size)));
    TriangleSurface sphere;
    std::map<std::map<int, int>, int> known;
    const auto add_face = [&](const std::array<int, 3> &face)
    {
      const auto vertex = [&](const int i, const int j)
      {
        std::map<int, int> shares;
        Point sum;
        for (const auto &[corner, share] :
             {std::pair(face[0], n - i - j), {face[1], i}, {face[2], j}})
          if (share > 0)
            sum += (shares[corner] = share) * corners[corner];
        const auto [entry, is_new] = known.emplace(shares, count(known));
        if (is_new)
          sphere.vertices.push_back(centre + radius / norm(sum) * sum);
        return entry->second;
      };
      for (int i = 0; i < n; ++i)
        for (int j = 0; i + j < n; ++j)
        {
          sphere.triangles.push_back({vertex(i, j), vertex(i + 1, j), vertex(i, j + 1)});
          if (i + j + 1 < n)
            sphere.triangles.push_back({vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)});
        }
    };
    const auto are_neighbours = [&](const int a, const int b)
    { return norm(corners[a] - corners[b]) < 2.1; };
    for (int a = 0; a < 12; ++a)
      for (int b = a + 1; b < 12; ++b)
        for (int c = a + 1; c < 12; ++c)
          if (are_neighbours(a, b) && are_neighbours(b, c) && are_neighbours(c, a) &&
              dot(cross(corners[a], corners[b]), corners[c]) > 0.1)
            add_face({a, b, c});
    return sphere;
  }

  TriangleSurface box_of_triangles(const Box &box, const double size)
  {
    std::array<int, 3> n{};
    for (int d = 0; d < 3; ++d)
      n[d] = static_cast<int>(std::ceil(box.extent()[d] / size));
    TriangleSurface sides;
    std::map<std::array<int, 3>, int> known;
    for (int side = 0; side < 6; ++side)
    {
      // These two axes turn counter-clockwise as seen from outside.
      const int axis = side / 2;
      const int first = (axis + 2 - side % 2) % 3;
      const int second = 3 - axis - first;
      const auto vertex = [&](const int i, const int j)
      {
        std::array<int, 3> index{};
        index[axis] = side % 2 * n[axis];
        index[first] = i;
        index[second] = j;
        const auto [entry, is_new] = known.emplace(index, count(known));
        if (is_new)
          sides.vertices.emplace_back(
            box.lower + box.extent().cwiseProduct(
                          Point(1. * index[0] / n[0], 1. * index[1] / n[1], 1. * index[2] / n[2])));
        return entry->second;
      };
      for (int i = 0; i < n[first]; ++i)
        for (int j = 0; j < n[second]; ++j)
        {
          sides.triangles.push_back({vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)});
          sides.triangles.push_back({vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)});
        }
    }
    return sides;
  }
} // namespace cloak
