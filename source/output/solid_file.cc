#include "lattice_patch.h"

#include <cloak/base/errors.h>
#include <cloak/output/files.h>
#include <cloak/output/solid_file.h>

namespace cloak
{
  namespace
  {
    dealii::DataOutBase::Patch<2> solid_patch(const Displacements &displacements, const int c)
    {
      const CellLattice &cells = displacements.cells;
      const int n_rows = 4 * displacements.values.columns();
      dealii::DataOutBase::Patch<2> patch = lattice_patch<2>(cells, c, n_rows + 1, c);
      for (int i = 0; i < cells.points_per_cell(); ++i)
      {
        for (int row = 0; row < n_rows; ++row)
        {
          const Complex value =
            displacements.values(2 * (c * cells.points_per_cell() + i) + row % 2, row / 4);
          patch.data(row, i) = static_cast<float>(row % 4 < 2 ? value.real() : value.imag());
        }
        patch.data(n_rows, i) = static_cast<float>(cells.regions[c]);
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
