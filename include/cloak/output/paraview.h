#pragma once

#include <cloak/fem/discretization.h>

#include <filesystem>

namespace cloak
{
  /// Fields on the cells of a grid, written as Lagrange cells so that they look smooth.
  class ParaviewFile
  {
  public:
    /// The lattice has all of the rank's cells.
    ParaviewFile(const Discretization &space, CellLattice all_cells);

    /// Enough intervals in the lattice for elements of a degree.
    static int intervals_for(const int degree) { return degree == 1 ? 1 : degree + 1; }

    void add_wave_field(const std::string &name, Vector at_nodes);
    void add_cell_field(const std::string &name, Vector on_cells);
    /// These two are zero outside the cloak.
    void add_noise_field(const std::string &name, Vector at_nodes);
    void add_design_field(const std::string &name, const Vector &on_cloak_cells,
                          double elsewhere = 0);

    /// Collective on the group: a piece for each rank, and then the .pvtu file that names them.
    void write(const std::filesystem::path &directory, const std::string &stem) const;

  private:
    enum class Kind
    {
      wave,
      noise,
      cell
    };
    struct Field
    {
      std::string name;
      Kind kind;
      Vector values;
    };

    template <int dim>
    void write_piece(std::ostream &file) const;

    const Discretization &discretization;
    CellLattice lattice;
    std::vector<Field> fields;
  };
} // namespace cloak
