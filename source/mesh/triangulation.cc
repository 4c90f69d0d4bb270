#include <cloak/base/errors.h>
#include <cloak/mesh/triangulation.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

namespace cloak
{
  template <int dim>
  void create_triangulation(const CoarseMesh &mesh, dealii::Triangulation<dim, dim> &cells)
  {
    std::vector<dealii::Point<dim>> vertices(mesh.vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (int d = 0; d < dim; ++d)
        vertices[v][d] = mesh.vertices[v][d];
    std::vector<dealii::CellData<dim>> roots(mesh.n_cells());
    for (int c = 0; c < mesh.n_cells(); ++c)
    {
      roots[c].vertices.assign(mesh.cell(c), mesh.cell(c) + mesh.corners_per_cell());
      roots[c].material_id = static_cast<dealii::types::material_id>(mesh.regions[c]);
    }
    try
    {
      dealii::GridTools::consistently_order_cells(roots);
    }
    catch (const dealii::ExceptionBase &)
    {
      throw InputError("Geometry/Mesh file: the hexahedra cannot be oriented consistently. Refine "
                       "the mesh once in Gmsh, or use tetrahedra.");
    }
    cells.create_triangulation(vertices, roots, dealii::SubCellData());
    for (const auto &face : cells.active_face_iterators())
    {
      std::array<int, 4> key{-1, -1, -1, -1};
      for (const unsigned int v : face->vertex_indices())
        key[v] = static_cast<int>(face->vertex_index(v));
      std::sort(key.begin(), key.end());
      if (const auto found = mesh.boundary_ids.find(key); found != mesh.boundary_ids.end())
        face->set_boundary_id(found->second);
    }
  }

  template void create_triangulation<2>(const CoarseMesh &, dealii::Triangulation<2> &);
  template void create_triangulation<3>(const CoarseMesh &, dealii::Triangulation<3> &);
} // namespace cloak
