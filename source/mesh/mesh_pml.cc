#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/mesh/mesh_pml.h>

namespace cloak
{
  namespace
  {
    /// Returns the sides that absorb. A round domain has one, whose thickness is measured along x.
    std::vector<int> absorbing_sides(const Domain &domain)
    {
      if (domain.is_round)
        return {MeshFace::round_side};
      std::vector<int> sides;
      for (int side = 0; side < 2 * domain.dimension; ++side)
        if (side != MeshFace::lowest_side || !domain.has_ground())
          sides.push_back(side);
      return sides;
    }

    double thickness_at(const int side, const Box &inner, const Box &outer)
    {
      return (side % 2 == 0 ? inner.lower - outer.lower : outer.upper - inner.upper)[side / 2 % 3];
    }

    /// Returns the vertex of the cloak, a wall or another fluid that is nearest to the sides of the
    /// box, or farthest beyond them.
    Point outermost_vertex(const SurveyedMesh &mesh, const Box &box)
    {
      const CoarseMesh &cells = mesh.split.cells;
      const auto scatters = [&](const int cell) {
        return cell >= 0 && cells.regions[cell] != Region::host &&
               cells.regions[cell] != Region::pml;
      };
      std::optional<Point> outermost;
      for (const MeshFace &face : mesh.faces)
        if (face.boundary != outer_boundary || scatters(face.cell) || scatters(face.neighbour))
          for (const int vertex : mesh.vertices_of(face))
            if (!outermost || mesh.outline.beyond(box, cells.vertices[vertex]) >
                                mesh.outline.beyond(box, *outermost))
              outermost = cells.vertices[vertex];
      return outermost.value();
    }

    /// Returns the box inside the cells that are marked as PML, if there are any.
    std::optional<Box> inside_of_pml_group(const SurveyedMesh &mesh, const double tiny,
                                           Findings &findings)
    {
      const CoarseMesh &cells = mesh.split.cells;
      if (std::count(cells.regions.begin(), cells.regions.end(), Region::pml) == 0)
        return {};
      const Box inside = mesh.inside_of_pml(cells.regions);
      for (const int side : absorbing_sides(mesh.outline))
        if (thickness_at(side, inside, mesh.outline.outer) < tiny)
          mesh.refuse(
            text(mesh.side_name(side),
                 " has no PML: the PML's groups leave it out. Every side must absorb, but for a "
                 "lowest one that is set as Geometry/Ground. Extend them all round; or, to put a "
                 "PML on every side regardless, set each as ignored in Geometry/Regions."));
      for (int c = 0; c < cells.n_cells(); ++c)
        if (cells.regions[c] == Region::pml &&
            mesh.outline.beyond(inside, cells.cell_centre(c)) < -cells.longest_edge(c))
        {
          findings.warnings.push_back(text(
            mesh.path,
            mesh.outline.is_round
              ? ": the PML is a ring around a disk, but its group reaches into that disk at "
              : ": the PML is a frame around a box, but its group reaches into that box at ",
            mesh.place(cells.cell_centre(c)), ". That part is taken as host, and counts in Q."));
          break;
        }
      return inside;
    }

    /// Adds the cells between copies of a face's vertices, which `place` gives for each layer.
    class Extrusion
    {
    public:
      Extrusion(CoarseMesh &cells, const int layers, std::function<Point(Point, double)> at_depth)
        : mesh(cells), n_layers(layers), place(std::move(at_depth))
      {
      }

      void add(const std::vector<int> &face)
      {
        for (int layer = 0; layer < n_layers; ++layer)
        {
          std::vector<int> corners(mesh.corners_per_cell());
          for (int v = 0; v < count(corners); ++v)
            corners[v] = copy_of(face[v % count(face)], layer + v / count(face));
          mesh.add_cell(corners, Region::pml);
        }
      }

    private:
      int copy_of(const int vertex, const int layer)
      {
        const auto [entry, is_new] =
          copies.emplace(std::pair(vertex, layer), layer == 0 ? vertex : count(mesh.vertices));
        if (is_new && layer > 0)
          mesh.vertices.push_back(place(mesh.vertices[vertex], 1. * layer / n_layers));
        return entry->second;
      }

      CoarseMesh &mesh;
      int n_layers;
      std::function<Point(Point, double)> place;
      std::map<std::pair<int, int>, int> copies;
    };

    void add_rings(CoarseMesh &mesh, const double thickness, const int n_layers)
    {
      Domain &domain = mesh.domain;
      domain.undamped = domain.hull(mesh.vertices);
      Extrusion rings(mesh, n_layers,
                      [&](const Point &x, const double depth)
                      {
                        return domain.centre() + (domain.half_width() + depth * thickness) *
                                                   Point((x - domain.centre()).normalized());
                      });
      for (const auto &[key, face] : mesh.faces_with_one_cell())
        if (mesh.boundary_ids.count(key) == 0 && !mesh.is_on_ground(key))
          rings.add(mesh.face_corners(face.first, face.second));
      domain.outer = domain.grown(domain.undamped, thickness);
    }
  } // namespace

  Domain place_pml(const SurveyedMesh &mesh, const std::optional<double> thickness,
                   const double wavelength, const std::string &contents, Findings &findings)
  {
    Domain domain = mesh.outline;
    const double tiny = 1e-5 * norm(domain.outer.extent());
    const auto check_room = [&](const Box &observed, const std::string &which)
    {
      if (const Point point = outermost_vertex(mesh, observed);
          domain.beyond(observed, point) > -tiny)
        throw InputError(text(
          "Geometry/PML thickness: ", mesh.path, " has no room for a PML", which,
          ": the cloak or the obstacle comes within ",
          rounded_text(std::max(0., -domain.beyond(domain.outer, point))),
          domain.is_round ? " of the round edge at " : " of the bounding box at ",
          mesh.place(point),
          ". There must be host all around the cloak, the walls and other fluids",
          domain.has_ground() || domain.dimension == 3 ? ". " : ", or a Geometry/Ground below. ",
          contents));
    };
    check_room(domain.outer, "");
    const double room = -domain.beyond(domain.outer, outermost_vertex(mesh, domain.outer));
    const std::optional<Box> tagged = inside_of_pml_group(mesh, tiny, findings);
    domain.observed = domain.undamped =
      tagged && !thickness
        ? *tagged
        : domain.grown(domain.outer, -thickness.value_or(std::min(wavelength, room / 2)));
    check_room(domain.observed, thickness ? text(" of ", *thickness) : "");
    if (!tagged || !thickness)
      return domain;
    for (const int side : absorbing_sides(domain))
      if (const double meshed = thickness_at(side, *tagged, domain.outer);
          std::abs(meshed - *thickness) > 0.01 * meshed)
      {
        findings.warnings.push_back(
          text("Geometry/PML thickness = ", *thickness, " is taken, although the PML's group in ",
               mesh.path, " is ", rounded_text(meshed), " thick at ", mesh.side_name(side),
               ". Leave it blank to follow the group."));
        break;
      }
    return domain;
  }

  std::optional<double> common_pml_thickness(const Domain &domain)
  {
    const double first = thickness_at(0, domain.observed, domain.outer);
    for (const int side : absorbing_sides(domain))
      if (std::abs(thickness_at(side, domain.observed, domain.outer) - first) > 1e-9 * first)
        return {};
    return first;
  }

  double cells_across_pml(const CoarseMesh &cells, const double largest_cell)
  {
    // A line through a cell stays in it for about the cell's extent along that line.
    const Domain &domain = cells.domain;
    double fewest = HUGE_VAL;
    for (const int side : absorbing_sides(domain))
    {
      const auto depth_of = [&](const Point &x)
      {
        return domain.is_round ? domain.beyond(domain.undamped, x)
                               : thickness_at(side, domain.undamped, {x, x});
      };
      const double thickness = thickness_at(side, domain.undamped, domain.outer);
      double crossed = 0;
      double measure = 0;
      for (int c = 0; c < cells.n_cells(); ++c)
      {
        Box box;
        Vector depths(cells.corners_per_cell());
        for (int v = 0; v < cells.corners_per_cell(); ++v)
        {
          box.include(cells.vertices[cells.cell(c)[v]]);
          depths[v] = depth_of(cells.vertices[cells.cell(c)[v]]);
        }
        const double within = std::min(depths.max(), thickness) - std::max(depths.min(), 0.);
        if (within <= 0)
          continue;
        const double extent = depths.max() - depths.min();
        const double weight = within * box.measure(domain.dimension) / extent;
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
    if (mesh.domain.is_round)
      return add_rings(mesh, thickness, n_layers);
    const Box box = mesh.domain.outer;
    // Each side also extrudes the ends of the layers before it, which fills edges and corners.
    for (const int side : absorbing_sides(mesh.domain))
    {
      const int axis = side / 2;
      const double plane = (side % 2 == 0 ? box.lower : box.upper)[axis];
      Extrusion layers(mesh, n_layers,
                       [&](Point x, const double depth)
                       {
                         x[axis] = plane + (side % 2 == 0 ? -1 : 1) * thickness * depth;
                         return x;
                       });
      for (int c = mesh.n_cells() - 1; c >= 0; --c)
      {
        std::vector<int> face;
        std::copy_if(
          mesh.cell(c), mesh.cell(c) + mesh.corners_per_cell(), std::back_inserter(face),
          [&](const int vertex)
          { return std::abs(mesh.vertices[vertex][axis] - plane) < 1e-6 * norm(box.extent()); });
        if (2 * count(face) == mesh.corners_per_cell())
          layers.add(face);
      }
    }
    mesh.domain.undamped = box;
    mesh.domain.outer = mesh.domain.grown(box, thickness);
  }
} // namespace cloak
