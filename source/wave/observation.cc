#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  MultiVector DenseRows::read(const MultiVector &fields, const Communicator &group) const
  {
    return group.sum(transposed_product(weights, fields.select_rows(rows)));
  }

  MultiVector DenseRows::dual(const MultiVector &readings, const SourceOfColumn source) const
  {
    MultiVector weighted = (gram.rows() > 0 ? product(gram, readings) : readings).conjugate();
    for (int j = 0; j < weighted.columns() && !of_source.empty() && source(j) >= 0; ++j)
    {
      const Range &own = of_source.at(source(j));
      weighted.col(j).head(own.first).setZero();
      weighted.col(j).tail(weighted.rows() - own.first - own.size).setZero();
    }
    return weighted;
  }

  Observation::Observation(std::shared_ptr<const SparseMatrix> on_mesh, DenseRows dense_rows,
                           Communicator group)
    : matrix(std::move(on_mesh)), dense(std::make_shared<DenseRows>(std::move(dense_rows))),
      ranks(std::move(group)), occupied(matrix->occupied_rows())
  {
    AssertDimension(dense->weights.rows(), count(dense->rows));
  }

  void Observation::add_sparse_load(const MultiVector &fields, MultiVector &load) const
  {
    AssertDimension(fields.rows(), matrix->pattern->rows());
    AssertDimension(load.columns(), fields.columns());
    const PhaseTimer timer(Phase::kernels);
    const MultiVector observed = dense_block.rows() > 0
                                   ? product(dense_block, fields.select_rows(occupied))
                                   : matrix->multiply_rows(occupied, fields);
    load.add_rows(occupied, observed.conjugate());
  }

  void Observation::add_adjoint_load(const MultiVector &fields, const SourceOfColumn source,
                                     MultiVector &load) const
  {
    const PhaseTimer timer(Phase::kernels);
    add_sparse_load(fields, load);
    if (dense->weights.columns() > 0)
      load.add_rows(dense->rows,
                    product(dense->weights, dense->dual(dense->read(fields, ranks), source)));
  }
} // namespace cloak
