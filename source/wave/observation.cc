#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  MultiVector DenseRows::read(const MultiVector &fields, const Communicator &group) const
  {
    return group.sum(transposed_product(weights, fields.select_rows(rows)));
  }

  Observation::Observation(std::shared_ptr<const SparseMatrix> on_mesh, DenseRows dense_rows,
                           Communicator group)
    : matrix(std::move(on_mesh)), dense(std::make_shared<DenseRows>(std::move(dense_rows))),
      ranks(std::move(group)), occupied(matrix->occupied_rows())
  {
    AssertDimension(dense->weights.rows(), count(dense->rows));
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
    if (dense->weights.columns() == 0)
      return;
    const MultiVector readings = dense->read(fields, ranks);
    load.add_rows(
      dense->rows,
      product(dense->weights,
              MultiVector(
                (dense->gram.rows() > 0 ? product(dense->gram, readings) : readings).conjugate())));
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
    std::set_union(occupied.begin(), occupied.end(), dense->rows.begin(), dense->rows.end(),
                   std::back_inserter(rows));
    return rows;
  }
} // namespace cloak
