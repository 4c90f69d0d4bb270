#include <cloak/formats/element.h>

namespace cloak
{
  namespace
  {
    /// Gmsh's numbers for one shape, from the first order up. A serendipity element has nodes
    /// only on its edges, and starts at the second order.
    struct Family
    {
      ElementType linear;
      std::vector<int> complete;
      std::vector<int> serendipity;
    };

    int complete_nodes(const ElementShape shape, const int order)
    {
      const int n = order + 1;
      const int triangle = n * (n + 1) / 2;
      const std::array<int, 8> by_shape{1,
                                        n,
                                        triangle,
                                        n * n,
                                        triangle * (n + 2) / 3,
                                        n * n * n,
                                        triangle * n,
                                        triangle * (2 * n + 1) / 3};
      return by_shape[static_cast<int>(shape)];
    }
  } // namespace

  std::optional<ElementType> gmsh_element_type(const int number)
  {
    using Form = ElementShape;
    // clang-format off
    static const std::vector<Family> families{
      {{Form::point, 0, 1, 0, 1, 1}, {15}, {}},
      {{Form::line, 1, 2, 1, 1, 2}, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
      {{Form::triangle, 2, 3, 3, 1, 3},
       {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {9, 20, 22, 24, 52, 53, 54, 55, 56}},
      {{Form::quadrilateral, 2, 4, 4, 1, 4},
       {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, {16, 39, 40, 41, 57, 58, 59, 60, 61}},
      {{Form::tetrahedron, 3, 4, 6, 1, 4},
       {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {11, 137, 32, 33, 79, 80, 81, 82, 83}},
      {{Form::hexahedron, 3, 8, 12, 1, 8},
       {5, 12, 92, 93, 94, 95, 96, 97, 98}, {17, 99, 100, 101, 102, 103, 104, 105}},
      {{Form::prism, 3, 6, 9, 1, 6},
       {6, 13, 90, 91, 106, 107, 108, 109, 110}, {18, 111, 112, 113, 114, 115, 116, 117}},
      {{Form::pyramid, 3, 5, 8, 1, 5},
       {7, 14, 118, 119, 120, 121, 122, 123, 124}, {19, 125, 126, 127, 128, 129, 130, 131}}};
    // clang-format on
    for (const Family &family : families)
      for (std::size_t i = 0; i < family.complete.size(); ++i)
      {
        const bool is_complete = family.complete[i] == number;
        if (!is_complete &&
            (i == 0 || family.serendipity.empty() || family.serendipity[i - 1] != number))
          continue;
        ElementType type = family.linear;
        type.order = static_cast<int>(i) + 1;
        type.n_nodes = is_complete ? complete_nodes(type.shape, type.order)
                                   : type.n_corners + type.n_edges * (type.order - 1);
        return type;
      }
    return {};
  }
} // namespace cloak
