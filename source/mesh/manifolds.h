// The curved shapes of a mesh. Only grid.cc includes this, since its headers are heavy.
#pragma once

#include <cloak/mesh/coarse_mesh.h>

#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

namespace cloak
{
  /// Puts new points on the nearest facet of a surface.
  class SurfaceManifold : public dealii::FlatManifold<3>
  {
  public:
    explicit SurfaceManifold(std::shared_ptr<const SurfaceIndex> facets)
      : surface(std::move(facets))
    {
    }

    std::unique_ptr<dealii::Manifold<3>> clone() const override
    {
      return std::make_unique<SurfaceManifold>(surface);
    }

    dealii::Point<3>
    project_to_manifold(const dealii::ArrayView<const dealii::Point<3>> & /*neighbours*/,
                        const dealii::Point<3> &candidate) const override
    {
      const Point x = surface->nearest({candidate[0], candidate[1], candidate[2]});
      return {x[0], x[1], x[2]};
    }

  private:
    std::shared_ptr<const SurfaceIndex> surface;
  };

  /// Curves the obstacle's wall onto its surface. An edge stays straight if bending it could fold a
  /// thin cell over.
  inline void follow_surface(const TriangleSurface &surface, dealii::Triangulation<3> &cells)
  {
    constexpr dealii::types::manifold_id on_surface = 2;
    const SurfaceManifold manifold(std::make_shared<SurfaceIndex>(surface));
    cells.set_manifold(on_surface, manifold);
    std::vector<double> room(cells.n_raw_lines(), HUGE_VAL);
    for (const auto &cell : cells.active_cell_iterators())
    {
      double largest_face = 0;
      for (const auto &face : cell->face_iterators())
        largest_face =
          std::max(largest_face, dealii::cross_product_3d(face->vertex(3) - face->vertex(0),
                                                          face->vertex(2) - face->vertex(1))
                                     .norm() /
                                   2);
      for (const unsigned int line : cell->line_indices())
        room[cell->line(line)->index()] =
          std::min(room[cell->line(line)->index()], 0.3 * cell->measure() / largest_face);
    }
    const auto bulge = [&](const dealii::Point<3> &middle)
    { return manifold.project_to_manifold({}, middle).distance(middle); };
    for (const auto &face : cells.active_face_iterators())
    {
      if (!face->at_boundary() || face->boundary_id() != obstacle_boundary)
        continue;
      double least_room = HUGE_VAL;
      for (const unsigned int line : face->line_indices())
      {
        const double own_room = room[face->line(line)->index()];
        least_room = std::min(least_room, own_room);
        if (bulge(face->line(line)->center()) < own_room)
          face->line(line)->set_manifold_id(on_surface);
      }
      if (bulge(face->center()) < 1.5 * least_room)
        face->set_manifold_id(on_surface);
    }
  }

  template <int dim>
  void attach_manifolds(const CoarseMesh &mesh, dealii::Triangulation<dim> &cells)
  {
    constexpr dealii::types::manifold_id spherical = 1;
    if (!mesh.is_curved())
      return;
    dealii::Point<dim> centre;
    for (int d = 0; d < dim && mesh.ball_radius == 0; ++d)
      centre[d] = mesh.domain.centre()[d];
    cells.set_manifold(spherical, dealii::SphericalManifold<dim>(centre));
    const bool is_ball = mesh.ball_radius > 0;
    for (const auto &cell : cells.active_cell_iterators())
    {
      const auto region = static_cast<Region>(cell->material_id());
      const bool is_shell = region == Region::cloak
                              ? mesh.has_round_obstacle
                              : mesh.domain.is_tight() &&
                                  (region == Region::pml || (region == Region::host && is_ball));
      if (is_shell)
        cell->set_all_manifold_ids(spherical);
      for (const unsigned int face : cell->face_indices())
        if (is_ball && region == Region::cloak && !cell->at_boundary(face) &&
            cell->neighbor(face)->material_id() != cell->material_id())
          cell->face(face)->set_all_manifold_ids(spherical);
    }
    if constexpr (dim == 3)
      if (!mesh.surface.triangles.empty())
        follow_surface(mesh.surface, cells);
  }
} // namespace cloak
