#pragma once

#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// The relative residual that a direct solve must reach.
  constexpr double direct_residual = 1e-8;

  struct MumpsOptions
  {
    /// Orders by METIS's nested dissection, and not by minimum fill. That is quick and as good as
    /// any on a 2D mesh, but in 3D only nested dissection keeps the fronts small.
    bool dissects = false;
    double low_rank_tolerance = 0;
    /// The first guess at the room for pivoting, in percent of the analysis's estimate.
    int extra_workspace = 25;
  };

  /// MUMPS's LDLᵀ factorization of a real or complex symmetric matrix. The matrix, the loads and
  /// the solution stay distributed. Every function, the destructor too, is collective on the group.
  template <typename T>
  class Mumps
  {
  public:
    Mumps(std::shared_ptr<const Unknowns> numbering, const MumpsOptions &options);
    ~Mumps();
    Mumps(const Mumps &) = delete;
    Mumps &operator=(const Mumps &) = delete;

    /// The first call also analyses the pattern.
    void factorize(const SparseMatrix &matrix);
    /// Does the same for entries whose rows and columns are all unknowns.
    void factorize(Triplets entries);
    /// Frees the matrix's values, which a solve may need, ahead of the next factorize().
    void release_entries();

    /// Replaces the collected load by the solution in the rows of this rank's unknowns.
    void solve(Dense<T> &block) const;

  private:
    struct Instance;
    void solve_distributed(Dense<T> &by_columns, Dense<T> &block) const;

    std::shared_ptr<const Unknowns> unknowns;
    bool dissects;
    std::unique_ptr<Instance> instance;
  };
} // namespace cloak
