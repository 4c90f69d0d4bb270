#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Says which source each column of some fields belongs to.
  struct SourceOfColumn
  {
    static SourceOfColumn each(const int first_source = 0) { return {first_source, 1}; }
    static SourceOfColumn only(const int source) { return {source, 0}; }
    /// Such fields are observed with the readings of all sources together.
    static SourceOfColumn none() { return {-1, 0}; }

    int operator()(const int column) const { return first + step * column; }

    int first;
    int step;
  };

  /// Linear readings c = Rᵀu of a field u, such as its values at places outside the mesh, with the
  /// energy cᴴGc.
  struct DenseRows
  {
    /// R is a load with a column for each reading. It is zero but in these rows, which are in
    /// rising order, and `weights` holds only those.
    std::vector<int> rows;
    MultiVector weights;
    /// G is Hermitian. If it is empty, it stands for the identity.
    MultiVector gram = {};
    /// What each source's incident wave adds to the readings, in a column each. It may be empty.
    MultiVector incident = {};
    /// The readings that count for each source. If this is empty, all count for all.
    std::vector<Range> of_source = {};

    /// Returns the readings of each column of the fields. Collective on the group.
    MultiVector read(const MultiVector &fields, const Communicator &group) const;
    /// Returns the conjugate of Gc, with zeros for the readings that do not count.
    MultiVector dual(const MultiVector &readings, SourceOfColumn source) const;
  };

  /// The energy Q of a field u. It is uᴴWu for what lies on the mesh, with a sparse, Hermitian W,
  /// plus that of some dense rows.
  class Observation
  {
  public:
    Observation(std::shared_ptr<const SparseMatrix> on_mesh, DenseRows dense_rows,
                Communicator group);

    /// Adds to each column of `load` the adjoint's load for that column of `fields`. The product of
    /// the two is Q. Collective on the group.
    void add_adjoint_load(const MultiVector &fields, SourceOfColumn source,
                          MultiVector &load) const;
    /// Adds the part of W alone, and does not communicate.
    void add_sparse_load(const MultiVector &fields, MultiVector &load) const;

    /// Returns the rows in which W is not zero.
    const std::vector<int> &sparse_rows() const { return occupied; }

    /// Keeps W as a dense block as well, if it is nearly full, as after condensation.
    void use_dense_block() { dense_block = matrix->dense_part(occupied); }

    std::shared_ptr<const SparseMatrix> matrix;
    std::shared_ptr<const DenseRows> dense;

  private:
    Communicator ranks;
    std::vector<int> occupied;
    MultiVector dense_block;
  };
} // namespace cloak
