#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/mesh/element_splitting.h>

#include <bitset>

namespace cloak
{
  namespace
  {
    /// The parts of an element, each as a set of corners, in the order of Gmsh's second-order
    /// nodes.
    struct Topology
    {
      Topology(const int corner_count, const std::initializer_list<const char *> higher_parts)
        : n_corners(corner_count)
      {
        for (int c = 0; c < n_corners; ++c)
          parts.push_back(1 << c);
        for (const std::string_view corners : higher_parts)
        {
          parts.push_back(0);
          for (const char c : corners)
            parts.back() |= 1 << (c - '0');
        }
      }

      static int size_of(const int part) { return static_cast<int>(std::bitset<8>(part).count()); }

      /// Returns the index of the first part that holds these corners, which is the smallest.
      int part_holding(const int corners) const
      {
        return static_cast<int>(std::find_if(parts.begin(), parts.end(),
                                             [&](const int part)
                                             { return (part & corners) == corners; }) -
                                parts.begin());
      }

      int n_corners;
      std::vector<int> parts;
    };

    const Topology &topology_of(const ElementShape shape)
    {
      static const std::map<ElementShape, Topology> all{
        {ElementShape::triangle, {3, {"01", "12", "20", "012"}}},
        {ElementShape::quadrilateral, {4, {"01", "12", "23", "30", "0123"}}},
        {ElementShape::tetrahedron,
         {4, {"01", "12", "20", "30", "32", "31", "012", "013", "023", "123", "0123"}}},
        {ElementShape::prism,
         {6,
          {"01", "02", "03", "12", "14", "25", "34", "35", "45", "0143", "0352", "1254", "012",
           "345", "012345"}}},
        {ElementShape::hexahedron,
         {8,
          {"01", "03", "04", "12", "15", "23", "26", "37", "45", "47", "56", "67", "0321", "0154",
           "0473", "1265", "2376", "4567", "01234567"}}}};
      return all.at(shape);
    }

    Point straight_middle(const Element &element, const int corners,
                          const std::vector<Point> &nodes)
    {
      Point sum;
      for (int c = 0; c < topology_of(element.shape).n_corners; ++c)
        if ((corners >> c & 1) != 0)
          sum = sum + nodes[element.nodes[c]];
      return (1. / Topology::size_of(corners)) * sum;
    }

    /// Halves the curvature of an element of second order.
    void straighten(const Element &element, std::vector<Point> &nodes)
    {
      const Topology &topology = topology_of(element.shape);
      for (int k = topology.n_corners; k < count(element.nodes); ++k)
        nodes[element.nodes[k]] =
          0.5 * (nodes[element.nodes[k]] + straight_middle(element, topology.parts[k], nodes));
    }

    class Splitter
    {
    public:
      explicit Splitter(const ElementMesh &elements) : input(elements)
      {
        mesh.domain.dimension = input.dimension;
      }

      void keep(const Element &element, const Region region)
      {
        constexpr std::array<int, 8> lexicographic{0, 1, 3, 2, 4, 5, 7, 6};
        std::vector<int> corners(mesh.corners_per_cell());
        for (int v = 0; v < count(corners); ++v)
          corners[v] = vertex_of(element, lexicographic[v]);
        add(element, corners, region);
      }

      void split(const Element &element, const Region region)
      {
        const Topology &topology = topology_of(element.shape);
        for (int corner = 0; corner < topology.n_corners; ++corner)
        {
          std::vector<int> edges;
          std::copy_if(topology.parts.begin(), topology.parts.end(), std::back_inserter(edges),
                       [&](const int part)
                       { return Topology::size_of(part) == 2 && (part >> corner & 1) != 0; });
          std::vector<int> corners(mesh.corners_per_cell());
          for (int v = 0; v < count(corners); ++v)
          {
            int spanned = 1 << corner;
            for (int d = 0; d < input.dimension; ++d)
              spanned |= (v >> d & 1) != 0 ? edges[d] : 0;
            corners[v] = vertex_of(element, topology.part_holding(spanned));
          }
          add(element, corners, region);
        }
      }

      CoarseMesh mesh;
      std::vector<std::vector<int>> nodes_of_vertex;
      std::vector<Element> tangled;

    private:
      void add(const Element &element, const std::vector<int> &corners, const Region region)
      {
        if (!mesh.add_cell(corners, region) &&
            (tangled.empty() || tangled.back().nodes != element.nodes))
          tangled.push_back(element);
      }

      /// Returns the node at the middle of a part, or interpolates one if the element has none.
      Point middle_of(const Element &element, const int place) const
      {
        if (place < count(element.nodes))
          return input.nodes[element.nodes[place]];
        const Topology &topology = topology_of(element.shape);
        const int part = topology.parts[place];
        const auto mean_corner = [&](const int corners)
        { return straight_middle(element, corners, input.nodes); };
        const bool is_volume = input.dimension == 3 && place + 1 == count(topology.parts);
        const double edge_weight = is_volume ? 0.25 : Topology::size_of(part) == 3 ? 4. / 9 : 0.5;
        Point middle = mean_corner(part);
        for (int k = topology.n_corners; k < count(element.nodes); ++k)
          if (const int edge = topology.parts[k];
              Topology::size_of(edge) == 2 && (edge & part) == edge)
            middle = middle + edge_weight * (input.nodes[element.nodes[k]] - mean_corner(edge));
        return middle;
      }

      int vertex_of(const Element &element, const int place)
      {
        const Topology &topology = topology_of(element.shape);
        std::vector<int> key;
        for (int c = 0; c < topology.n_corners; ++c)
          if ((topology.parts[place] >> c & 1) != 0)
            key.push_back(element.nodes[c]);
        std::sort(key.begin(), key.end());
        const auto [entry, is_new] = vertices.emplace(std::move(key), count(mesh.vertices));
        if (is_new)
        {
          mesh.vertices.push_back(middle_of(element, place));
          nodes_of_vertex.push_back(entry->first);
        }
        return entry->second;
      }

      const ElementMesh &input;

      std::map<std::vector<int>, int> vertices;
    };

    /// Returns the corner at which a quadrilateral is straight or bent inward, or -1.
    int reflex_corner(const Element &element, const std::vector<Point> &nodes)
    {
      if (element.shape != ElementShape::quadrilateral || element.nodes.size() != 4)
        return -1;
      const auto corner = [&](const int c) { return nodes[element.nodes[c % 4]]; };
      const double orientation =
        std::copysign(1., cross(corner(2) - corner(0), corner(3) - corner(1))[2]);
      for (int c = 0; c < 4; ++c)
      {
        const Point after = corner(c + 1) - corner(c);
        const Point before = corner(c + 3) - corner(c);
        if (orientation * cross(after, before)[2] < 0.05 * norm(after) * norm(before) &&
            (dot(after, before) < 0 || orientation * cross(after, before)[2] < 0))
          return c;
      }
      return -1;
    }

    void split_element(const Element &element, const std::vector<Point> &nodes, const Region region,
                       Splitter &splitter)
    {
      const int c = reflex_corner(element, nodes);
      if (c < 0)
        return splitter.split(element, region);
      for (const int side : {1, 3})
        splitter.split(
          {ElementShape::triangle,
           {element.nodes[c], element.nodes[(c + side) % 4], element.nodes[(c + 2) % 4]},
           0,
           {}},
          region);
    }
  } // namespace

  SplitMesh to_coarse_mesh(ElementMesh mesh, const std::vector<Region> &regions,
                           const bool always_split, const std::string &source)
  {
    AssertDimension(regions.size(), mesh.elements.size());
    bool split = always_split;
    for (const Element &element : mesh.elements)
    {
      if (element.shape == ElementShape::pyramid)
        throw InputError(
          source +
          ": pyramids cannot be split into hexahedra. Mesh with tetrahedra, prisms or hexahedra.");
      const bool is_box =
        (element.shape == ElementShape::quadrilateral && element.nodes.size() == 4) ||
        (element.shape == ElementShape::hexahedron && element.nodes.size() == 8);
      split = split || !is_box || reflex_corner(element, mesh.nodes) >= 0;
    }
    // Gmsh bends coarse elements onto a boundary even where that folds them over.
    constexpr int most_straightenings = 6;
    for (int round = 0;; ++round)
    {
      Splitter splitter(mesh);
      std::vector<int> element_of_cell;
      for (int e = 0; e < count(mesh.elements); ++e)
      {
        if (split)
          split_element(mesh.elements[e], mesh.nodes, regions[e], splitter);
        else
          splitter.keep(mesh.elements[e], regions[e]);
        element_of_cell.resize(splitter.mesh.n_cells(), e);
      }
      if (splitter.tangled.empty())
        return {std::move(splitter.mesh), std::move(element_of_cell),
                std::move(splitter.nodes_of_vertex)};
      const Element &first = splitter.tangled[0];
      if (round == most_straightenings || count(first.nodes) == topology_of(first.shape).n_corners)
        throw InputError(
          text(source, ": the element at ", point_text(mesh.nodes[first.nodes[0]], mesh.dimension),
               " is flat or tangled. Mesh that place again, with smaller elements."));
      for (const Element &element : splitter.tangled)
        straighten(element, mesh.nodes);
    }
  }
} // namespace cloak
