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

    int degree_of(const WettedSurface &fluid)
    {
      return count(fluid.nodes_1d) - 1;
    }

    /// Thin walls lock at low degrees. An outline of many points gives cells so short that they do
    /// not.
    int solid_degree(const WettedSurface &fluid, const double longest_edge)
    {
      double length = 0;
      for (const FaceTrace &face : fluid.faces)
        length += norm(face.positions.back() - face.positions.front());
      return degree_of(fluid) + (4 * length < count(fluid.faces) * longest_edge ? 1 : 2);
    }
  } // namespace

  SolidResponse::SolidResponse(std::shared_ptr<SolidSystem> on_mesh, const double host_wavenumber,
                               const int order)
    : system(std::move(on_mesh)), wavenumber(host_wavenumber), harmonic(order)
  {
    // The product has a pole where the dry solid resonates. So near one that rounding would matter,
    // the solid gets a slightly higher frequency. That moves its resonances less than its mesh
    // does, and adds no loss.
    constexpr double detuning = 1e-6;
    for (int tries = 0; tries < 2 && is_at_dry_resonance(); ++tries)
      wavenumber *= 1 + detuning;
  }

  bool SolidResponse::is_at_dry_resonance() const
  {
    // The host's own entries are about as large as the symmetry's weight.
    constexpr double largest_ratio = 1e6;
    try
    {
      const MultiVector product = eliminated_product(probe_weights<Complex>(system->n_fluid_nodes));
      return product.size() > 0 &&
             product.cwiseAbs().maxCoeff() > largest_ratio * system->largest_weight;
    }
    catch (const RunError &)
    {
      // A singular matrix fails the solve. Any other cause fails the next solve too, and is
      // reported there.
      return true;
    }
  }

  SparseMatrix SolidResponse::matrix() const
  {
    return system->matrix(wavenumber, harmonic);
  }

  Triplets SolidResponse::coupling() const
  {
    return system->coupling(wavenumber, harmonic);
  }

  MultiVector SolidResponse::eliminated_product(const MultiVector &pressures) const
  {
    const Triplets entries = coupling();
    const MultiVector moved = system->solve(wavenumber, harmonic, entries, pressures);
    MultiVector loads(pressures.rows(), pressures.columns());
    for (int i = 0; i < count(entries.rows); ++i)
      loads.row(entries.columns[i]) += entries.values[i].real() * moved.row(entries.rows[i]);
    return loads;
  }

  MultiVector SolidResponse::displacements(const CellLattice &lattice,
                                           const MultiVector &pressures) const
  {
    return system->on_lattice(lattice, system->solve(wavenumber, harmonic, coupling(), pressures));
  }

  ElasticBodies::ElasticBodies(CoarseMesh solid_cells, WettedSurface of_fluid,
                               const double longest_fluid_edge)
    : cells(std::move(solid_cells)), fluid(std::move(of_fluid)), longest_edge(longest_fluid_edge),
      degree(solid_degree(fluid, longest_edge))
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

  std::map<int, double> ElasticBodies::cell_sizes(const SolidState &state,
                                                  const double fluid_edge) const
  {
    const double cells_per_wave = degree < 5 ? 3 : 1.5;
    std::map<int, double> sizes;
    for (const auto &[material, width] : widths)
    {
      // With sizes that only halve, most frequencies of a sweep share one mesh.
      const double needed =
        shortest_solid_wave(state.materials.at(material), width, state.wavenumber) / cells_per_wave;
      sizes[material] =
        1.1 * fluid_edge / std::exp2(std::max(0., std::ceil(std::log2(fluid_edge / needed))));
    }
    return sizes;
  }

  SolidSize ElasticBodies::size(const SolidState &state, const double fluid_edge) const
  {
    SolidMesh mesh(cells);
    const bool is_within_limit =
      mesh.refine(cell_sizes(state, fluid_edge),
                  SolidSize::most_unknowns / (degree * degree) / state.n_components());
    return {!is_within_limit, static_cast<int>(mesh.cells.n_active_cells()),
            degree - degree_of(fluid), state.n_components()};
  }

  std::shared_ptr<const SolidResponse> ElasticBodies::response(const SolidState &state,
                                                               const int harmonic)
  {
    const std::map<int, double> sizes = cell_sizes(state, longest_edge);
    if (!last_system || !last_system->suits(sizes, state))
    {
      last_system.reset();
      last_system = std::make_shared<SolidSystem>(cells, degree, sizes, state, fluid);
    }
    return std::make_shared<SolidResponse>(last_system, state.wavenumber, harmonic);
  }

  CellLattice ElasticBodies::lattice() const
  {
    return SolidMesh(cells).lattice(cells.n_cells() > 300 ? 3 : 8);
  }
} // namespace cloak
