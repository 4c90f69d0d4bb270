#include "gmsh_model.h"

#include <cloak/geometry/ground.h>
#include <cloak/mesh/outline_mesher.h>

namespace cloak
{
  namespace
  {
    constexpr const char *remedy_for_parts =
      "Look for edges that nearly touch, and join them or move them apart.";

    Polygon host_boundary(const Domain &domain, const Resolution &resolution)
    {
      return domain.is_tight()
               ? rim_polygon(domain, meshing::size_before_splitting * resolution.host_size)
               : box_polygon(domain.observed);
    }

    /// Returns the index of the smallest boundary around the polygon, or their count if none is.
    int enclosing_boundary(const Polygon &polygon, const std::vector<Polygon> &boundaries)
    {
      int found = count(boundaries);
      double smallest = HUGE_VAL;
      for (int i = 0; i < count(boundaries); ++i)
        if (const double area = std::abs(signed_area(boundaries[i]));
            &boundaries[i] != &polygon && area < smallest && contains(boundaries[i], polygon[0]))
        {
          smallest = area;
          found = i;
        }
      return found;
    }
  } // namespace

  CoarseMesh mesh_outlines(const std::vector<Polygon> &bodies,
                           const std::vector<Polygon> &cloak_boundaries, const Domain &domain,
                           const Resolution &resolution)
  {
    const auto build = [&](meshing::Model &model)
    {
      // Each surface is a loop less those directly inside it. The cloak comes first, so that its
      // mesh does not depend on the host's.
      std::vector<std::vector<int>> loops(cloak_boundaries.size() + 1);
      for (int i = 0; i < count(cloak_boundaries); ++i)
      {
        const int loop = model.add_loop(cloak_boundaries[i]);
        loops[i].insert(loops[i].begin(), loop);
        loops[enclosing_boundary(cloak_boundaries[i], cloak_boundaries)].push_back(loop);
      }
      for (const Polygon &body : bodies)
        loops[enclosing_boundary(body, cloak_boundaries)].push_back(model.add_loop(body));
      for (int i = 0; i < count(cloak_boundaries); ++i)
        model.add_surface(loops[i],
                          signed_area(cloak_boundaries[i]) > 0 ? Region::cloak : Region::host);
      loops.back().insert(loops.back().begin(),
                          domain.is_tight() ? model.add_loop(host_boundary(domain, resolution))
                                            : model.add_pml());
      model.add_surface(loops.back(), Region::host);
      return model.generate(bodies);
    };
    return meshing::with_gmsh(domain, resolution, "the outline",
                              "Try another Cloak thickness or more cells per wavelength.", build);
  }

  CoarseMesh mesh_regions(const std::vector<std::pair<Polygons, Region>> &regions,
                          const Polygons &occupied, const Polygons &bodies, const Domain &domain,
                          const Resolution &resolution, const std::string &subject)
  {
    const auto build = [&](meshing::Model &model)
    {
      // Otherwise the small cells at a part would fill the space up to the next part.
      gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
      // Parts have thousands of short edges, and Gmsh would find nine digits of each one's size.
      gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-4);
      for (const auto &[area, region] : regions)
        model.add_region(area, region);
      Polygons host{host_boundary(domain, resolution)};
      for (const Polygon &polygon : occupied)
        host.emplace_back(polygon.rbegin(), polygon.rend());
      // What stands on the ground cuts into the host's outer loop.
      if (domain.has_ground() && !domain.is_tight())
        model.add_pml();
      if (domain.has_ground())
        host = without({host[0]}, above_ground(occupied, domain));
      for (const Polygons &part : connected_parts(host))
      {
        const bool meets_pml = !domain.has_ground() && !domain.is_tight() &&
                               signed_area(part[0]) > 0.999999 * signed_area(host[0]);
        std::vector<int> loops;
        for (const Polygon &polygon : part)
          loops.push_back(loops.empty() && meets_pml
                            ? model.add_pml()
                            : model.add_loop(model.with_known_corners(polygon)));
        model.add_surface(loops, Region::host);
      }
      return model.generate(bodies);
    };
    return meshing::with_gmsh(domain, resolution, subject, remedy_for_parts, build);
  }

  Polygons triangulate(const Polygons &region)
  {
    if (region.empty())
      return {};
    const Box box = box_of(region);
    const auto build = [&](meshing::Model &model)
    {
      model.add_region(region, Region::cloak);
      return model.triangles();
    };
    const double size = norm(box.extent());
    const ElementMesh mesh = meshing::with_gmsh(Domain::around(box, 0, 2), {1, size, size},
                                                "the parts' faces", remedy_for_parts, build);

    // The model's units have rounded the corners.
    std::vector<Point> corners;
    for (const Polygon &polygon : region)
      corners.insert(corners.end(), polygon.begin(), polygon.end());
    const SpatialIndex index(corners);
    Polygons triangles;
    for (const Element &element : mesh.elements)
    {
      Polygon &triangle = triangles.emplace_back();
      for (const int node : element.nodes)
        triangle.push_back(corners[index.nearest(mesh.nodes[node])]);
      if (signed_area(triangle) < 0)
        std::swap(triangle[0], triangle[1]);
    }
    return triangles;
  }
} // namespace cloak
