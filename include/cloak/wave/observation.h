#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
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

    /// Returns the readings of each column of the fields. Collective on the group.
    MultiVector read(const MultiVector &fields, const Communicator &group) const;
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
    void add_adjoint_load(const MultiVector &fields, MultiVector &load) const;
    MultiVector adjoint_load(const MultiVector &fields) const;

    /// Returns the rows of a field on which Q depends.
    std::vector<int> observed_rows() const;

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
