#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/mesh/mesh_pml.h>

namespace cloak
{
  namespace
  {
    double thickness_at(const int side, const Box &inner, const Box &outer)
    {
      return (side % 2 == 0 ? inner.lower - outer.lower : outer.upper - inner.upper)[side / 2];
    }

    /// The cloak's or the obstacle's vertex that is nearest to the sides of the box, or beyond
    /// them.
    Point outermost_vertex(const SurveyedMesh &mesh, const Box &box)
    {
      const CoarseMesh &cells = mesh.split.cells;
      std::optional<Point> outermost;
      for (const MeshFace &face : mesh.faces)
        if (face.is_wall() || cells.regions[face.cell] == Region::cloak ||
            (face.neighbour >= 0 && cells.regions[face.neighbour] == Region::cloak))
          for (const int vertex : mesh.vertices_of(face))
            if (!outermost || box.excess(cells.vertices[vertex], mesh.dimension()) >
                                box.excess(*outermost, mesh.dimension()))
              outermost = cells.vertices[vertex];
      return outermost.value();
    }

    /// The box that the cells marked as PML leave free, if there are any.
    std::optional<Box> inside_of_pml_group(const SurveyedMesh &mesh, const double tiny,
                                           Findings &findings)
    {
      const CoarseMesh &cells = mesh.split.cells;
      if (std::count(cells.regions.begin(), cells.regions.end(), Region::pml) == 0)
        return {};
      Box inside;
      for (int k = 0; k < count(cells.corners); ++k)
        if (cells.regions[k >> mesh.dimension()] != Region::pml)
          inside.include(cells.vertices[cells.corners[k]]);
      for (int side = 0; side < 2 * mesh.dimension(); ++side)
        if (thickness_at(side, inside, mesh.box) < tiny)
          mesh.refuse(
            text(mesh.side_name(side),
                 " has no PML: the PML's groups leave it out. Every side must absorb, so there is "
                 "no ground or free surface. Extend them all round; or, to put a PML on every side "
                 "regardless, set each as ignored in Geometry/Regions."));
      for (int c = 0; c < cells.n_cells(); ++c)
        if (cells.regions[c] == Region::pml &&
            inside.excess(cells.cell_centre(c), mesh.dimension()) < -cells.longest_edge(c))
        {
          findings.warnings.push_back(text(
            mesh.path, ": the PML is a frame around a box, but its group reaches into that box at ",
            mesh.place(cells.cell_centre(c)), ". That part is taken as host, and counts in Q."));
          break;
        }
      return inside;
    }
  } // namespace

  Domain place_pml(const SurveyedMesh &mesh, const std::optional<double> thickness,
                   const double wavelength, const std::string &contents, Findings &findings)
  {
    const int dimension = mesh.dimension();
    const double tiny = 1e-5 * norm(mesh.box.extent());
    const auto check_room = [&](const Box &observed, const std::string &which)
    {
      if (const Point point = outermost_vertex(mesh, observed);
          observed.excess(point, dimension) > -tiny)
        throw InputError(text("Geometry/PML thickness: ", mesh.path, " has no room for a PML",
                              which, ": the cloak or the obstacle comes within ",
                              rounded_text(-mesh.box.excess(point, dimension)),
                              " of the bounding box at ", mesh.place(point),
                              ". The mesh must fill a box, with host all around the cloak. ",
                              contents));
    };
    check_room(mesh.box, "");
    const double room = -mesh.box.excess(outermost_vertex(mesh, mesh.box), dimension);
    const std::optional<Box> tagged = inside_of_pml_group(mesh, tiny, findings);
    const Box observed =
      tagged && !thickness
        ? *tagged
        : mesh.box.grown(-thickness.value_or(std::min(wavelength, room / 2)), dimension);
    check_room(observed, thickness ? text(" of ", *thickness) : "");
    for (int side = 0; side < 2 * dimension && tagged && thickness; ++side)
      if (const double meshed = thickness_at(side, *tagged, mesh.box);
          std::abs(meshed - *thickness) > 0.01 * meshed)
      {
        findings.warnings.push_back(
          text("Geometry/PML thickness = ", *thickness, " is taken, although the PML's group in ",
               mesh.path, " is ", rounded_text(meshed), " thick at ", mesh.side_name(side),
               ". Leave it blank to follow the group."));
        break;
      }
    return {dimension, observed, observed, mesh.box};
  }

  double cells_across_pml(const SurveyedMesh &mesh, const Domain &domain, const double largest_cell)
  {
    // A line through a cell stays in it for about the cell's extent along that line.
    const CoarseMesh &cells = mesh.split.cells;
    double fewest = HUGE_VAL;
    for (int side = 0; side < 2 * domain.dimension; ++side)
    {
      const int axis = side / 2;
      const double start = side % 2 == 0 ? domain.outer.lower[axis] : domain.undamped.upper[axis];
      const double thickness = thickness_at(side, domain.undamped, domain.outer);
      double crossed = 0;
      double measure = 0;
      for (int c = 0; c < cells.n_cells(); ++c)
      {
        Box box;
        for (int v = 0; v < cells.corners_per_cell(); ++v)
          box.include(cells.vertices[cells.cell(c)[v]]);
        const double extent = box.extent()[axis];
        const double depth =
          std::min(box.upper[axis], start + thickness) - std::max(box.lower[axis], start);
        const double weight = std::max(0., depth) * box.measure(domain.dimension) / extent;
        const double halvings =
          std::ceil(std::log2(std::max(1., cells.longest_edge(c) / largest_cell)));
        crossed += weight * std::exp2(halvings) * thickness / extent;
        measure += weight;
      }
      fewest = std::min(fewest, crossed / measure);
    }
    return fewest;
  }

  void add_pml_layers(CoarseMesh &mesh, const double thickness, const int n_layers)
  {
    const int dimension = mesh.domain.dimension;
    const Box box = mesh.domain.outer;
    // Each side also extrudes the ends of the layers before it, which fills edges and corners.
    for (int side = 0; side < 2 * dimension; ++side)
    {
      const int axis = side / 2;
      const double plane = (side % 2 == 0 ? box.lower : box.upper)[axis];
      std::map<std::pair<int, int>, int> copies;
      const auto copy_of = [&](const int vertex, const int layer)
      {
        const auto [entry, is_new] =
          copies.emplace(std::pair(vertex, layer), layer == 0 ? vertex : count(mesh.vertices));
        if (is_new && layer > 0)
        {
          Point moved = mesh.vertices[vertex];
          moved[axis] = plane + (side % 2 == 0 ? -1 : 1) * thickness * layer / n_layers;
          mesh.vertices.push_back(moved);
        }
        return entry->second;
      };
      for (int c = mesh.n_cells() - 1; c >= 0; --c)
      {
        std::vector<int> face;
        std::copy_if(
          mesh.cell(c), mesh.cell(c) + mesh.corners_per_cell(), std::back_inserter(face),
          [&](const int vertex)
          { return std::abs(mesh.vertices[vertex][axis] - plane) < 1e-6 * norm(box.extent()); });
        for (int layer = 0; layer < n_layers && 2 * count(face) == mesh.corners_per_cell(); ++layer)
        {
          std::vector<int> corners(mesh.corners_per_cell());
          for (int v = 0; v < count(corners); ++v)
            corners[v] = copy_of(face[v % count(face)], layer + v / count(face));
          mesh.add_cell(corners, Region::pml);
        }
      }
    }
    mesh.domain.undamped = box;
    mesh.domain.outer = box.grown(thickness, dimension);
  }
} // namespace cloak
