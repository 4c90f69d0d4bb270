#pragma once

#include <cloak/base/point.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace cloak::test
{
  /// Writes meshes of squares in Gmsh's format 2.2, with whatever fault a test wants.
  class BlockMesh
  {
  public:
    /// Of the square with this centre; blank leaves a hole.
    using GroupAt = std::function<std::string(const Point &)>;

    /// A hole of half width 0.5, a cloak to 1, a host to 1.5 and the given group beyond.
    static GroupAt rings(const std::string &outside = "host", const std::string &core = "");

    /// Blocks share their nodes only if they have the same entity.
    BlockMesh &fill(const Box &box, double size, const GroupAt &group_at, int entity = 1);
    /// The edges from one node to another, along an axis.
    BlockMesh &line(const Point &from, const Point &to, double size, const std::string &group);
    /// Gives the squares on the right of a vertical line their own copies of its inner nodes.
    BlockMesh &crack(double x, double from, double to);

    std::string text(const std::function<Point(const Point &)> &moved = [](const Point &x)
                     { return x; }) const;

  private:
    struct Element
    {
      std::vector<int> nodes;
      std::string group;
      int entity;
    };

    int node_at(const Point &position, int entity);

    std::vector<Point> nodes;
    std::map<std::array<long, 3>, int> known;
    std::vector<Element> elements;
  };

  /// Of half width 2.5, in squares of 0.25.
  BlockMesh square_mesh(const BlockMesh::GroupAt &group_at = BlockMesh::rings());
} // namespace cloak::test
