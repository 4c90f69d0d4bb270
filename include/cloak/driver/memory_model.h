#pragma once

#include <cloak/driver/parameters.h>
#include <cloak/elastic/solid_size.h>

namespace cloak
{
  constexpr double gigabyte = 1024. * 1024. * 1024.;

  /// Returns roughly how many nodes, and so complex unknowns, the wave has on such a mesh.
  double count_nodes(const CellCounts &cells, int degree, int dimension);

  /// Predicts the memory that one rank needs for each part of a problem. It does not know how much
  /// there is: ResourcePlanner decides what fits.
  ///
  /// Let n be the complex unknowns, p the degree, d the dimension, c the cloak's cells, and F the
  /// entries of the factor. The largest parts have these sizes in bytes, of which each of a group's
  /// g ranks holds about 1.2/g:
  ///
  /// - mesh and matrices: 400 (3D: 1500) a cell, and 56 n (p + 2)^d;
  /// - a factorization: 26 F, or 16 F for a mesh that is tight or 3D;
  /// - the interface: 60 s² to 160 s², if a cut through the mesh has s unknowns;
  /// - solves: 90 n a column, for 4 to 64 columns as the memory allows;
  /// - eigenvalues: (48 p^d + 53) c a vector, and 35 c more for each further wave;
  /// - the iterative solver, in place of the first two: 80 (3D: 120) (p + 1)^d a cell, the factors
  ///   of its coarse level and of the PML, and 480 n for each of up to 8 columns.
  class MemoryModel
  {
  public:
    /// The sizes of a problem's parts, in bytes except for `share`, `entries` and `points`.
    struct Sizes
    {
      /// The rank's part of the group's work.
      double share;
      /// The number of entries that a matrix has, if it is assembled.
      double entries;
      double mesh;
      double matrix;
      double factorization;
      /// One column of all the multivectors that a solve holds at once.
      double column;
      double cloak_column;
      double noise_column;
      double points;
      bool indices_overflow;
      double solid = 0;
    };
    Sizes sizes(const CellCounts &cells, int degree, int ranks_per_group) const;

    /// What the run's own task needs, and what it could use beyond that.
    struct TaskSizes
    {
      Sizes parts;
      /// This has the factors of one frequency, but no columns of a solve and no preconditioner.
      double least_bytes;
      /// The factors of one frequency, and the number of frequencies that would reuse theirs.
      double frequency_bytes;
      int reusing_frequencies;
      /// One column of the optimizer's preconditioner, and the number that it usually gets.
      double preconditioner_column_bytes;
      double usual_preconditioner_rank;
    };
    TaskSizes task(const CellCounts &cells, int degree, int ranks_per_group) const;

    /// Returns what forward solves alone need, without their columns.
    double forward_solve_bytes(const Sizes &size) const;

    /// Returns the largest number of a frequency's harmonics that one group holds.
    double harmonics_held(int ranks_per_group) const;

    const Parameters &parameters;
    /// This may have another method than the parameters have.
    const SolverSettings &solver;
    /// The degree that an iterative solver factorizes.
    int coarse_degree;
    SolidSize solids;
    /// The number of harmonics of each frequency.
    Vector harmonics;
    int n_ranks;
    int dimension = parameters.geometry.dimension;

  private:
    /// Returns what a rank needs for the factors of so many complex unknowns, and for a copy of
    /// their matrix.
    double factor_bytes(double unknowns, int degree, bool is_tight, int ranks_per_group) const;
    /// Turns the sizes of a direct solver into those of the iterative one.
    void size_iteration(const CellCounts &cells, int degree, int ranks_per_group,
                        Sizes &size) const;
  };
} // namespace cloak
