#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  namespace
  {
    /// A packed domain is a box (0), round (1) or, from format 3 on, tight.
    constexpr int tight_code = 2;
    /// That of a box around a surface.
    constexpr int surface_code = 3;

    double corner_sine(const CoarseMesh &mesh, const int *corners, const int v)
    {
      std::array<Point, 3> edges{Point(), Point(), Point(0, 0, 1)};
      for (int d = 0; d < mesh.domain.dimension; ++d)
        edges[d] = mesh.vertices[corners[v | (1 << d)]] - mesh.vertices[corners[v & ~(1 << d)]];
      return dot(cross(edges[0], edges[1]), edges[2]) /
             (norm(edges[0]) * norm(edges[1]) * norm(edges[2]));
    }
  } // namespace

  Point CoarseMesh::cell_centre(const int c) const
  {
    Point sum;
    for (int v = 0; v < corners_per_cell(); ++v)
      sum = sum + vertices[cell(c)[v]];
    return (1. / corners_per_cell()) * sum;
  }

  double CoarseMesh::longest_edge(const int c) const
  {
    double longest = 0;
    for (int v = 0; v < corners_per_cell(); ++v)
      for (int d = 0; d < domain.dimension; ++d)
        longest = std::max(longest, norm(vertices[cell(c)[v]] - vertices[cell(c)[v ^ (1 << d)]]));
    return longest;
  }

  double CoarseMesh::least_corner_sine(const int c) const
  {
    double least = HUGE_VAL;
    for (int v = 0; v < corners_per_cell(); ++v)
      least = std::min(least, corner_sine(*this, cell(c), v));
    return least;
  }

  bool CoarseMesh::add_cell(std::vector<int> cell_corners, const Region region)
  {
    AssertDimension(count(cell_corners), corners_per_cell());
    int positive = 0;
    int negative = 0;
    for (int v = 0; v < corners_per_cell(); ++v)
    {
      const double sine = corner_sine(*this, cell_corners.data(), v);
      positive += sine > 1e-9 ? 1 : 0;
      negative += sine < -1e-9 ? 1 : 0;
    }
    if (negative > positive)
      for (int v = 0; v < corners_per_cell(); v += 2)
        std::swap(cell_corners[v], cell_corners[v + 1]);
    corners.insert(corners.end(), cell_corners.begin(), cell_corners.end());
    regions.push_back(region);
    return std::max(positive, negative) == corners_per_cell();
  }

  std::vector<int> CoarseMesh::face_corners(const int c, const int face) const
  {
    std::vector<int> result;
    for (int v = 0; v < corners_per_cell(); ++v)
      if ((v >> (face / 2) & 1) == face % 2)
        result.push_back(cell(c)[v]);
    return result;
  }

  std::array<int, 4> CoarseMesh::face_key(const int c, const int face) const
  {
    std::array<int, 4> key{-1, -1, -1, -1};
    for (int v = 0, n = 0; v < corners_per_cell(); ++v)
      if ((v >> (face / 2) & 1) == face % 2)
        key[n++] = cell(c)[v];
    std::sort(key.begin(), key.end());
    return key;
  }

  std::map<std::array<int, 4>, std::pair<int, int>> CoarseMesh::faces_with_one_cell() const
  {
    std::map<std::array<int, 4>, std::pair<int, int>> open;
    for (int c = 0; c < n_cells(); ++c)
      for (int face = 0; face < 2 * domain.dimension; ++face)
        if (open.erase(face_key(c, face)) == 0)
          open[face_key(c, face)] = {c, face};
    return open;
  }

  bool CoarseMesh::is_on_ground(const std::array<int, 4> &face) const
  {
    return std::all_of(face.begin(), face.end(),
                       [&](const int v) { return v < 0 || domain.is_on_ground(vertices[v]); });
  }

  void CoarseMesh::mark_obstacle(const std::function<bool(int, int)> &is_at_obstacle)
  {
    for (const auto &[key, face] : faces_with_one_cell())
      if (!is_on_ground(key) && is_at_obstacle(face.first, face.second))
        boundary_ids[key] = obstacle_boundary;
  }

  bool CoarseMesh::has_solids() const
  {
    return std::any_of(regions.begin(), regions.end(),
                       [&](const Region region) { return is_solid(region); });
  }

  CoarseMesh CoarseMesh::part(const bool of_solids) const
  {
    CoarseMesh kept = *this;
    kept.vertices.clear();
    kept.corners.clear();
    kept.regions.clear();
    kept.boundary_ids.clear();
    std::vector<int> numbers(vertices.size(), -1);
    std::vector<int> originals;
    for (int c = 0; c < n_cells(); ++c)
    {
      if (is_solid(regions[c]) != of_solids)
        continue;
      originals.push_back(c);
      kept.regions.push_back(regions[c]);
      for (const int *corner = cell(c); corner < cell(c) + corners_per_cell(); ++corner)
      {
        if (numbers[*corner] < 0)
        {
          numbers[*corner] = count(kept.vertices);
          kept.vertices.push_back(vertices[*corner]);
        }
        kept.corners.push_back(numbers[*corner]);
      }
    }
    const auto open_before = faces_with_one_cell();
    for (const auto &[key, face] : kept.faces_with_one_cell())
      if (const std::array before = face_key(originals[face.first], face.second);
          open_before.count(before) == 0)
        kept.boundary_ids[key] = solid_boundary;
      else if (boundary_ids.count(before) > 0)
        kept.boundary_ids[key] = boundary_ids.at(before);
    return kept;
  }

  std::vector<double> CoarseMesh::packed() const
  {
    std::vector<double> numbers{1. * domain.dimension,
                                domain.outer.upper[0] - domain.observed.upper[0],
                                ball_radius,
                                has_round_obstacle ? 1. : 0.,
                                1. * host_level,
                                1. * cloak_level,
                                host_size,
                                cloak_size,
                                1. * count(vertices),
                                1. * n_cells()};
    for (const Point &point : {domain.observed.lower, domain.observed.upper})
      numbers.insert(numbers.end(), point.begin(), point.end());
    for (const Point &point : vertices)
      numbers.insert(numbers.end(), point.begin(), point.end());
    numbers.insert(numbers.end(), corners.begin(), corners.end());
    for (const Region region : regions)
      numbers.push_back(static_cast<int>(region));
    for (const Point &point :
         {domain.undamped.lower, domain.undamped.upper, domain.outer.lower, domain.outer.upper})
      numbers.insert(numbers.end(), point.begin(), point.end());
    const int shape = domain.is_tight()            ? tight_code
                      : !surface.triangles.empty() ? surface_code
                      : domain.is_round            ? 1
                                                   : 0;
    numbers.insert(numbers.end(), {1. * static_cast<int>(domain.ground), 1. * shape});
    if (shape >= tight_code)
    {
      numbers.insert(numbers.end(), {domain.pictured().extent()[0] / 2, 1. * subdivisions,
                                     1. * count(surface.vertices), 1. * count(surface.triangles)});
      for (const Point &point : surface.vertices)
        numbers.insert(numbers.end(), point.begin(), point.end());
      for (const std::array<int, 3> &triangle : surface.triangles)
        numbers.insert(numbers.end(), triangle.begin(), triangle.end());
    }
    numbers.push_back(count(fluid_sizes));
    numbers.insert(numbers.end(), fluid_sizes.begin(), fluid_sizes.end());
    for (const auto &[key, id] : boundary_ids)
      numbers.insert(numbers.end(), {1. * key[0], 1. * key[1], 1. * key[2], 1. * key[3], 1. * id});
    return numbers;
  }

  CoarseMesh CoarseMesh::unpack(const std::vector<double> &numbers)
  {
    std::size_t position = 0;
    const auto real = [&] { return numbers.at(position++); };
    const auto integer = [&] { return static_cast<int>(real()); };
    const auto point = [&] { return Point{real(), real(), real()}; };
    CoarseMesh mesh;
    mesh.domain.dimension = integer();
    const double pml_thickness = real();
    mesh.ball_radius = real();
    mesh.has_round_obstacle = integer() != 0;
    mesh.host_level = integer();
    mesh.cloak_level = integer();
    mesh.host_size = real();
    mesh.cloak_size = real();
    mesh.vertices.resize(integer());
    mesh.regions.resize(integer());
    mesh.corners.resize(mesh.regions.size() * mesh.corners_per_cell());
    mesh.domain = Domain::around({point(), point()}, pml_thickness, mesh.domain.dimension);
    std::generate(mesh.vertices.begin(), mesh.vertices.end(), point);
    std::generate(mesh.corners.begin(), mesh.corners.end(), integer);
    for (Region &region : mesh.regions)
      region = static_cast<Region>(integer());
    // A checkpoint of format 1 ends here. Its obstacle is all boundary that is not on the outer
    // box.
    if (position == numbers.size())
    {
      mesh.mark_obstacle(
        [&](const int c, const int face)
        {
          const Box &outer = mesh.domain.outer;
          return outer.excess(mesh.vertices[mesh.face_key(c, face)[3]], mesh.domain.dimension) <
                 -1e-6 * norm(outer.extent());
        });
      return mesh;
    }
    for (Box *box : {&mesh.domain.undamped, &mesh.domain.outer})
      *box = {point(), point()};
    mesh.domain.ground = static_cast<Ground>(integer());
    const int shape = integer();
    mesh.domain.is_round = shape != 0 && shape != surface_code;
    if (shape >= tight_code)
    {
      const Point centre = mesh.domain.centre();
      const double half_width = real();
      if (shape == tight_code)
        mesh.domain.whole_box = mesh.domain.grown({centre, centre}, half_width);
      mesh.subdivisions = integer();
      mesh.surface.vertices.resize(integer());
      mesh.surface.triangles.resize(integer());
      std::generate(mesh.surface.vertices.begin(), mesh.surface.vertices.end(), point);
      for (std::array<int, 3> &triangle : mesh.surface.triangles)
        triangle = {integer(), integer(), integer()};
    }
    mesh.fluid_sizes.resize(integer());
    std::generate(mesh.fluid_sizes.begin(), mesh.fluid_sizes.end(), real);
    while (position < numbers.size())
    {
      const std::array<int, 4> key{integer(), integer(), integer(), integer()};
      mesh.boundary_ids[key] = integer();
    }
    return mesh;
  }
} // namespace cloak
