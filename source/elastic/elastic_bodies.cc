#include "solid_system.h"

namespace cloak
{
  namespace
  {
    /// Returns the length of the shortest wave in a solid whose walls have this width.
    double shortest_solid_wave(const Fluid &solid, const double width, const double wavenumber)
    {
      const double shear = solid.shear_speed.value();
      const double in_plate = 2 * shear * std::sqrt(1 - std::pow(shear / solid.sound_speed, 2));
      double bending = std::sqrt(std::sqrt(12) * wavenumber / (in_plate * width));
      // The fluid that moves with the wall adds to its mass.
      bending *= std::pow(1 + 1 / (solid.density * width * bending), 0.25);
      // No wave on a surface is slower than this share of the shear wave.
      constexpr double rayleigh = 0.87;
      return 2 * pi / std::max(bending, wavenumber / (rayleigh * shear));
    }

    MultiVector eliminate(SolidSystem &system, const int n_nodes, const double wavenumber,
                          const int harmonic)
    {
      constexpr int columns_at_once = 64;
      system.factorize(wavenumber, harmonic);
      MultiVector matrix(n_nodes, n_nodes);
      for (const Range &part : Range{0, n_nodes}.pieces(columns_at_once))
      {
        MultiVector units(n_nodes, part.size);
        units.middleRows(part.first, part.size).setIdentity();
        matrix.set_columns(part.first, system.normal_loads(system.solve(units)));
      }
      // The solvers read only one half.
      return wavenumber * wavenumber / 2 * (matrix + matrix.transpose());
    }
  } // namespace

  ElasticBodies::ElasticBodies(CoarseMesh solid_cells, WettedSurface of_fluid,
                               const double longest_fluid_edge)
    : cells(std::move(solid_cells)), fluid(std::move(of_fluid)), longest_edge(longest_fluid_edge)
  {
    const SolidMesh mesh(cells);
    std::map<int, double> outlines;
    for (const auto &cell : mesh.cells.active_cell_iterators())
    {
      widths[material_of(cell)] += 2 * cell->measure();
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face) ? !cells.domain.is_on_ground({0, cell->face(face)->center()[1]})
                                    : material_of(cell->neighbor(face)) != material_of(cell))
          outlines[material_of(cell)] += cell->face(face)->diameter();
    }
    for (auto &[material, width] : widths)
      width /= outlines.at(material);
  }

  ElasticBodies::~ElasticBodies() = default;

  SolidSystem &ElasticBodies::system_for(const SolidState &state)
  {
    constexpr double cells_per_wave = 1.5;
    std::map<int, double> sizes;
    for (const auto &[material, width] : widths)
    {
      // With sizes that only halve, most frequencies of a sweep share one mesh.
      const double needed =
        shortest_solid_wave(state.materials.at(material), width, state.wavenumber) / cells_per_wave;
      sizes[material] =
        1.1 * longest_edge / std::exp2(std::max(0., std::ceil(std::log2(longest_edge / needed))));
    }
    if (!system || !system->suits(sizes, state))
    {
      system.reset();
      system = std::make_unique<SolidSystem>(cells, sizes, state, fluid);
    }
    return *system;
  }

  std::pair<MultiVector, double> ElasticBodies::eliminated(const SolidState &state,
                                                           const int harmonic)
  {
    // The matrix has a pole where the dry solid resonates, although the coupled system has none.
    // So near one that rounding would matter, the solid gets a slightly higher frequency. That
    // moves its resonances less than its mesh does, and adds no loss.
    constexpr double detuning = 1e-6;
    constexpr int most_tries = 3;
    const Symmetry &symmetry = cells.domain.symmetry();
    double largest_entry = 0;
    for (const Point &vertex : cells.vertices)
      largest_entry = std::max(largest_entry, 1e7 * symmetry.weight(vertex));
    SolidSystem &solids = system_for(state);
    for (int tries = 1;; ++tries)
      try
      {
        const double wavenumber = state.wavenumber * (1 + (tries - 1) * detuning);
        MultiVector matrix = eliminate(solids, fluid.n_nodes, wavenumber, harmonic);
        if (tries == most_tries || matrix.cwiseAbs().maxCoeff() < largest_entry)
          return {std::move(matrix), wavenumber};
      }
      catch (const RunError &error)
      {
        if (tries == most_tries)
          throw RunError(text("The elastic solid cannot be solved. ", error.what()));
      }
  }

  MultiVector ElasticBodies::wall_matrix(const SolidState &state, const int harmonic)
  {
    return fluid.n_nodes == 0 ? MultiVector() : eliminated(state, harmonic).first;
  }

  MultiVector ElasticBodies::displacements(const SolidState &state, const int harmonic,
                                           const MultiVector &pressures)
  {
    if (fluid.n_nodes == 0)
      return {2 * count(lattice().points), pressures.columns()};
    // This leaves the factors with which the pressure was found.
    const double wavenumber = eliminated(state, harmonic).second;
    return wavenumber * system->on_lattice(lattice(), system->solve(pressures));
  }

  CellLattice ElasticBodies::lattice() const
  {
    return SolidMesh(cells).lattice(cells.n_cells() > 300 ? 3 : 8);
  }
} // namespace cloak
