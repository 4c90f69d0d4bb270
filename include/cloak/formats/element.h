#pragma once

#include <cloak/base/point.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cloak
{
  enum class ElementShape
  {
    point,
    line,
    triangle,
    quadrilateral,
    tetrahedron,
    hexahedron,
    prism,
    pyramid
  };

  struct ElementType
  {
    ElementShape shape;
    int dimension;
    int n_corners;
    int n_edges;
    int order;
    int n_nodes;
  };

  /// Looks up one of Gmsh's type numbers. Only Lagrange and serendipity elements are known.
  std::optional<ElementType> gmsh_element_type(int number);

  struct Element
  {
    ElementShape shape = ElementShape::point;
    /// The nodes are in Gmsh's order: the corners, and then any nodes of second order.
    std::vector<int> nodes;
    int entity = 0;
    std::vector<int> physical_tags;
  };

  struct PhysicalGroup
  {
    std::string name;
    int n_elements = 0;
  };

  /// The contents of a mesh file.
  struct ElementMesh
  {
    int dimension = 0;
    std::vector<Point> nodes;
    /// These are the elements of the highest dimension.
    std::vector<Element> elements;
    /// These are the elements of one dimension less. They keep only their corner nodes.
    std::vector<Element> faces;
    /// The key is a group's dimension and tag.
    std::map<std::pair<int, int>, PhysicalGroup> groups;
    /// This is the highest order of any element in the file.
    int order = 1;
    bool is_periodic = false;
    std::vector<std::string> unread_sections;
  };
} // namespace cloak
