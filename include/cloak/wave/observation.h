#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// The energy Q = uᴴWu + Σₖ |rₖᵀu|² of a field u. The sparse, Hermitian W measures what lies on
  /// the mesh. Each dense row rₖ reads a value that follows linearly from the field, such as that
  /// at a place outside the mesh.
  class Observation
  {
  public:
    /// The dense rows are the columns of `dense_rows`. They are loads, and there may be none.
    Observation(std::shared_ptr<const SparseMatrix> on_mesh, MultiVector dense_rows,
                Communicator group);

    /// Adds to each column of `load` the adjoint's load for that column of `fields`. Both have the
    /// rows of W, and their product is Q. Collective on the group if there are dense rows.
    void add_adjoint_load(const MultiVector &fields, MultiVector &load) const;
    MultiVector adjoint_load(const MultiVector &fields) const;

    /// Returns the rows of a field on which Q depends.
    std::vector<int> observed_rows() const;

    /// Keeps W as a dense block as well, if it is nearly full, as after condensation.
    void use_dense_block() { dense_block = matrix->dense_part(occupied); }

    std::shared_ptr<const SparseMatrix> matrix;
    MultiVector functionals;

  private:
    Communicator ranks;
    std::vector<int> occupied;
    MultiVector dense_block;
  };
} // namespace cloak
