#pragma once

#include <cloak/input/design_file.h>
#include <cloak/input/settings.h>
#include <cloak/mesh/spatial_index.h>
#include <cloak/wave/discretization.h>

namespace cloak
{
  /// The design that the user gave, for any mesh.
  class InitialDesign
  {
  public:
    /// Reads the file, if there is one.
    InitialDesign(const DesignSettings &design_settings, int space_dimension, double sound_speed,
                  std::uint64_t random_seed);

    Vector on_cells(const Discretization &space) const;

    /// The fraction of the cloak that lies well outside all of the file's points or cells.
    double uncovered_fraction(const Discretization &space) const;

    /// The value of the file's cell that holds the point or, failing that, of the nearest centre.
    double from_file(const Point &point) const;

  private:
    bool holds(int row, const Point &point) const;

    DesignSettings settings;
    int dimension;
    std::uint64_t seed;
    DesignFile file;
    std::optional<SpatialIndex> centres;
    std::optional<SpatialIndex> cells;
  };
} // namespace cloak
