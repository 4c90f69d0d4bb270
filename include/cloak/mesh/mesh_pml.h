#pragma once

#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  /// The PML within a user's mesh: of the given thickness, or else where its cells are marked so,
  /// or else a wavelength thick if there is room. `contents` ends messages.
  Domain place_pml(const SurveyedMesh &mesh, std::optional<double> thickness, double wavelength,
                   const std::string &contents, Findings &findings);

  /// The fewest cells that lie across the PML on any side, on average over that side.
  double cells_across_pml(const CoarseMesh &cells, double largest_cell);

  /// Nothing where the sides differ.
  std::optional<double> common_pml_thickness(const Domain &domain);

  /// Extrudes each side of a mesh that absorbs, and makes these layers its PML.
  void add_pml_layers(CoarseMesh &mesh, double thickness, int n_layers);
} // namespace cloak
