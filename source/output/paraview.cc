#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/output/files.h>
#include <cloak/output/paraview.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/numerics/data_out.h>

#include <deque>

namespace cloak
{
  void ParaviewFile::add_design_field(const std::string &name, const Vector &on_cloak_cells,
                                      const double elsewhere)
  {
    AssertDimension(count(on_cloak_cells), space.n_cloak_cells());
    Vector values(elsewhere, space.n_cells());
    for (int c = 0; c < count(on_cloak_cells); ++c)
      values[space.cloak_cells()[c]] = on_cloak_cells[c];
    add_cell_field(name, std::move(values));
  }

  template <int dim>
  void ParaviewFile::write(const Grid<dim> &grid, const std::filesystem::path &directory,
                           const std::string &stem) const
  {
    const PhaseTimer timer(Phase::output);
    const Communicator &group = space.group();
    const auto &triangulation = grid.triangulation();
    // Discontinuous elements have their nodes in our order, and let the noise end with the cloak.
    dealii::DoFHandler<dim> wave_dofs(triangulation);
    dealii::DoFHandler<dim> noise_dofs(triangulation);
    wave_dofs.distribute_dofs(dealii::FE_DGQ<dim>(space.degree()));
    noise_dofs.distribute_dofs(dealii::FE_DGQ<dim>(1));
    const auto cell = [&](const int c, const dealii::DoFHandler<dim> &dofs)
    {
      return typename dealii::DoFHandler<dim>::active_cell_iterator(
        &triangulation, grid.cells()[c].level, grid.cells()[c].index, &dofs);
    };

    dealii::DataOut<dim> out;
    out.attach_triangulation(triangulation);
    std::deque<dealii::Vector<float>> by_cell;
    const auto add_cell_values = [&](const std::string &name, const auto &value_of)
    {
      dealii::Vector<float> &values = by_cell.emplace_back(triangulation.n_active_cells());
      for (int c = 0; c < space.n_cells(); ++c)
        values[cell(c, wave_dofs)->active_cell_index()] = static_cast<float>(value_of(c));
      out.add_data_vector(values, name, dealii::DataOut<dim>::type_cell_data);
    };
    add_cell_values("region",
                    [&](const int c) { return static_cast<int>(grid.cells()[c].region); });
    for (const auto &field : cell_fields)
      add_cell_values(field.first, [&](const int c) { return field.second[c]; });

    std::deque<dealii::LinearAlgebra::distributed::Vector<double>> by_node;
    for (const bool is_wave : {true, false})
      for (const auto &[name, nodal] : is_wave ? wave_fields : noise_fields)
      {
        const dealii::DoFHandler<dim> &dofs = is_wave ? wave_dofs : noise_dofs;
        auto &values = by_node.emplace_back(dofs.locally_owned_dofs(), group.handle());
        std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
        for (int c = 0; c < (is_wave ? space.n_cells() : space.n_cloak_cells()); ++c)
        {
          cell(is_wave ? c : space.cloak_cells()[c], dofs)->get_dof_indices(indices);
          const int *rows = is_wave ? space.rows_of(c) : space.noise().basis.cell_rows(c);
          for (int i = 0; i < count(indices); ++i)
            values[indices[i]] = nodal[rows[i]];
        }
        out.add_data_vector(dofs, values, name);
      }

    const int intervals = wave_fields.empty() || space.degree() == 1 ? 1 : space.degree() + 1;
    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    // Later versions mark a file with such cells as of version 2.2, which meshio refuses.
    flags.write_higher_order_cells = intervals > 1 && !DEAL_II_VERSION_GTE(9, 5, 0);
    out.set_flags(flags);
    out.build_patches(*grid.make_mapping(space.degree()), intervals,
                      dealii::DataOut<dim>::curved_inner_cells);

    const auto piece_name = [&](const int rank) { return text(stem, "-", rank, ".vtu"); };
    if (space.n_cells() > 0)
      write_file(directory / piece_name(group.rank()),
                 [&](std::ostream &file) { out.write_vtu(file); });
    const std::vector<int> cells_by_rank =
      group.exchange_counts(std::vector<int>(group.size(), space.n_cells()));
    if (!group.is_root())
      return;
    std::vector<std::string> pieces;
    for (int rank = 0; rank < group.size(); ++rank)
      if (cells_by_rank[rank] > 0)
        pieces.push_back(piece_name(rank));
    write_file(directory / (stem + ".pvtu"),
               [&](std::ostream &file) { out.write_pvtu_record(file, pieces); });
    // An earlier run on more ranks may have left further pieces.
    for (int rank = group.size(); std::remove((directory / piece_name(rank)).c_str()) == 0;)
      ++rank;
  }

  template void ParaviewFile::write(const Grid<2> &, const std::filesystem::path &,
                                    const std::string &) const;
  template void ParaviewFile::write(const Grid<3> &, const std::filesystem::path &,
                                    const std::string &) const;
} // namespace cloak
