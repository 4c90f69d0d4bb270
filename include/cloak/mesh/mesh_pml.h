#pragma once

#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  /// Returns the domain of a user's mesh, with the PML inside the mesh. The PML has the given
  /// thickness, or else follows the cells that are marked as PML, or else is a wavelength thick if
  /// there is room. `contents` is appended to error messages.
  Domain place_pml(const SurveyedMesh &mesh, std::optional<double> thickness, double wavelength,
                   const std::string &contents, Findings &findings);

  /// Returns the mean number of cells across the PML, on the side where that is smallest. Cells
  /// count as if they were refined down to the size `largest_cell`.
  double cells_across_pml(const CoarseMesh &cells, double largest_cell);

  /// Returns the thickness of the PML, or nothing if it differs between the sides.
  std::optional<double> common_pml_thickness(const Domain &domain);

  /// Extrudes each absorbing side of a mesh, and makes the new layers its PML.
  void add_pml_layers(CoarseMesh &mesh, double thickness, int n_layers);
} // namespace cloak
