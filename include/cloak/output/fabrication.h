#pragma once

#include <cloak/mesh/cell_lattice.h>
#include <cloak/output/results.h>
#include <cloak/parallel/numbering.h>

#include <filesystem>

namespace cloak
{
  /// Writes materials.svg and materials.dxf, and for rings an STL file of each material. Material 1
  /// is that of the lower bound.
  void export_materials(const std::filesystem::path &directory, const MaterialsRecord &record,
                        const std::array<double, 2> &sound_speeds, const LengthUnit &unit,
                        const Symmetry &symmetry);

  /// In 3D: writes the surfaces of the cells below and above that τ as material-1.stl and
  /// material-2.stl. Collective on the group. The lattice has the cloak's cells, with two
  /// intervals.
  void export_material_cells(const std::filesystem::path &directory, const CellLattice &cloak,
                             const Vector &tau, double middle, const Numbering &cell_numbers);

  /// Returns a warning if an STL file is written in another unit than slicers assume.
  std::vector<std::string> stl_warnings(const std::string &file, const LengthUnit &unit);

  /// Writes parts.csv, parts.svg, parts.dxf, and parts.stl with that height.
  void export_parts(const std::filesystem::path &directory, const PartsRecord &record,
                    double height, const LengthUnit &unit, const Symmetry &symmetry);
} // namespace cloak
