#include <cloak/solvers/jacobi.h>

namespace cloak
{
  Jacobi::Jacobi(std::shared_ptr<const Unknowns> numbering, const SparseMatrix &matrix,
                 const std::vector<bool> &is_left_out)
    : unknowns(std::move(numbering)), scaling(unknowns->layout->rows(), 1)
  {
    const NodeLayout &layout = *unknowns->layout;
    // A parent's share of a hanging node's entry is only an estimate, which is enough here.
    const MultiVector entries = matrix.diagonal();
    MultiVector diagonal(layout.rows(), 1);
    for (int row = 0; row < layout.rows(); ++row)
      layout.for_each_parent(row, [&](const int parent, const double weight)
                             { diagonal(parent, 0) += weight * weight * entries(row, 0); });
    layout.send_to_owners(diagonal);

    // The power method finds the eigenvalue.
    MultiVector probe(layout.rows(), 1);
    for (const int row : unknowns->owned_rows)
      if (!is_left_out[row])
      {
        scaling(row, 0) = 1. / diagonal(row, 0);
        probe(row, 0) = std::fmod(0.618034 * unknowns->numbers[row], 1) - 0.5;
      }
    layout.distribute(probe);
    double largest = 1;
    for (int n = 0; n < 10; ++n)
    {
      MultiVector load = matrix * probe / unknowns->norms(probe)[0];
      unknowns->restrict_load(load);
      probe.setZero();
      step(1, load, probe);
      largest = unknowns->norms(probe)[0];
    }

    scaling /= largest;
  }

  void Jacobi::step(const double length, const MultiVector &residual, MultiVector &fields) const
  {
    for (const int row : unknowns->owned_rows)
    {
      const Complex factor = length * scaling(row, 0);
      const Complex *from = residual.row_data(row);
      Complex *to = fields.row_data(row);
      for (int j = 0; j < fields.columns(); ++j)
        to[j] += times(factor, from[j]);
    }
    unknowns->layout->distribute(fields);
  }
} // namespace cloak
