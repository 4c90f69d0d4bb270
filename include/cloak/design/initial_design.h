#pragma once

#include <cloak/design/design_file.h>
#include <cloak/design/design_settings.h>
#include <cloak/fem/discretization.h>
#include <cloak/geometry/spatial_index.h>
#include <cloak/material/material_law.h>

namespace cloak
{
  /// The design that the user gave, for any mesh.
  class InitialDesign
  {
  public:
    /// Reads the file, if there is one.
    InitialDesign(const DesignSettings &design_settings, int space_dimension, double sound_speed,
                  std::uint64_t random_seed);

    /// Returns τ on this rank's cloak cells, with the random deviation added.
    Vector on_cells(const Discretization &space) const;

    /// These return the random deviation alone, and the design without it.
    Vector deviation_on(const Discretization &space) const;
    double at(const Point &point) const;

    /// Refuses a file that does not cover the cloak, and returns warnings of a lesser misfit. Only
    /// this function is collective, on the group.
    std::vector<std::string> check_file(const Discretization &space) const;

    /// Warns of a file whose other columns describe another material.
    std::vector<std::string> check_material(const MaterialLaw &law,
                                            const MediumSettings &host) const;

    /// Returns τ of the file's cell that holds the point or, failing that, of the nearest centre.
    double from_file(const Point &point) const;

  private:
    bool holds(int row, const Point &point) const;
    double uncovered_fraction(const Discretization &space) const;
    double unused_fraction(const Discretization &space) const;
    double resampling_error(const Discretization &space) const;

    DesignSettings settings;
    int dimension;
    std::uint64_t seed;
    DesignFile file;
    std::optional<SpatialIndex> centres;
    std::optional<SpatialIndex> cells;
  };
} // namespace cloak
