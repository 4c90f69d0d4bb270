#pragma once

#include <cloak/base/point.h>

#include <vector>

namespace cloak
{
  /// The nodes of one field on one face of a plane mesh, from end to end.
  struct FaceTrace
  {
    std::vector<Point> positions;
    /// These are the nodes' numbers in the field.
    std::vector<int> numbers;
  };

  /// The faces of one mesh that lie where fluid and solid meet.
  struct WettedSurface
  {
    /// These are the places of a face's nodes between 0 and 1.
    std::vector<double> nodes_1d;
    std::vector<FaceTrace> faces;
    int n_nodes = 0;
  };

  /// An integral over the wetted surface of two shape functions times the solid's outward normal.
  struct Coupling
  {
    int solid_node;
    int fluid_node;
    Point integral;
  };

  class Symmetry;

  /// Returns the couplings between two meshes of one surface. They come from halving the same
  /// coarse faces, but need not be equally fine. The solid lies to the left of each of its faces.
  std::vector<Coupling> couple(const WettedSurface &solid, const WettedSurface &fluid,
                               const Symmetry &symmetry);
} // namespace cloak
