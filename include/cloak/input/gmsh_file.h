#pragma once

#include <cloak/algebra/point.h>

#include <map>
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

  struct Element
  {
    ElementShape shape = ElementShape::point;
    /// In Gmsh's order: the corners, and then the nodes of second order if there are any.
    std::vector<int> nodes;
    int entity = 0;
    std::vector<int> physical_tags;
  };

  /// The elements of the highest dimension in a mesh.
  struct ElementMesh
  {
    int dimension = 0;
    std::vector<Point> nodes;
    std::vector<Element> elements;
    std::map<int, std::string> physical_names;
  };

  /// Reads Gmsh's formats 2.2 and 4.1, as text or binary. The Gmsh library is not used for this: it
  /// would run a script that bears a mesh's name or lies beside one.
  ElementMesh read_gmsh_file(const std::string &path);

  /// The same for a file's bytes. The path serves in messages.
  ElementMesh parse_gmsh(const std::string &bytes, const std::string &path);

  /// The shape of Gmsh's element type, which must be of first or second order.
  ElementShape shape_of_gmsh_type(int type);
} // namespace cloak
