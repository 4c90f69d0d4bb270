#include <cloak/base/errors.h>
#include <cloak/output/files.h>
#include <cloak/output/solid_file.h>

#include <deal.II/base/data_out_base.h>

namespace cloak
{
  namespace
  {
    dealii::DataOutBase::Patch<2> solid_patch(const Displacements &displacements, const int c)
    {
      const CellLattice &cells = displacements.cells;
      const int n = cells.intervals;
      const int n_rows = 4 * displacements.values.columns();
      dealii::DataOutBase::Patch<2> patch;
      patch.reference_cell = dealii::ReferenceCells::Quadrilateral;
      patch.patch_index = c;
      patch.n_subdivisions = n;
      patch.points_are_available = true;
      patch.data.reinit(n_rows + 3, cells.points_per_cell());
      for (int v = 0; v < 4; ++v)
        for (const int d : {0, 1})
          patch.vertices[v][d] = cells.at(c, v % 2 * n, v / 2 * n, 0)[d];
      for (int i = 0; i < cells.points_per_cell(); ++i)
      {
        for (int row = 0; row < n_rows; ++row)
        {
          const Complex value =
            displacements.values(2 * (c * cells.points_per_cell() + i) + row % 2, row / 4);
          patch.data(row, i) = static_cast<float>(row % 4 < 2 ? value.real() : value.imag());
        }
        patch.data(n_rows, i) = static_cast<float>(cells.regions[c]);
        for (const int d : {0, 1})
          patch.data(n_rows + 1 + d, i) = static_cast<float>(cells.cell(c)[i][d]);
      }
      return patch;
    }
  } // namespace

  void write_solid_file(const std::filesystem::path &path, const Displacements &displacements)
  {
    std::vector<dealii::DataOutBase::Patch<2>> patches(displacements.cells.n_cells());
    for (int c = 0; c < count(patches); ++c)
      patches[c] = solid_patch(displacements, c);

    namespace Parts = dealii::DataComponentInterpretation;
    std::vector<std::string> names;
    std::vector<
      std::tuple<unsigned int, unsigned int, std::string, Parts::DataComponentInterpretation>>
      vectors;
    const int n_waves = displacements.values.columns();
    for (int w = 0; w < n_waves; ++w)
      for (const char *part : {"real", "imaginary"})
      {
        const std::string name = text("displacement_", part, n_waves == 1 ? "" : text("_", w));
        vectors.emplace_back(names.size(), names.size() + 1, name,
                             Parts::component_is_part_of_vector);
        names.insert(names.end(), 2, name);
      }
    names.emplace_back("region");

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    write_file(path, [&](std::ostream &file)
               { dealii::DataOutBase::write_vtu(patches, names, vectors, flags, file); });
  }
} // namespace cloak
