// The fluid's faces at elastic solids. This is private to discretization.cc, like spaces.h.
#pragma once

#include <cloak/elastic/wetted_surface.h>
#include <cloak/mesh/grid.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>

namespace cloak
{
  struct WettedFaces
  {
    /// The faces number their nodes by the place in `dofs`.
    WettedSurface surface;
    /// The global numbers of the faces' nodes, in ascending order.
    std::vector<dealii::types::global_dof_index> dofs;
  };

  /// Collective on the group, whose root gets the faces of all ranks.
  inline WettedFaces gather_wetted_faces(const Grid<2> &grid, const dealii::DoFHandler<2> &dofs,
                                         const dealii::Mapping<2> &mapping)
  {
    const dealii::FiniteElement<2> &element = dofs.get_fe();
    dealii::FEValues<2> values(mapping, element,
                               dealii::Quadrature<2>(element.get_unit_support_points()),
                               dealii::update_quadrature_points);
    const std::vector<unsigned int> along_face =
      dealii::FETools::lexicographic_to_hierarchic_numbering<1>(element.degree);
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    // Each node is a row with its number and its two coordinates.
    std::vector<double> own;
    for (const OwnedCell &owned : grid.cells())
    {
      const dealii::DoFHandler<2>::active_cell_iterator cell(&grid.triangulation(), owned.level,
                                                             owned.index, &dofs);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face) && cell->face(face)->boundary_id() == solid_boundary)
        {
          values.reinit(cell);
          cell->get_dof_indices(indices);
          for (const unsigned int i : along_face)
          {
            const unsigned int node = element.face_to_cell_index(i, face);
            own.insert(own.end(),
                       {static_cast<double>(indices[node]), values.quadrature_point(node)[0],
                        values.quadrature_point(node)[1]});
          }
        }
    }
    const Matrix all = grid.group().gather_rows(
      Matrix(Eigen::Map<const RowMajor<double>>(own.data(), count(own) / 3, 3)));

    std::vector<dealii::types::global_dof_index> numbers(all.col(0).begin(), all.col(0).end());
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    const int n = count(along_face);
    WettedSurface surface{{}, std::vector<FaceTrace>(all.rows() / n), count(numbers)};
    for (int row = 0; row < all.rows(); ++row)
    {
      FaceTrace &face = surface.faces[row / n];
      face.positions.emplace_back(all(row, 1), all(row, 2));
      face.numbers.push_back(static_cast<int>(
        std::lower_bound(numbers.begin(), numbers.end(), all(row, 0)) - numbers.begin()));
    }
    return {std::move(surface), std::move(numbers)};
  }
} // namespace cloak
