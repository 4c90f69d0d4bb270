#include <cloak/fem/embedding.h>

namespace cloak
{
  Matrix cell_interpolation(const Discretization &from, const Discretization &to)
  {
    Matrix matrix(to.nodes_per_cell(), from.nodes_per_cell());
    const int n = count(to.nodes_1d());
    for (int i = 0; i < matrix.rows(); ++i)
      lagrange_values(from.nodes_1d(), from.dimension(),
                      {to.nodes_1d()[i % n], to.nodes_1d()[i / n % n], to.nodes_1d()[i / n / n]},
                      -1, matrix.row_data(i));
    return matrix;
  }

  Embedding::Embedding(const Discretization &subspace, const Discretization &richer_space)
    : coarse(subspace), rich(richer_space)
  {
    AssertDimension(coarse.n_cells(), rich.n_cells());
    // The fields are continuous, so any one cell gives a node its value.
    const Matrix weights = cell_interpolation(coarse, rich);
    std::vector<bool> is_done(rich.layout()->owned_rows());
    for (int cell = 0; cell < rich.n_cells(); ++cell)
      for (int i = 0; i < weights.rows(); ++i)
        if (const int row = rich.rows_of(cell)[i]; row < count(is_done) && !is_done[row])
        {
          is_done[row] = true;
          for (int j = 0; j < weights.columns(); ++j)
            if (std::abs(weights(i, j)) > 1e-14)
              entries.push_back({row, coarse.rows_of(cell)[j], weights(i, j)});
        }
  }

  MultiVector Embedding::prolong(const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), coarse.layout()->rows());
    MultiVector result(rich.layout()->rows(), fields.columns());
    for (const Entry &entry : entries)
      result.row(entry.rich_row) += entry.weight * fields.row(entry.row);
    rich.layout()->distribute(result);
    return result;
  }

  MultiVector Embedding::restrict(const MultiVector &loads) const
  {
    AssertDimension(loads.rows(), rich.layout()->rows());
    MultiVector result(coarse.layout()->rows(), loads.columns());
    for (const Entry &entry : entries)
      result.row(entry.row) += entry.weight * loads.row(entry.rich_row);
    return result;
  }
} // namespace cloak
