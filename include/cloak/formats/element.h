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

  /// What Gmsh means by the number, if that is a Lagrange or serendipity element.
  std::optional<ElementType> gmsh_element_type(int number);

  struct Element
  {
    ElementShape shape = ElementShape::point;
    /// In Gmsh's order: the corners, and then the nodes of second order if there are any.
    std::vector<int> nodes;
    int entity = 0;
    std::vector<int> physical_tags;
  };

  struct PhysicalGroup
  {
    std::string name;
    int n_elements = 0;
  };

  /// What a mesh file holds.
  struct ElementMesh
  {
    int dimension = 0;
    std::vector<Point> nodes;
    /// Those of the highest dimension.
    std::vector<Element> elements;
    /// Those of one dimension less, with their corners alone.
    std::vector<Element> faces;
    /// By dimension and tag.
    std::map<std::pair<int, int>, PhysicalGroup> groups;
    /// The highest in the file.
    int order = 1;
    bool is_periodic = false;
    std::vector<std::string> unread_sections;
  };
} // namespace cloak
