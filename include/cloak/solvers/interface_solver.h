#pragma once

#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// Solves with the sum of the ranks' Schur complements, by MUMPS. Every function is collective on
  /// the group.
  template <typename T>
  class InterfaceSolver
  {
  public:
    virtual ~InterfaceSolver() = default;

    /// Frees what the next factorize() will replace. No solve may come between the two.
    virtual void make_room() {}

    /// The entries go by this rank's rows, and are in the same places in every call.
    virtual void factorize(Triplets schur_complement) = 0;

    /// Replaces each rank's part of the load by the solution, in all its rows on the interface.
    virtual void solve(Dense<T> &block) const = 0;
  };

  constexpr int most_interface_copies = 4;

  /// Returns whether a few ranks each factorize the whole interface. MUMPS would leave most of a
  /// small one to a single rank, and its messages would take longer than the arithmetic.
  constexpr bool is_repeated_interface(const double n_unknowns, const int n_ranks)
  {
    return n_unknowns <= 1000 && n_ranks <= 8;
  }

  template <typename T>
  std::unique_ptr<InterfaceSolver<T>>
  make_interface_solver(std::shared_ptr<const Unknowns> unknowns, int dimension);
} // namespace cloak
