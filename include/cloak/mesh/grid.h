#pragma once

#include <cloak/mesh/cell_lattice.h>
#include <cloak/mesh/geometry.h>
#include <cloak/parallel/numbering.h>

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
    /// The place of its tree on the curve of one rank.
    int tree;
  };

  /// The mesh as a p4est forest, distributed over the ranks of `group`.
  ///
  /// Cells are listed along the forest's space-filling curve. On several ranks the curve takes the
  /// trees in an order that suits their number. A cell's place on the curve of one rank identifies
  /// it in every run.
  template <int dim>
  class Grid
  {
  public:
    /// Makes the first mesh or, given the levels() of an earlier run's cells in the order of their
    /// numbers, that run's mesh. This is collective, and every rank passes the whole coarse mesh
    /// and all levels.
    Grid(CoarseMesh coarse_mesh, Communicator group, const std::vector<double> &saved_levels = {});
    ~Grid();
    /// The copy has the same partition. The original must outlive it. This is collective.
    explicit Grid(const Grid &original);
    Grid &operator=(const Grid &) = delete;

    /// Returns the coarse mesh as it was given. The forest leaves out its elastic solids.
    const CoarseMesh &coarse() const { return *whole; }
    const Communicator &group() const { return ranks; }
    const std::vector<OwnedCell> &cells() const { return owned; }
    /// Returns the numbers of cells on all ranks. Given one mark for each owned cell, it estimates
    /// the numbers after adapt(). This is collective.
    CellCounts count_cells(const std::vector<Mark> &marks = {}) const;
    /// Returns the longest edge outside the PML, or with marks an estimate of that after adapt().
    /// This is collective.
    double longest_edge(const std::vector<Mark> &marks = {}) const;

    /// Refines, coarsens and repartitions, by one mark for each owned cell. `cloak_values` has a
    /// row for each owned cloak cell and at least one column; the result has those values on the
    /// new cells. The cloak is never coarsened, which would blur the design, and no cell becomes
    /// coarser than in the first mesh. This is collective.
    Matrix adapt(const std::vector<Mark> &marks, const Matrix &cloak_values);

    /// Returns the level of each of this rank's cells, as one column.
    Matrix levels() const;
    /// Returns the numbers of this rank's cells among all cells, or of those in the cloak among the
    /// cloak's. This is collective.
    Numbering number_cells(bool cloak_only) const;

    /// Returns a lattice of this rank's cells, or only of those in the cloak. It is not collective.
    CellLattice lattice(int intervals, bool cloak_only) const;

    const dealii::Triangulation<dim, dim> &triangulation() const;
    /// Returns a mapping that is curved enough for elements of this degree.
    std::unique_ptr<dealii::Mapping<dim, dim>> make_mapping(int degree) const;

  private:
    struct Forest;
    void create_roots();
    void share_out_trees(const std::vector<double> &n_cells);
    void list_cells();
    template <typename Predicate>
    void refine_while(const Predicate &is_too_coarse);

    std::shared_ptr<const CoarseMesh> whole;
    /// The cells that are roots of the forest. Without solids this is the whole mesh.
    std::shared_ptr<const CoarseMesh> roots;
    Communicator ranks;
    std::unique_ptr<Forest> forest;
    std::vector<OwnedCell> owned;
  };
} // namespace cloak
