#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  Observation::Observation(std::shared_ptr<const SparseMatrix> on_mesh, MultiVector dense_rows,
                           Communicator group)
    : matrix(std::move(on_mesh)), functionals(std::move(dense_rows)), ranks(std::move(group)),
      occupied(matrix->occupied_rows())
  {
    Assert(functionals.columns() == 0 || functionals.rows() == matrix->pattern->rows(),
           dealii::ExcMessage("The dense rows are not loads on the mesh."));
  }

  void Observation::add_adjoint_load(const MultiVector &fields, MultiVector &load) const
  {
    AssertDimension(fields.rows(), matrix->pattern->rows());
    AssertDimension(load.columns(), fields.columns());
    const PhaseTimer timer(Phase::kernels);
    const MultiVector observed = dense_block.rows() > 0
                                   ? product(dense_block, fields.select_rows(occupied))
                                   : matrix->multiply_rows(occupied, fields);
    load.add_rows(occupied, observed.conjugate());
    if (functionals.columns() > 0)
      load += product(functionals,
                      MultiVector(ranks.sum(transposed_product(functionals, fields)).conjugate()));
  }

  MultiVector Observation::adjoint_load(const MultiVector &fields) const
  {
    MultiVector load(fields.rows(), fields.columns());
    add_adjoint_load(fields, load);
    return load;
  }

  std::vector<int> Observation::observed_rows() const
  {
    std::vector<int> rows;
    for (int row = 0; row < matrix->pattern->rows(); ++row)
      if (std::binary_search(occupied.begin(), occupied.end(), row) ||
          (functionals.columns() > 0 && !functionals.row(row).isZero(0)))
        rows.push_back(row);
    return rows;
  }
} // namespace cloak
