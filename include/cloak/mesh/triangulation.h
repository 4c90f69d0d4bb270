#pragma once

#include <cloak/mesh/grid.h>

namespace cloak
{
  /// Gives an empty triangulation the cells of a coarse mesh, with their regions as material ids,
  /// and its boundary ids.
  template <int dim>
  void create_triangulation(const CoarseMesh &mesh, dealii::Triangulation<dim, dim> &cells);
} // namespace cloak
