#pragma once

#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  /// Gives each wall of a user's mesh its boundary id: holes, regions that are to be holes, and the
  /// groups of Geometry/Boundaries. Cells that the walls shut off from the sound are cut out too.
  void assign_walls(SurveyedMesh &mesh, const GeometrySettings &settings, Findings &findings);

  /// The cells that remain, with vertices of their own on each side of a plate.
  CoarseMesh cut_along_walls(const SurveyedMesh &mesh);
} // namespace cloak
