#include <support/block_mesh.h>

#include <iomanip>
#include <sstream>

namespace cloak::test
{
  BlockMesh::GroupAt BlockMesh::rings(const std::string &outside, const std::string &core)
  {
    return [=](const Point &x) -> std::string
    {
      const double radius = std::max(std::abs(x[0]), std::abs(x[1]));
      return radius < 0.5 ? core : radius < 1 ? "cloak" : radius < 1.5 ? "host" : outside;
    };
  }

  int BlockMesh::node_at(const Point &position, const int entity)
  {
    const auto [entry, is_new] = known.emplace(
      std::array<long, 3>{std::lround(1e6 * position[0]), std::lround(1e6 * position[1]), entity},
      nodes.size());
    if (is_new)
      nodes.push_back(position);
    return entry->second;
  }

  BlockMesh &BlockMesh::fill(const Box &box, const double size, const GroupAt &group_at,
                             const int entity)
  {
    for (int j = 0; j < std::lround(box.extent()[1] / size); ++j)
      for (int i = 0; i < std::lround(box.extent()[0] / size); ++i)
      {
        const auto corner = [&](const int right, const int up)
        { return node_at(box.lower + size * Point(i + right, j + up), entity); };
        if (const std::string group = group_at(box.lower + size * Point(i + 0.5, j + 0.5));
            !group.empty())
          elements.push_back(
            {{corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)}, group, entity});
      }
    return *this;
  }

  BlockMesh &BlockMesh::line(const Point &from, const Point &to, const double size,
                             const std::string &group)
  {
    const Point step = (size / norm(to - from)) * (to - from);
    for (int i = 0; i < std::lround(norm(to - from) / size); ++i)
      elements.push_back(
        {{node_at(from + i * step, 1), node_at(from + (i + 1) * step, 1)}, group, 1});
    return *this;
  }

  BlockMesh &BlockMesh::crack(const double x, const double from, const double to)
  {
    for (Element &element : elements)
      if (element.nodes.size() == 4 && nodes[element.nodes[0]][0] == x)
        for (int &node : element.nodes)
          if (const Point position = nodes[node];
              position[0] == x && position[1] > from && position[1] < to)
            node = node_at(position, -1);
    return *this;
  }

  std::string BlockMesh::text(const std::function<Point(const Point &)> &moved) const
  {
    std::map<std::pair<std::size_t, std::string>, std::size_t> tags;
    for (const Element &element : elements)
      tags.emplace(std::pair(element.nodes.size() / 2, element.group), tags.size() + 1);
    std::ostringstream file;
    file << std::setprecision(15) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
         << tags.size() << '\n';
    for (const auto &[group, tag] : tags)
      file << group.first << ' ' << tag << " \"" << group.second << "\"\n";
    file << "$EndPhysicalNames\n$Nodes\n" << nodes.size() << '\n';
    for (std::size_t i = 0; i < nodes.size(); ++i)
      file << i + 1 << ' ' << moved(nodes[i])[0] << ' ' << moved(nodes[i])[1] << ' '
           << moved(nodes[i])[2] << '\n';
    file << "$EndNodes\n$Elements\n" << elements.size();
    int number = 0;
    for (const Element &element : elements)
    {
      file << '\n'
           << ++number << ' ' << element.nodes.size() - 1 << " 2 "
           << tags.at({element.nodes.size() / 2, element.group}) << ' ' << element.entity;
      for (const int node : element.nodes)
        file << ' ' << node + 1;
    }
    return file.str() + "\n$EndElements\n";
  }

  BlockMesh square_mesh(const BlockMesh::GroupAt &group_at)
  {
    return BlockMesh().fill({{-2.5, -2.5}, {2.5, 2.5}}, 0.25, group_at);
  }
} // namespace cloak::test
