#pragma once

#include <cloak/fem/discretization.h>

#include <filesystem>

namespace cloak
{
  /// Named fields on a grid, which deal.II writes for ParaView.
  class ParaviewFile
  {
  public:
    explicit ParaviewFile(const Discretization &spaces) : space(spaces) {}

    /// The values are those at the wave's nodes. `beyond` has them at outer_points(), or is empty
    /// if they are not known there.
    void add_wave_field(const std::string &name, Vector at_nodes, Vector beyond = {})
    {
      fields.push_back({name, Kind::wave, std::move(at_nodes), NAN, std::move(beyond)});
    }
    void add_cell_field(const std::string &name, Vector on_cells)
    {
      fields.push_back({name, Kind::cell, std::move(on_cells)});
    }
    /// The noise is zero outside the cloak.
    void add_noise_field(const std::string &name, Vector at_nodes)
    {
      fields.push_back({name, Kind::noise, std::move(at_nodes)});
    }
    void add_design_field(const std::string &name, Vector on_cloak_cells,
                          const double elsewhere = 0)
    {
      fields.push_back({name, Kind::design, std::move(on_cloak_cells), elsewhere});
    }

    /// Replaces the PML of a tight domain by cells that fill the rest of the box, and resolve that
    /// wavelength. The ranks of the group share them out.
    void cover_box(double wavelength);
    const std::vector<Point> &outer_points() const { return outer.points; }

    /// Writes a piece for each rank, and then the .pvtu file that names them. Collective on the
    /// group.
    template <int dim>
    void write(const Grid<dim> &grid, const std::filesystem::path &directory,
               const std::string &stem) const;

  private:
    enum class Kind
    {
      wave,
      cell,
      noise,
      design
    };

    struct Field
    {
      std::string name;
      Kind kind;
      Vector values;
      double elsewhere = 0;
      Vector beyond = {};
    };

    template <int dim>
    class Patches;

    const Discretization &space;
    std::vector<Field> fields;
    bool covers_box = false;
    CellLattice outer;
  };
} // namespace cloak
