#pragma once

#include <cloak/report/slice.h>
#include <cloak/uncertainty/validation.h>
#include <cloak/wave/outer_field.h>
#include <cloak/wave/solid_term.h>

namespace cloak
{
  /// Fields in the wave's space, with a column for each of the first waves.
  struct NodalFields
  {
    MultiVector scattered;
    MultiVector bare_scattered;
    IncidentWaves incident;
    const Validation *validation;
    /// If this is false, the bare fields belong to another mesh, and take_pictures() skips them.
    bool bare_is_on_mesh = true;
    /// With axial symmetry, these are the fields in the half-plane y < 0.
    MultiVector opposite = {};
    MultiVector bare_opposite = {};
    /// These continue the fields beyond a tight domain.
    std::optional<OuterField> outer = {};
    std::optional<OuterField> bare_outer = {};
  };

  /// Values at the pixels of a frame. NaN marks the obstacle.
  struct CellPicture
  {
    Frame frame;
    Vector values;
    /// This is 1 in the cloak, 0 in the host, and a different negative number in each other fluid.
    Vector in_cloak;
  };

  /// The fields in one plane, with a column for each wave.
  struct FieldPictures
  {
    Frame frame;
    Vector in_cloak;
    MultiVector scattered;
    MultiVector bare_scattered;
    MultiVector incident;
    /// A validation gives the real part of the scattered field's mean, and its deviation. With
    /// axial symmetry they are known only above the axis, so they have their own frame.
    Frame noise_frame;
    Vector noise_in_cloak;
    Matrix mean;
    Matrix deviation;
  };

  /// What the report draws of the mesh. In 3D there are two planes of each.
  struct Pictures
  {
    /// The sound speed and any designed density around the cloak, relative to the host's.
    std::array<std::vector<CellPicture>, 2> design;
    std::vector<FieldPictures> fields;
    /// These pictures hold each cell's number, which tells the cells apart.
    std::vector<CellPicture> mesh;
    Displacements solids;
  };

  /// Samples the design and the fields at pixels. `properties` has the values for Pictures::design
  /// on this rank's cloak cells. Collective on the group, whose root gets the whole pictures.
  Pictures take_pictures(const Discretization &space, const CellLattice &all_cells,
                         const std::vector<Vector> &properties, const NodalFields &fields,
                         int most_waves, bool with_mesh);
} // namespace cloak
