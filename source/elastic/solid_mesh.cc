#include "solid_mesh.h"

#include <cloak/mesh/triangulation.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

namespace cloak
{
  SolidMesh::SolidMesh(const CoarseMesh &coarse)
  {
    create_triangulation(coarse, cells);
    if (!coarse.has_round_obstacle)
      return;

    constexpr dealii::types::manifold_id round = 1;
    bool is_hollow = false;
    for (const auto &face : cells.active_face_iterators())
      if (face->at_boundary() &&
          !coarse.is_on_ground({-1, -1, static_cast<int>(face->vertex_index(0)),
                                static_cast<int>(face->vertex_index(1))}))
      {
        face->set_manifold_id(round);
        is_hollow = is_hollow || face->boundary_id() != solid_boundary;
      }
    if (is_hollow)
      cells.set_all_manifold_ids(round);
    cells.set_manifold(round, dealii::SphericalManifold<2>());
  }

  bool SolidMesh::refine(const std::map<int, double> &sizes, const int most_cells)
  {
    // Lines 2 and 3 of a cell run along its x, and lines 0 and 1 along its y.
    const auto is_cut = [](const Cell &cell, const unsigned int first_line) {
      return cell->line(first_line)->user_flag_set() || cell->line(first_line + 1)->user_flag_set();
    };
    while (static_cast<int>(cells.n_active_cells()) <= most_cells)
    {
      cells.clear_user_flags();
      bool is_too_coarse = false;
      for (const auto &cell : cells.active_cell_iterators())
        for (const unsigned int line : cell->line_indices())
          if (cell->line(line)->diameter() > sizes.at(material_of(cell)))
          {
            cell->line(line)->set_user_flag();
            is_too_coarse = true;
          }
      if (!is_too_coarse)
        return true;
      // A cut goes on from cell to cell, until it closes or leaves the solid.
      for (bool has_spread = true; std::exchange(has_spread, false);)
        for (const auto &cell : cells.active_cell_iterators())
          for (const unsigned int line : cell->line_indices())
            if (is_cut(cell, line / 2 * 2) && !cell->line(line)->user_flag_set())
            {
              cell->line(line)->set_user_flag();
              has_spread = true;
            }
      for (const auto &cell : cells.active_cell_iterators())
        if (const int cuts = (is_cut(cell, 2) ? 1 : 0) + (is_cut(cell, 0) ? 2 : 0); cuts > 0)
          cell->set_refine_flag(dealii::RefinementCase<2>(static_cast<std::uint8_t>(cuts)));
      cells.execute_coarsening_and_refinement();
    }
    return false;
  }

  SolidMesh::Cell SolidMesh::descend(const int coarse_cell, dealii::Point<2> &reference) const
  {
    Cell cell(&cells, 0, coarse_cell);
    while (cell->has_children())
    {
      unsigned int child = 0;
      for (unsigned int d = 0, stride = 1; d < 2; ++d)
        if ((static_cast<std::uint8_t>(cell->refinement_case()) >> d & 1U) != 0)
        {
          const unsigned int half = reference[d] > 0.5 ? 1 : 0;
          reference[d] = 2 * reference[d] - half;
          child += stride * half;
          stride *= 2;
        }
      cell = cell->child(child);
    }
    return cell;
  }

  CellLattice SolidMesh::lattice(const int intervals) const
  {
    CellLattice result{2, intervals, {}, {}};
    std::vector<dealii::Point<2>> reference(result.points_per_cell());
    for (int i = 0; i < result.points_per_cell(); ++i)
      reference[i] = {result.reference_point(i)[0], result.reference_point(i)[1]};
    const dealii::MappingQ<2> mapping(4);
    const dealii::FE_Nothing<2> nothing;
    dealii::FEValues<2> values(mapping, nothing, dealii::Quadrature<2>(reference),
                               dealii::update_quadrature_points);
    for (const Cell &cell : cells.cell_iterators_on_level(0))
    {
      values.reinit(cell);
      for (const dealii::Point<2> &point : values.get_quadrature_points())
        result.points.emplace_back(point[0], point[1]);
      result.regions.push_back(static_cast<Region>(cell->material_id()));
    }
    return result;
  }
} // namespace cloak
