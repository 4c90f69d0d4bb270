#pragma once

#include <cloak/mesh/cell_lattice.h>
#include <cloak/mesh/geometry.h>
#include <cloak/parallel/communicator.h>

// Under C++20, deal.II's class has a constraint that a declaration of ours would contradict.
#if __cplusplus >= 202002L
#include <deal.II/grid/tria.h>
#endif

namespace dealii
{
#if __cplusplus < 202002L
  template <int, int>
  class Triangulation;
#endif
  template <int, int>
  class Mapping;
} // namespace dealii

namespace cloak
{
  enum class Mark : signed char
  {
    coarsen,
    keep,
    refine
  };

  /// An active cell of this rank.
  struct OwnedCell
  {
    int level;
    int index;
    Region region;
    double longest_edge;
  };

  /// The mesh as a p4est forest, distributed over the ranks of `group`.
  ///
  /// Cells are listed along the forest's space-filling curve. The ranks' lists, one after the
  /// other, give the same order on any number of ranks, so a cell's index in that order identifies
  /// it in every run.
  template <int dim>
  class Grid
  {
  public:
    /// Makes the first mesh or, given the leaf_levels() of an earlier run, that run's mesh. This is
    /// collective, and every rank passes the whole coarse mesh and all levels.
    Grid(CoarseMesh coarse_mesh, Communicator group, const std::vector<double> &saved_levels = {});
    ~Grid();
    Grid(const Grid &) = delete;
    Grid &operator=(const Grid &) = delete;

    const CoarseMesh &coarse() const { return roots; }
    const Communicator &group() const { return ranks; }
    const std::vector<OwnedCell> &cells() const { return owned; }
    /// Returns the numbers of cells on all ranks. Given one mark for each owned cell, it estimates
    /// the numbers after adapt(). This is collective.
    CellCounts count_cells(const std::vector<Mark> &marks = {}) const;

    /// Refines, coarsens and repartitions, by one mark for each owned cell. `cloak_values` has a
    /// row for each owned cloak cell and at least one column; the result has those values on the
    /// new cells. The cloak is never coarsened, which would blur the design, and no cell becomes
    /// coarser than in the first mesh. This is collective.
    Matrix adapt(const std::vector<Mark> &marks, const Matrix &cloak_values);

    /// Gathers the levels of all cells on the group's root. This is collective.
    std::vector<double> leaf_levels() const;

    /// Returns a lattice of this rank's cells, or only of those in the cloak. It is not collective.
    CellLattice lattice(int intervals, bool cloak_only) const;

    const dealii::Triangulation<dim, dim> &triangulation() const;
    /// Returns a mapping that is curved enough for elements of this degree.
    std::unique_ptr<dealii::Mapping<dim, dim>> make_mapping(int degree) const;

  private:
    struct Forest;
    void create_roots();
    void list_cells();
    template <typename Predicate>
    void refine_while(const Predicate &is_too_coarse);

    CoarseMesh roots;
    Communicator ranks;
    std::unique_ptr<Forest> forest;
    std::vector<OwnedCell> owned;
  };
} // namespace cloak
