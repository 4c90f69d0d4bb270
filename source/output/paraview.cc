#include "lattice_patch.h"

#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/output/files.h>
#include <cloak/output/paraview.h>

namespace cloak
{
  /// DataOut knows neither subcells nor cells outside the mesh, so this makes the patches for its
  /// writers.
  template <int dim>
  class ParaviewFile::Patches : public dealii::DataOutInterface<dim>
  {
  public:
    explicit Patches(const ParaviewFile &of_file) : file(of_file) {}

    /// Adds a cell of a lattice, and returns its table with a row for the region and for each
    /// field.
    dealii::Table<2, float> &add(const CellLattice &lattice, const int c)
    {
      dealii::DataOutBase::Patch<dim> &patch = patches.emplace_back(
        lattice_patch<dim>(lattice, c, count(file.fields) + 1, patches.size()));
      for (int i = 0; i < lattice.points_per_cell(); ++i)
        patch.data(0, i) = static_cast<float>(lattice.regions[c]);
      return patch.data;
    }

    /// Adds a cell of the mesh, for the wave's cell and the cloak's cell that it is or lies in. The
    /// latter is -1 outside the cloak.
    void add_meshed(const CellLattice &lattice, const int c, const int cell, const int cloak_cell)
    {
      const Discretization &spaces = file.space;
      const int n = cloak_cell < 0 ? 1 : spaces.subdivisions();
      const int subcell = cloak_cell < 0 ? -1 : cloak_cell % dealii::Utilities::fixed_power<dim>(n);
      auto &[wave_shapes, noise_shapes] = shapes[subcell];
      if (wave_shapes.rows() == 0)
      {
        wave_shapes = Matrix(lattice.points_per_cell(), spaces.nodes_per_cell());
        noise_shapes = Matrix(lattice.points_per_cell(), 1 << dim);
        for (int i = 0; i < lattice.points_per_cell(); ++i)
        {
          lagrange_values(spaces.nodes_1d(), dim,
                          point_in_subcell(std::max(subcell, 0), n, lattice.reference_point(i)), -1,
                          wave_shapes.row_data(i));
          lagrange_values({0, 1}, dim, lattice.reference_point(i), -1, noise_shapes.row_data(i));
        }
      }
      dealii::Table<2, float> &data = add(lattice, c);
      for (int f = 0; f < count(file.fields); ++f)
      {
        const Field &field = file.fields[f];
        for (int i = 0; i < lattice.points_per_cell(); ++i)
        {
          const auto interpolated = [&](const Matrix &table, const int *rows)
          {
            double sum = 0;
            for (int k = 0; k < table.columns(); ++k)
              sum += table(i, k) * field.values[rows[k]];
            return sum;
          };
          data(f + 1, i) = static_cast<float>(
            field.kind == Kind::wave   ? interpolated(shapes[subcell].first, spaces.rows_of(cell))
            : field.kind == Kind::cell ? field.values[cell]
            : cloak_cell < 0           ? field.elsewhere
            : field.kind == Kind::design
              ? field.values[cloak_cell]
              : interpolated(shapes[subcell].second,
                             spaces.noise().own_basis.cell_rows(cloak_cell)));
        }
      }
    }

    bool empty() const { return patches.empty(); }

  private:
    const std::vector<dealii::DataOutBase::Patch<dim>> &get_patches() const override
    {
      return patches;
    }

    std::vector<std::string> get_dataset_names() const override
    {
      std::vector<std::string> names{"region"};
      for (const Field &field : file.fields)
        names.push_back(field.name);
      return names;
    }

    const ParaviewFile &file;
    std::vector<dealii::DataOutBase::Patch<dim>> patches;
    /// The shape functions of the wave and of the noise at a lattice's points, by subcell.
    std::map<int, std::pair<Matrix, Matrix>> shapes;
  };

  void ParaviewFile::cover_box(const double wavelength)
  {
    const Domain &domain = space.domain();
    const int dimension = domain.dimension;
    const double half_width = domain.pictured().extent()[0] / 2;
    covers_box = true;
    outer = {dimension, dimension == 2 ? 3 : 4, {}, {}};
    // Rays lead from the rim to the box's sides. A wide box gets coarser cells, so that the file
    // stays small.
    const double size =
      std::max((dimension == 2 ? 0.45 : 1.1) * wavelength, half_width / (dimension == 2 ? 100 : 8));
    const int n_across = 2 * static_cast<int>(std::max(2., std::ceil(half_width / size)));
    const int n_along =
      static_cast<int>(std::ceil((std::sqrt(dimension) * half_width - domain.half_width()) / size));
    const int per_side = dimension == 2 ? n_across : n_across * n_across;
    const Range own = space.group().share(2 * dimension * per_side);
    for (int column = own.first; column < own.first + own.size; ++column)
    {
      const int axis = column / per_side / 2;
      const double sign = column / per_side % 2 == 0 ? -1 : 1;
      const std::array place{column % n_across, column % per_side / n_across};
      const auto on_side = [&](const Point &reference)
      {
        Point x = sign * half_width * Point(Point::Unit(axis));
        // Turning one direction with the side keeps every cell right-handed.
        for (int d = 1; d < dimension; ++d)
          x[(axis + d) % dimension] = (d > 1                         ? 1
                                       : dimension == 2 && axis == 1 ? -sign
                                                                     : sign) *
                                      half_width *
                                      (2 * (place[d - 1] + reference[d]) / n_across - 1);
        return x;
      };
      if (domain.has_ground() && on_side({0.5, 0.5})[1] < 0)
        continue;
      for (int layer = 0; layer < n_along; ++layer)
      {
        outer.regions.push_back(Region::host);
        for (int i = 0; i < outer.points_per_cell(); ++i)
        {
          const Point reference = outer.reference_point(i);
          const Point end = on_side(reference);
          const double t = (layer + reference[0]) / n_along;
          outer.points.push_back(domain.centre() +
                                 (t + (1 - t) * domain.half_width() / norm(end)) * end);
        }
      }
    }
  }

  template <int dim>
  void ParaviewFile::write(const Grid<dim> &grid, const std::filesystem::path &directory,
                           const std::string &stem) const
  {
    const PhaseTimer timer(Phase::output);
    const Communicator &group = space.group();
    const bool has_waves = std::any_of(fields.begin(), fields.end(),
                                       [](const Field &field) { return field.kind == Kind::wave; });
    const int n = space.subdivisions();
    const int intervals = !has_waves || space.degree() == 1 ? 1 : space.degree() + 1;
    const CellLattice cells = grid.lattice(intervals, false);
    const CellLattice subcells =
      n > 1 ? grid.lattice((intervals + n - 1) / n, true) : CellLattice();

    Patches<dim> out(*this);
    for (int c = 0, cloak_cell = 0; c < cells.n_cells(); ++c)
    {
      for (; cloak_cell < space.n_cloak_cells() && space.cloak_cells()[cloak_cell] == c;
           ++cloak_cell)
        out.add_meshed(n > 1 ? subcells : cells, n > 1 ? cloak_cell : c, c, cloak_cell);
      if (cells.regions[c] != Region::cloak && !(covers_box && cells.regions[c] == Region::pml))
        out.add_meshed(cells, c, c, -1);
    }
    for (int c = 0; c < outer.n_cells(); ++c)
    {
      dealii::Table<2, float> &data = out.add(outer, c);
      for (int f = 0; f < count(fields); ++f)
        for (int i = 0; i < outer.points_per_cell(); ++i)
          data(f + 1, i) = static_cast<float>(fields[f].beyond.size() > 0
                                                ? fields[f].beyond[c * outer.points_per_cell() + i]
                                                : fields[f].elsewhere);
    }

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    // Later versions mark a file with such cells as of version 2.2, which meshio refuses.
    flags.write_higher_order_cells = intervals > 1 && !DEAL_II_VERSION_GTE(9, 5, 0);
    out.set_flags(flags);

    const auto piece_name = [&](const int rank) { return text(stem, "-", rank, ".vtu"); };
    if (!out.empty())
      write_file(directory / piece_name(group.rank()),
                 [&](std::ostream &file) { out.write_vtu(file); });
    const std::vector<int> cells_by_rank =
      group.exchange_counts(std::vector<int>(group.size(), out.empty() ? 0 : 1));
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
