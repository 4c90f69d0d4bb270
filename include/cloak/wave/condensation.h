#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/solvers/multifrontal.h>

namespace cloak
{
  /// How the linear systems are solved.
  struct SolvePlan
  {
    SolverSettings solver;
    bool condense = false;
    int block_width = 64;
  };

  /// The matrices of one frequency, on the whole mesh or on the cloak alone.
  struct SystemMatrices
  {
    std::shared_ptr<const Unknowns> unknowns;

    /// The Hermitian W in Q = uᴴWu.
    std::shared_ptr<const SparseMatrix> observation;

    /// Where the cloak's rows are among these.
    std::vector<int> cloak_rows;
  };

  /// Eliminates host and PML, which depend on neither the design nor the noise. What remains is the
  /// cloak's system, with dense blocks in the operator and in W on its boundary. It is for groups
  /// of one rank.
  class Condensation
  {
  public:
    /// Replaces `bare`, the operator with the host's material in the cloak, by its condensed form.
    Condensation(const Discretization &discretization, const SystemMatrices &whole,
                 SparseMatrix &bare, const Communicator &column_sharers, const SolvePlan &plan);

    /// The size of the dense blocks.
    static int count_boundary_unknowns(const Discretization &discretization);

    SystemMatrices take_matrices() { return std::move(condensed); }

    /// The field on the whole mesh that continues a condensed one.
    MultiVector extend(const MultiVector &field) const;

    /// The transpose of extend(): the condensed load that stands for one on the whole mesh.
    MultiVector reduce(MultiVector load) const;

    /// The rows that stay.
    MultiVector kept_part(const MultiVector &whole) const { return whole.select_rows(kept); }

    /// With zeros in the other rows.
    MultiVector padded(const MultiVector &field) const;

    int kept_row(const int whole) const { return place[whole]; }

  private:
    void build_layout(const Discretization &discretization, const SystemMatrices &whole,
                      const SolverSettings &solver);
    /// The dense blocks' products with some values on the boundary, by two solves a column.
    Multifrontal::Condensed apply_blocks(const SparseMatrix &observation,
                                         const MultiVector &values) const;
    /// The blocks themselves, in one pass through the fronts of a plane mesh, if that is accurate.
    std::optional<Multifrontal::Condensed> blocks_by_fronts(const SparseMatrix &observation) const;
    /// The groups of the team share out the columns.
    Multifrontal::Condensed blocks_by_solves(const SparseMatrix &observation,
                                             const Communicator &column_sharers,
                                             int block_width) const;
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
  };
} // namespace cloak
