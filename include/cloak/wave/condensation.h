#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/solvers/multifrontal.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  /// How the linear systems are solved. At most `columns_at_once` columns are solved at a time.
  struct SolvePlan
  {
    SolverSettings solver;
    bool condense = false;
    int columns_at_once = 64;
    /// The highest degree whose factors the memory allows an iterative solver.
    int highest_coarse_degree = std::numeric_limits<int>::max();
  };

  /// The matrices of one frequency, on the whole mesh or on the cloak alone.
  struct SystemMatrices
  {
    std::shared_ptr<const Unknowns> unknowns;

    /// The Hermitian W in Q = uᴴWu.
    std::shared_ptr<const SparseMatrix> observation;

    /// For each of the cloak's rows, its row in these matrices.
    std::vector<int> cloak_rows;
    /// Whether those are all rows, in the same order.
    bool is_only_cloak = false;
  };

  /// Eliminates host and PML, which depend on neither the design nor the noise. What remains is the
  /// cloak's system, with dense blocks in the operator and in W on its boundary. Each rank
  /// eliminates only the rows that no other has, so its blocks also cover its interface in the
  /// host.
  class Condensation
  {
  public:
    /// Replaces `bare`, the operator with the host's material in the cloak, by its condensed form.
    /// Collective on `column_sharers`.
    Condensation(const Discretization &discretization, const SystemMatrices &whole,
                 SparseMatrix &bare, const Communicator &column_sharers, const SolvePlan &plan);

    /// Returns the size of the dense blocks.
    static int count_boundary_unknowns(const Discretization &discretization);

    /// Returns whether the condensed matrices may be used. All ranks give the same answer.
    bool is_accurate() const { return !resonates; }

    SystemMatrices take_matrices() { return std::move(condensed); }

    /// Continues condensed fields to the whole mesh, by a solve in the eliminated rows. This and
    /// reduce() are collective on the group.
    MultiVector extend(const MultiVector &field) const;

    /// Applies the transpose of extend(), which turns loads on the whole mesh into condensed ones.
    MultiVector reduce(MultiVector load) const;
    DenseRows reduce(const DenseRows &whole) const;

    /// Selects the rows of the whole mesh that are not eliminated.
    MultiVector kept_part(const MultiVector &whole) const { return whole.select_rows(kept); }

    /// Puts condensed rows in their places in the whole mesh, with zeros in the other rows.
    MultiVector padded(const MultiVector &field) const;

    int kept_row(const int whole) const { return place[whole]; }

  private:
    void build_layout(const Discretization &discretization, const SystemMatrices &whole,
                      const SolverSettings &solver);
    /// These do not communicate, and leave out the hanging nodes.
    MultiVector extend_locally(const MultiVector &field) const;
    MultiVector reduce_locally(MultiVector load) const;
    /// Multiplies the dense blocks by values on the boundary, with two solves for each column.
    Multifrontal::Condensed apply_blocks(const SparseMatrix &observation,
                                         const MultiVector &values) const;
    /// Computes the blocks in one multifrontal pass, or returns nothing if that is inaccurate.
    std::optional<Multifrontal::Condensed> blocks_by_fronts(const SparseMatrix &observation,
                                                            int dimension) const;
    /// Computes the blocks column by column. Collective on `column_sharers`, which share that out.
    Multifrontal::Condensed blocks_by_solves(const SparseMatrix &observation,
                                             const Communicator &column_sharers,
                                             int columns_at_once) const;
    SparseMatrix with_dense_block(const SparseMatrix &whole, const MultiVector &dense,
                                  std::shared_ptr<const SparsityPattern> pattern) const;

    std::shared_ptr<const NodeLayout> whole_layout;
    SparseMatrix whole_operator;
    std::vector<int> observed_rows;
    std::vector<int> kept;
    /// For each row of the whole mesh, its condensed row or -1.
    std::vector<int> place;
    std::vector<int> boundary;
    /// The rows of the whole mesh on the boundary, and the eliminated ones next to it.
    std::vector<int> whole_boundary;
    std::vector<int> beside_boundary;
    std::shared_ptr<const Unknowns> eliminated;
    std::unique_ptr<HelmholtzSolver> outside;
    SystemMatrices condensed;
    bool resonates = false;
  };
} // namespace cloak
