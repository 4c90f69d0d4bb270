#include <cloak/base/errors.h>
#include <cloak/solvers/unknowns.h>

namespace cloak
{
  Unknowns::Unknowns(std::shared_ptr<const NodeLayout> nodes, const std::vector<bool> &fixed)
    : layout(std::move(nodes))
  {
    Assert(fixed.empty() || count(fixed) == layout->rows(),
           dealii::ExcMessage("There must be a flag for each row, or none."));
    Matrix number(layout->rows(), 1);
    for (int row = 0; row < layout->rows(); ++row)
      number(row, 0) = layout->hanging(row) != nullptr || (!fixed.empty() && fixed[row]) ? -1 : 0;
    layout->take_minimum(number);
    for (int row = 0; row < layout->owned_rows(); ++row)
      if (number(row, 0) == 0)
        owned_rows.push_back(row);
    first = static_cast<int>(layout->group().offset(count(owned_rows)));
    size = static_cast<int>(layout->group().sum(count(owned_rows)));
    for (int i = 0; i < count(owned_rows); ++i)
      number(owned_rows[i], 0) = first + i;
    layout->update_ghosts(number);
    for (const double value : number)
      numbers.push_back(static_cast<int>(value));
  }

  void Unknowns::check_finite(const SparseMatrix &matrix) const
  {
    const auto is_finite = [](const std::vector<double> &part)
    {
      return std::all_of(part.begin(), part.end(),
                         [](const double entry) { return std::isfinite(entry); });
    };
    if (layout->group().any(!is_finite(matrix.real) || !is_finite(matrix.imaginary)))
      throw RunError("The matrix has an entry that is not finite (NaN or overflow). Check the size "
                     "of the design and of the noise.");
  }

  template <typename T>
  void Unknowns::restrict_load(Dense<T> &load) const
  {
    layout->collect(load);
    for (int row = 0; row < load.rows(); ++row)
      if (numbers[row] < 0)
        load.row(row).setZero();
  }

  template <typename T>
  Dense<T> Unknowns::residual(const SparseMatrix &matrix, const Dense<T> &load,
                              const Dense<T> &field) const
  {
    Dense<T> difference = matrix * field;
    restrict_load(difference);
    difference.noalias() = load - difference;
    return difference;
  }

  Vector Unknowns::norms(const MultiVector &block) const
  {
    Vector squares(0., block.columns());
    for (const int row : owned_rows)
      for (int j = 0; j < block.columns(); ++j)
        squares[j] += times(block(row, j), std::conj(block(row, j))).real();
    return std::sqrt(layout->group().sum(std::move(squares)));
  }

  template void Unknowns::restrict_load(Matrix &) const;
  template void Unknowns::restrict_load(MultiVector &) const;
  template Matrix Unknowns::residual(const SparseMatrix &, const Matrix &, const Matrix &) const;
  template MultiVector Unknowns::residual(const SparseMatrix &, const MultiVector &,
                                          const MultiVector &) const;
} // namespace cloak
