#pragma once

#include <cloak/input/gmsh_file.h>
#include <cloak/input/outline_file.h>
#include <cloak/mesh/coarse_mesh.h>
#include <cloak/mesh/resolution.h>

namespace cloak
{
  /// Meshes the domain around the bodies with Gmsh, at twice the resolution's sizes: the elements
  /// are still to be split. Their entity is their Region. Cloak boundaries run counter-clockwise,
  /// and their holes clockwise.
  ElementMesh mesh_outlines(const std::vector<Polygon> &bodies,
                            const std::vector<Polygon> &cloak_boundaries, const Domain &domain,
                            const Resolution &resolution);
} // namespace cloak
