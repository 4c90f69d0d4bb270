#pragma once

#include <cloak/fem/discretization.h>

#include <filesystem>

namespace cloak
{
  /// Named fields on a grid, which deal.II's DataOut writes for ParaView.
  class ParaviewFile
  {
  public:
    explicit ParaviewFile(const Discretization &spaces) : space(spaces) {}

    void add_wave_field(const std::string &name, Vector at_nodes)
    {
      wave_fields.emplace_back(name, std::move(at_nodes));
    }
    void add_cell_field(const std::string &name, Vector on_cells)
    {
      cell_fields.emplace_back(name, std::move(on_cells));
    }
    /// A noise field is zero outside the cloak, and a design field has the value `elsewhere` there.
    void add_noise_field(const std::string &name, Vector at_nodes)
    {
      noise_fields.emplace_back(name, std::move(at_nodes));
    }
    void add_design_field(const std::string &name, const Vector &on_cloak_cells,
                          double elsewhere = 0);

    /// Writes a piece for each rank, and the .pvtu file that names them. Collective on the group.
    template <int dim>
    void write(const Grid<dim> &grid, const std::filesystem::path &directory,
               const std::string &stem) const;

  private:
    const Discretization &space;
    std::vector<std::pair<std::string, Vector>> wave_fields, noise_fields, cell_fields;
  };
} // namespace cloak
