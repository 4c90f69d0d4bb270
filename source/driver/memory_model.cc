#include <cloak/base/numbers.h>
#include <cloak/driver/cost_model.h>
#include <cloak/driver/memory_model.h>
#include <cloak/material/material_law.h>
#include <cloak/solvers/iterative_solver.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    constexpr double program_bytes = 0.16 * gigabyte;
    /// The ordering holds half of the pattern as gathered pairs, and all of it as a graph and in
    /// METIS's workspace.
    constexpr double ordering_bytes_per_entry = 32;

    /// Ghosts and an uneven partition cost a distributed rank more than its share.
    double share_of_rank(const int ranks_per_group)
    {
      return ranks_per_group == 1 ? 1 : 1.2 / ranks_per_group;
    }
  } // namespace

  double count_nodes(const CellCounts &cells, const int degree, const int dimension)
  {
    return cells.all * std::pow(degree, dimension);
  }

  double MemoryModel::harmonics_held(const int ranks_per_group) const
  {
    const Ranks::Ways ways(n_ranks / ranks_per_group, count(harmonics),
                           static_cast<int>(harmonics.min()));
    return std::ceil(harmonics.max() / ways.harmonics);
  }

  double MemoryModel::factor_bytes(const double unknowns, const int degree, const bool is_tight,
                                   const int ranks_per_group) const
  {
    const double share = share_of_rank(ranks_per_group);
    const double entries = share * unknowns * std::pow(degree + 2, dimension);
    const double factor = share * factor_entries(unknowns, dimension);
    const bool has_own_fronts = solver.has_own_fronts();
    // The built-in solver keeps no triplets, and outside the PML its factors are real.
    const double bytes = (is_tight || dimension == 3) && has_own_fronts
                           ? 16 * entries + 16 * factor
                           : 28 * entries + 26 * factor;
    // The last fronts are large in 3D. MUMPS holds the interface's entries, its last fronts and, on
    // the first rank, its graph. Given the whole matrix in 3D, that rank gathers the whole graph
    // for METIS.
    if (has_own_fronts && (ranks_per_group > 1 || dimension == 3))
      return bytes + (40 + 10 * std::clamp(ranks_per_group, 2, 12)) *
                       std::pow(separator_size(unknowns, dimension), 2);
    if (dimension == 3 && ranks_per_group > 1)
      return std::max(bytes, 28 * entries + ordering_bytes_per_entry * entries / share);
    return bytes;
  }

  void MemoryModel::size_iteration(const CellCounts &cells, const int degree,
                                   const int ranks_per_group, Sizes &size) const
  {
    const double unknowns = count_nodes(cells, degree, dimension);
    // Only other fluids, and the energy in a box, have entries. The rest has a few coefficients at
    // each point.
    size.mesh -= (cells.is_tight ? 12 : 4) * size.entries;
    size.matrix =
      (parameters.geometry.fluids.empty() ? 0 : size.matrix / 2) +
      (dimension == 2 ? 80 : 120) * size.share * cells.all * std::pow(degree + 1, dimension);
    const double pml_share = std::min(0.6, (dimension == 2   ? 30
                                            : cells.is_tight ? 4.5
                                                             : 12) *
                                             std::pow(cells.all, -1. / dimension));
    const bool has_many_columns =
      parameters.uses_noise() || parameters.run.optimizes || parameters.sweep.requested();
    const int columns =
      has_many_columns ? krylov_columns : std::min(krylov_columns, count(parameters.waves.sources));
    size.factorization =
      factor_bytes(count_nodes(cells, coarse_degree, dimension), coarse_degree, cells.is_tight,
                   ranks_per_group) +
      // The PML is thin, so its factors grow as those of a surface do.
      (coarse_degree < degree ? size.share * pml_share * unknowns *
                                  (dimension == 2 ? 1500 : 150 * degree * std::log2(unknowns))
                              : 0) +
      32 * size.points + 16 * size.share * unknowns * columns * (krylov_restart / 2. + 10);
  }

  MemoryModel::Sizes MemoryModel::sizes(const CellCounts &cells, const int degree,
                                        const int ranks_per_group) const
  {
    const double share = share_of_rank(ranks_per_group);
    const double unknowns = count_nodes(cells, degree, dimension);
    const double entries = share * unknowns * std::pow(degree + 2, dimension);
    const double factorization = factor_bytes(unknowns, degree, cells.is_tight, ranks_per_group);
    Sizes size{
      share, entries, share * cells.all * (dimension == 2 ? 400 : 1500) + 12 * entries,
      (parameters.geometry.fluids.empty() ? 16 : 32) * (harmonics.max() > 1 ? 2 : 1) * entries,
      factorization, share * 90 * unknowns, share * 16 * cells.cloak * std::pow(degree, dimension),
      share * 8 * cells.cloak * std::pow(cells.subdivisions, dimension) *
        (dimension == 2 ? 1.1 : 1.3),
      // Solid parts have more points, and a gradient at each.
      share * cells.cloak *
        (parameters.design.has_solid_parts
           ? 3 * std::pow(degree + 2, dimension)
           : (parameters.design.material.law->has_constant_density() ? 1 : 1 + dimension) *
               std::pow(
                 cells.subdivisions *
                   points_along_subcell(degree, cells.subdivisions,
                                        !parameters.design.material.law->has_constant_density()),
                 dimension)),
      unknowns > 1e9};
    // One rank holds the elastic solids whole. It keeps their matrices, of which higher harmonics
    // add two, and their own factors. They also enlarge the factors of the wave.
    const double solid_entries = solids.entries(degree);
    size.solid = (solids.components == 3 ? 110 : 80) * solid_entries;
    size.factorization += 50 * solid_entries;
    if (solver.method == SolverMethod::block_direct)
    {
      // Amesos gathers the matrix and the columns on one rank.
      size.factorization = 4 * size.factorization + 100 * entries / share;
      size.column += 50 * unknowns;
    }
    else if (solver.method == SolverMethod::block_iterative)
      size_iteration(cells, degree, ranks_per_group, size);
    return size;
  }

  MemoryModel::TaskSizes MemoryModel::task(const CellCounts &cells, const int degree,
                                           const int ranks_per_group) const
  {
    const Sizes size = sizes(cells, degree, ranks_per_group);
    const ObjectiveSettings &objective = parameters.objective;
    const int all_frequencies = count(parameters.waves.frequencies);
    const int frequencies = all_frequencies / std::gcd(n_ranks / ranks_per_group, all_frequencies);
    // Each random condition has two varied waves. Those in another host have matrices of their own,
    // and take turns at one more factorization.
    const auto &conditions = parameters.waves.conditions.kinds;
    const double turns = static_cast<double>(std::count_if(
      conditions.begin(), conditions.end(), std::mem_fn(&RandomCondition::keeps_host)));
    const double hosts = 1 + 2 * (count(conditions) - turns);
    const double waves = (hosts + 2 * turns) * frequencies * count(parameters.waves.sources);

    // A wave that is turned off the axis has a few more harmonics.
    const double n_harmonics =
      harmonics_held(ranks_per_group) + (parameters.geometry.is_axial() ? 3 * turns : 0);
    // Derivatives and samples come back to each harmonic, so then all keep their factors.
    const bool takes_turns = n_harmonics > 1 && !parameters.uses_noise() &&
                             !parameters.run.optimizes &&
                             parameters.run.task != Task::check_derivatives;
    const double factors = (takes_turns ? 2 : n_harmonics) * size.factorization;
    const double further_harmonics =
      (n_harmonics - 1) * harmonics.sum() / (all_frequencies * harmonics.max());

    double bytes =
      program_bytes + size.mesh + size.solid + hosts * frequencies * size.matrix + factors +
      (conditions.empty() ? 0 : size.factorization + size.matrix) +
      size.points * (150 + 90 * waves) +
      size.column * std::min(count(parameters.waves.weights), 64) +
      further_harmonics * (size.points * (70 * frequencies + 90 * waves) + size.column * waves);
    if (parameters.uses_noise())
    {
      const double factorizations = std::fmod(parameters.noise.prior.alpha, 2) == 0 ? 1 : 16;
      bytes += factorizations * 14 * size.share *
               factor_entries(cells.cloak * std::pow(cells.subdivisions, dimension), dimension);
    }
    if (objective.uses_eigenvalues() || parameters.validation.samples > 0)
    {
      const double width = objective.eigenvalues + objective.oversampling;
      bytes += width * ((1 + 2 * n_harmonics) * size.cloak_column +
                        (4 * waves + 2) * size.noise_column + 64 * width);
    }
    bytes += 2 * objective.samples_drawn() * size.noise_column;
    bytes +=
      parameters.validation.samples * 8. *
      (3 * (objective.eigenvalues + objective.oversampling) + 2 * count(parameters.waves.weights));
    // A receiver's row has the nodes next to what scatters, and a target keeps it twice.
    const double receivers = parameters.receivers->size();
    bytes +=
      16 * 8 * separator_size(count_nodes(cells, degree, dimension), dimension) * size.share *
        frequencies * n_harmonics *
        (std::min(receivers, 256.) + (parameters.goal->observes_receivers() ? 2 * receivers : 0)) +
      24 * receivers * count(parameters.waves.weights) * parameters.validation.samples;
    if (parameters.run.optimizes)
      bytes += 4 * parameters.optimizer.pairs * size.noise_column;

    // An outgoing mode takes a column of a few multivectors on the whole mesh, and gives the factor
    // two columns a source.
    const double preconditioner_column =
      (parameters.design.has_solid_parts ? 6 * size.points : 3 * size.noise_column) +
      size.column / (4 * count(parameters.waves.sources));
    const double usual_rank = (dimension == 2 ? 120 : 600) * waves * harmonics.max();
    return {size, bytes, factors, takes_turns ? 0 : frequencies, preconditioner_column, usual_rank};
  }

  double MemoryModel::forward_solve_bytes(const Sizes &size) const
  {
    return 12 * size.matrix / 16 + size.matrix + size.solid +
           (harmonics.max() > 1 ? 2 : 1) * size.factorization + 150 * size.points;
  }
} // namespace cloak
