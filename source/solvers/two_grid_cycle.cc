#include <cloak/parallel/machine.h>
#include <cloak/solvers/two_grid_cycle.h>

namespace cloak
{
  namespace
  {
    /// Returns the lengths of Jacobi steps that together are Chebyshev's polynomial on the upper
    /// part of the spectrum. The margin above 1 covers the error of the largest eigenvalue.
    std::vector<double> chebyshev_lengths()
    {
      constexpr int n_steps = 3;
      constexpr double lowest = 0.08;
      constexpr double highest = 1.1;
      std::vector<double> lengths(n_steps);
      for (int k = 0; k < n_steps; ++k)
        lengths[k] =
          2 / (highest + lowest + (highest - lowest) * std::cos(pi * (k + 0.5) / n_steps));
      return lengths;
    }
  } // namespace

  TwoGridCycle::Level::Level(std::unique_ptr<const CycleSpace> subspace,
                             const SolverSettings &settings, const int dimension,
                             const Precision precision)
    : space(std::move(subspace)), factors(space->unknowns(), settings, dimension, precision)
  {
  }

  void TwoGridCycle::Level::factorize(const SparseMatrix &matrix)
  {
    const SparseMatrix projected = space->project(matrix);
    space->unknowns()->check_finite(projected);
    factors.factorize(projected);
  }

  MultiVector TwoGridCycle::Level::solve(const MultiVector &load) const
  {
    MultiVector block = space->restrict(load);
    space->unknowns()->restrict_load(block);
    factors.solve(block);
    space->unknowns()->layout->distribute(block);
    return space->prolong(block);
  }

  TwoGridCycle::TwoGridCycle(std::shared_ptr<const Unknowns> numbering, const CycleSpaces &spaces,
                             const int index, const SolverSettings &settings, const int dimension)
    : unknowns(std::move(numbering)),
      coarse(spaces.coarse_space(index), settings, dimension,
             spaces.is_whole(index) ? Precision::full : Precision::single)
  {
    if (!spaces.is_whole(index))
      pml.emplace(spaces.pml_space(), settings, dimension, Precision::single);
  }

  void TwoGridCycle::factorize(const SparseMatrix &matrix)
  {
    // The PML comes first, since its matrix is the larger.
    if (pml && !jacobi)
      pml->factorize(matrix);
    coarse.factorize(matrix);
    if (!pml)
      return;
    release_free_memory();
    std::vector<bool> is_in_pml;
    for (const int number : pml->space->unknowns()->numbers)
      is_in_pml.push_back(number >= 0);
    jacobi.emplace(unknowns, matrix, is_in_pml);
  }

  MultiVector TwoGridCycle::apply(const SparseMatrix &matrix, const MultiVector &load) const
  {
    if (!pml)
      return coarse.solve(load);
    MultiVector field(load.rows(), load.columns());
    const auto residual = [&] { return unknowns->residual(matrix, load, field); };
    const std::vector<double> lengths = chebyshev_lengths();
    for (int k = 0; k < count(lengths); ++k)
      jacobi.value().step(lengths[k], k == 0 ? load : residual(), field);
    field += coarse.solve(residual());
    field += pml->solve(residual());
    for (const double length : lengths)
      jacobi.value().step(length, residual(), field);
    return field;
  }
} // namespace cloak
