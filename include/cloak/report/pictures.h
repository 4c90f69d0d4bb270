#pragma once

#include <cloak/report/slice.h>
#include <cloak/uncertainty/validation.h>

namespace cloak
{
  /// Fields in the wave's space, with a column for each of the first waves.
  struct NodalFields
  {
    MultiVector scattered;
    MultiVector bare_scattered;
    IncidentWaves incident;
    const Validation *validation;
    /// Otherwise the bare fields are those of another mesh, and are not pictured.
    bool bare_is_on_mesh = true;
    /// With axial symmetry, the same in the half-plane y < 0.
    MultiVector opposite = {};
    MultiVector bare_opposite = {};
  };

  /// Values at the pixels of a frame. NaN marks the obstacle.
  struct CellPicture
  {
    Frame frame;
    Vector values;
    /// 1 in the cloak, 0 in the host, and a negative number of its own in each other fluid.
    Vector in_cloak;
  };

  /// The real parts of the fields in one plane, with a column for each wave.
  struct FieldPictures
  {
    Frame frame;
    Vector in_cloak;
    Matrix scattered;
    Matrix bare_scattered;
    Matrix incident;
    /// With validation. With axial symmetry they are known only above the axis, and have their own
    /// frame.
    Frame noise_frame;
    Vector noise_in_cloak;
    Matrix mean;
    Matrix deviation;
  };

  /// What the report draws of the mesh. In 3D there are two planes of each.
  struct Pictures
  {
    /// Around the cloak and over the host's: the sound speed, and the density if that is designed.
    std::array<std::vector<CellPicture>, 2> design;
    std::vector<FieldPictures> fields;
    /// A number that tells the cells apart.
    std::vector<CellPicture> mesh;
  };

  /// Collective on the group. The properties are those of `design`, on the cloak's cells.
  Pictures take_pictures(const Discretization &space, const CellLattice &all_cells,
                         const std::vector<Vector> &properties, const NodalFields &fields,
                         bool with_mesh);
} // namespace cloak
