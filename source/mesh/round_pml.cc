#include <cloak/base/errors.h>
#include <cloak/mesh/round_pml.h>

namespace cloak
{
  namespace
  {
    constexpr int fewest_sides = 32;
  }

  Polygon rim_polygon(const Domain &domain, const double size)
  {
    const double radius = domain.half_width();
    const int n = std::max(fewest_sides / 2, static_cast<int>(std::ceil(pi * radius / size)));
    Polygon rim;
    for (int i = 0; i < (domain.has_ground() ? n + 1 : 2 * n); ++i)
      rim.push_back(domain.centre() + radius * direction_at(180. * i / n));
    if (domain.has_ground())
      rim.back()[1] = rim.front()[1] = domain.ground_level();
    return rim;
  }

  void add_round_pml(CoarseMesh &mesh, const int n_layers)
  {
    const Point centre = mesh.domain.centre();
    const double radius = mesh.domain.half_width();
    const double thickness = mesh.domain.outer.upper[0] - mesh.domain.undamped.upper[0];
    std::map<int, std::vector<int>> rays;
    const auto ray_from = [&](const int vertex) -> const std::vector<int> &
    {
      const auto [entry, is_new] = rays.try_emplace(vertex, std::vector{vertex});
      const Point direction = (mesh.vertices[vertex] - centre).normalized();
      mesh.vertices[vertex] = centre + radius * direction;
      for (int layer = 1; layer <= n_layers && is_new; ++layer)
      {
        entry->second.push_back(count(mesh.vertices));
        mesh.vertices.emplace_back(centre + (radius + thickness * layer / n_layers) * direction);
      }
      return entry->second;
    };
    // Walls border on the cloak, so the host's only other boundary is the ground.
    for (const auto &[face, of_cell] : mesh.faces_with_one_cell())
      if (mesh.regions[of_cell.first] == Region::host && !mesh.is_on_ground(face))
      {
        const std::vector<int> &a = ray_from(face[2]);
        const std::vector<int> &b = ray_from(face[3]);
        for (int layer = 0; layer < n_layers; ++layer)
          if (!mesh.add_cell({a[layer], a[layer + 1], b[layer], b[layer + 1]}, Region::pml))
            throw RunError("A cell of the round PML is flat. Set Discretization/Domain = box.");
      }
  }
} // namespace cloak
