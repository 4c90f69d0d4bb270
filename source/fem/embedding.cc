#include <cloak/fem/embedding.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  namespace
  {
    std::vector<int> owned_rows_once(const NodeSpace &space)
    {
      std::vector<bool> is_done(space.layout->owned_rows());
      std::vector<int> rows = space.cell_rows;
      for (int &row : rows)
        if (row < count(is_done) && !is_done[row])
          is_done[row] = true;
        else
          row = -1;
      return rows;
    }

    MultiVector transfer(const Matrix &table, const int dimension, const CellBatches &from,
                         const MultiVector &given, const CellBatches &to, const int n_rows)
    {
      MultiVector result(n_rows, given.columns());
      BatchValues values;
      BatchValues scratch;
      for (int batch = 0; batch < from.size(); ++batch)
        for (int j = 0; j < given.columns(); ++j)
        {
          from.gather(batch, given, j, values);
          apply_along_all_axes(table, dimension, values, scratch);
          to.scatter(batch, values, j, result);
        }
      return result;
    }
  } // namespace

  Matrix cell_interpolation(const NodeSpace &from, const NodeSpace &to)
  {
    Matrix matrix(to.nodes_per_cell(), from.nodes_per_cell());
    const int n = count(to.nodes_1d);
    for (int i = 0; i < matrix.rows(); ++i)
      lagrange_values(from.nodes_1d, from.dimension,
                      {to.nodes_1d[i % n], to.nodes_1d[i / n % n], to.nodes_1d[i / n / n]}, -1,
                      matrix.row_data(i));
    return matrix;
  }

  Embedding::Embedding(const NodeSpace &subspace, const NodeSpace &richer_space)
    : coarse(subspace), rich(richer_space),
      interpolation(lagrange_table(coarse.nodes_1d, rich.nodes_1d)),
      coarse_cells(coarse.cell_rows, coarse.nodes_per_cell()),
      rich_cells(owned_rows_once(rich), rich.nodes_per_cell())
  {
    AssertDimension(coarse.n_cells(), rich.n_cells());
  }

  MultiVector Embedding::prolong(const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), coarse.layout->rows());
    MultiVector result = transfer(interpolation, rich.dimension, coarse_cells, fields, rich_cells,
                                  rich.layout->rows());
    rich.layout->distribute(result);
    return result;
  }

  MultiVector Embedding::restrict(const MultiVector &loads) const
  {
    AssertDimension(loads.rows(), rich.layout->rows());
    return transfer(interpolation.transpose(), rich.dimension, rich_cells, loads, coarse_cells,
                    coarse.layout->rows());
  }
} // namespace cloak
