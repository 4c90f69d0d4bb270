#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/output/files.h>
#include <cloak/output/paraview.h>

#include <deal.II/base/data_out_base.h>

namespace cloak
{
  namespace
  {
    dealii::DataOutBase::VtkFlags vtk_flags(const int intervals)
    {
      dealii::DataOutBase::VtkFlags flags;
      flags.print_date_and_time = false;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      // Later versions mark a file with such cells as of version 2.2, which meshio refuses.
      flags.write_higher_order_cells = intervals > 1 && !DEAL_II_VERSION_GTE(9, 5, 0);
      return flags;
    }

    Matrix lattice_table(const CellLattice &lattice, const std::vector<double> &nodes)
    {
      Matrix table(lattice.points_per_cell(),
                   static_cast<int>(std::pow(count(nodes), lattice.dimension)));
      for (int i = 0; i < table.rows(); ++i)
        lagrange_values(nodes, lattice.dimension, lattice.reference_point(i), -1, table.row(i));
      return table;
    }
  } // namespace

  ParaviewFile::ParaviewFile(const Discretization &space, CellLattice all_cells)
    : discretization(space), lattice(std::move(all_cells))
  {
    Vector regions(lattice.regions.size());
    for (int c = 0; c < lattice.n_cells(); ++c)
      regions[c] = static_cast<int>(lattice.regions[c]);
    add_cell_field("region", std::move(regions));
  }

  void ParaviewFile::add_wave_field(const std::string &name, Vector at_nodes)
  {
    fields.push_back({name, Kind::wave, std::move(at_nodes)});
  }
  void ParaviewFile::add_noise_field(const std::string &name, Vector at_nodes)
  {
    fields.push_back({name, Kind::noise, std::move(at_nodes)});
  }
  void ParaviewFile::add_cell_field(const std::string &name, Vector on_cells)
  {
    fields.push_back({name, Kind::cell, std::move(on_cells)});
  }

  void ParaviewFile::add_design_field(const std::string &name, const Vector &on_cloak_cells,
                                      const double elsewhere)
  {
    Vector values(elsewhere, lattice.n_cells());
    for (int c = 0; c < count(on_cloak_cells); ++c)
      values[discretization.cloak_cells[c]] = on_cloak_cells[c];
    add_cell_field(name, std::move(values));
  }

  template <int dim>
  void ParaviewFile::write_piece(std::ostream &file) const
  {
    const Matrix wave_table = lattice_table(lattice, discretization.nodes_1d);
    const Matrix noise_table = lattice_table(lattice, {0, 1});
    const int n_points = lattice.points_per_cell();
    const int n_fields = count(fields);
    std::vector<dealii::DataOutBase::Patch<dim, dim>> patches(lattice.n_cells());
    for (int c = 0, cloak_cell = 0; c < lattice.n_cells(); ++c)
    {
      auto &patch = patches[c];
      patch.patch_index = c;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
      patch.n_subdivisions = lattice.intervals;
      patch.points_are_available = true;
      patch.data.reinit(n_fields + dim, n_points);
      const bool in_cloak = lattice.regions[c] == Region::cloak;
      for (int i = 0; i < n_points; ++i)
      {
        for (int d = 0; d < dim; ++d)
          patch.data(n_fields + d, i) = static_cast<float>(lattice.cell(c)[i][d]);
        for (int f = 0; f < n_fields; ++f)
        {
          const Field &field = fields[f];
          double value = field.kind == Kind::cell ? field.values[c] : 0;
          if (field.kind == Kind::wave)
            combine_rows(wave_table.row(i), discretization.rows_of(c), wave_table.columns(),
                         &field.values[0], 1, &value, false);
          else if (field.kind == Kind::noise && in_cloak)
            combine_rows(noise_table.row(i), discretization.noise.basis.cell_rows(cloak_cell),
                         noise_table.columns(), &field.values[0], 1, &value, false);
          patch.data(f, i) = static_cast<float>(value);
        }
      }
      cloak_cell += in_cloak ? 1 : 0;
    }
    std::vector<std::string> names;
    for (const Field &field : fields)
      names.push_back(field.name);
    dealii::DataOutBase::write_vtu(patches, names, {}, vtk_flags(lattice.intervals), file);
  }

  void ParaviewFile::write(const std::filesystem::path &directory, const std::string &stem) const
  {
    const PhaseTimer timer(Phase::output);
    const Communicator &group = discretization.group();
    const auto piece_name = [&](const int rank) { return text(stem, "-", rank, ".vtu"); };
    if (lattice.n_cells() > 0)
      write_file(directory / piece_name(group.rank()), [&](std::ostream &file)
                 { lattice.dimension == 2 ? write_piece<2>(file) : write_piece<3>(file); });
    const std::vector<int> cells_by_rank =
      group.exchange_counts(std::vector<int>(group.size(), lattice.n_cells()));
    if (!group.is_root())
      return;
    std::vector<std::string> pieces;
    for (int rank = 0; rank < group.size(); ++rank)
      if (cells_by_rank[rank] > 0)
        pieces.push_back(piece_name(rank));
    std::vector<std::string> names;
    for (const Field &field : fields)
      names.push_back(field.name);
    write_file(directory / (stem + ".pvtu"),
               [&](std::ostream &file) {
                 dealii::DataOutBase::write_pvtu_record(file, pieces, names, {},
                                                        vtk_flags(lattice.intervals));
               });
    // Pieces of an earlier run on more ranks.
    for (int rank = group.size(); std::remove((directory / piece_name(rank)).c_str()) == 0;)
      ++rank;
  }
} // namespace cloak
