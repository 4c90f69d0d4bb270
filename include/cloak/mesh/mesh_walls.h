#pragma once

#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  /// Gives each wall of a user's mesh its boundary id: holes, regions that are to be holes, and the
  /// groups of Geometry/Boundaries. Cells that the walls shut off from the sound are cut out too.
  void assign_walls(SurveyedMesh &mesh, const GeometrySettings &settings, Findings &findings);

  /// Returns the mesh without the cells that were cut out. Each side of a plate, which is a wall
  /// without thickness, gets its own vertices.
  CoarseMesh cut_along_walls(const SurveyedMesh &mesh);
} // namespace cloak
