#pragma once

#include <cloak/driver/parameters.h>

namespace cloak
{
  /// Returns roughly how many entries the factor of a matrix has.
  double factor_entries(double unknowns, int dimension);

  /// Returns roughly how many unknowns lie on a cut through the middle of a mesh.
  double separator_size(double unknowns, int dimension);

  /// Predicts the time of a run from counts of its work. It only has to rank the ways of solving,
  /// so it is rough. It counts factorizations, calls of the solver and columns. A column costs in
  /// proportion to the entries of the factor. A group divides that by its ranks, and adds the
  /// interface: if a cut through the mesh has s unknowns, that is s³ for a factorization and s² for
  /// a column, and a latency for each call.
  class CostModel
  {
  public:
    /// There is a number of harmonics for each frequency.
    CostModel(const Parameters &run_parameters, Vector harmonic_counts);

    /// What a group does with one system, which is one harmonic of one frequency.
    struct Work
    {
      double factorizations = 0;
      /// Each call solves for several columns. A column that is solved alone counts as several.
      double calls = 0;
      double columns = 0;
    };
    /// Returns the work of the optimization, its search and its validation.
    Work work(int n_column_sharers) const;

    /// Returns the cost of a factorization with so many entries, in columns of a solve.
    double columns_per_factorization(double entries) const;

    double seconds(const CellCounts &cells, int degree, int n_ranks, int ranks_per_group) const;

  private:
    double seconds_for(const Work &amount, double unknowns, int ranks_per_group) const;

    const Parameters &parameters;
    Vector harmonics;
    int dimension;
  };
} // namespace cloak
