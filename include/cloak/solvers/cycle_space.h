#pragma once

#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// A part of a solver's space that is small enough to be factorized. P is its embedding.
  class CycleSpace
  {
  public:
    virtual ~CycleSpace() = default;

    virtual std::shared_ptr<const Unknowns> unknowns() const = 0;
    /// Returns PᵀAP, or a matrix that serves better in its place. All its entries are stored, and
    /// it has the same pattern in every call.
    virtual SparseMatrix project(const SparseMatrix &matrix) const = 0;
    /// Applies P to fields. Collective on the group.
    virtual MultiVector prolong(const MultiVector &fields) const = 0;
    /// Applies Pᵀ to collected loads.
    virtual MultiVector restrict(const MultiVector &loads) const = 0;
  };

  /// The subspaces in which an iteration solves directly. They are made when they are needed, which
  /// is collective on the group.
  class CycleSpaces
  {
  public:
    virtual ~CycleSpaces() = default;

    /// Returns the number of coarse spaces. Each later one is larger and better.
    virtual int n_coarse_spaces() const = 0;
    virtual std::unique_ptr<CycleSpace> coarse_space(int index) const = 0;
    /// Returns whether that coarse space is the whole space.
    virtual bool is_whole(int index) const = 0;
    /// Returns the fields that vanish outside the PML. It has the rows of the whole space.
    virtual std::unique_ptr<CycleSpace> pml_space() const = 0;
  };
} // namespace cloak
