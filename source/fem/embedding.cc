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

  namespace
  {
    TensorProduct interpolation_between(const Discretization &from, const Discretization &to)
    {
      const Matrix table = lagrange_table(from.nodes_1d(), to.nodes_1d());
      return TensorProduct(
        {table, table, from.dimension() == 3 ? table : Matrix(Matrix::Ones(1, 1))});
    }
  } // namespace

  Embedding::Embedding(const Discretization &subspace, const Discretization &richer_space)
    : coarse(subspace), rich(richer_space), interpolation(interpolation_between(coarse, rich))
  {
    AssertDimension(coarse.n_cells(), rich.n_cells());
    // The fields are continuous, so any one cell gives a node its value.
    std::vector<bool> is_done(rich.layout()->owned_rows());
    for (const int row : rich.cell_rows())
    {
      is_given_here.push_back(row < count(is_done) && !is_done[row]);
      if (is_given_here.back())
        is_done[row] = true;
    }
  }

  MultiVector Embedding::prolong(const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), coarse.layout()->rows());
    MultiVector result(rich.layout()->rows(), fields.columns());
    MultiVector ours(coarse.nodes_per_cell(), fields.columns());
    MultiVector theirs(rich.nodes_per_cell(), fields.columns());
    for (int cell = 0, k = 0; cell < rich.n_cells(); ++cell)
    {
      for (int i = 0; i < ours.rows(); ++i)
        ours.row(i) = fields.row(coarse.rows_of(cell)[i]);
      theirs.setZero();
      interpolation.add_product(ours, theirs);
      for (int i = 0; i < theirs.rows(); ++i, ++k)
        if (is_given_here[k])
          result.row(rich.cell_rows()[k]) = theirs.row(i);
    }
    rich.layout()->distribute(result);
    return result;
  }

  MultiVector Embedding::restrict(const MultiVector &loads) const
  {
    AssertDimension(loads.rows(), rich.layout()->rows());
    const TensorProduct transpose = interpolation.transposed();
    MultiVector result(coarse.layout()->rows(), loads.columns());
    MultiVector ours(coarse.nodes_per_cell(), loads.columns());
    MultiVector theirs(rich.nodes_per_cell(), loads.columns());
    for (int cell = 0, k = 0; cell < rich.n_cells(); ++cell)
    {
      for (int i = 0; i < theirs.rows(); ++i, ++k)
        theirs.row(i) = (is_given_here[k] ? 1. : 0.) * loads.row(rich.cell_rows()[k]);
      ours.setZero();
      transpose.add_product(theirs, ours);
      for (int i = 0; i < ours.rows(); ++i)
        result.row(coarse.rows_of(cell)[i]) += ours.row(i);
    }
    return result;
  }
} // namespace cloak
