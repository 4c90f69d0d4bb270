#include <cloak/base/row_kernel.h>
#include <cloak/base/sparse.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    /// A single column cannot be vectorized across, so this loop runs along the matrix's row.
    Complex row_product(const double *real, const double *imaginary, const int *columns,
                        const int n, const Complex *field)
    {
      double real_sum = 0;
      double imaginary_sum = 0;
      for (int k = 0; k < n; ++k)
      {
        const Complex term = times({real[k], imaginary[k]}, field[columns[k]]);
        real_sum += term.real();
        imaginary_sum += term.imag();
      }
      return {real_sum, imaginary_sum};
    }
  } // namespace

  SparseMatrix::SparseMatrix(std::shared_ptr<const SparsityPattern> entries, const bool is_complex)
    : pattern(std::move(entries)), real(pattern->columns.size()),
      imaginary(is_complex ? real.size() : 0)
  {
  }

  void SparseMatrix::add(const double factor, const SparseMatrix &other)
  {
    for (std::size_t k = 0; k < other.real.size(); ++k)
      real[k] += factor * other.real[k];
    for (std::size_t k = 0; k < other.imaginary.size(); ++k)
      imaginary[k] += factor * other.imaginary[k];
    for (const UnassembledPart &part : other.unassembled)
      unassembled.push_back({part.matrix, factor * part.factor});
  }

  Matrix SparseMatrix::operator*(const Matrix &field) const
  {
    AssertDimension(field.rows(), pattern->rows());
    Matrix load(pattern->rows(), field.columns());
    for (int i = 0; i < load.rows(); ++i)
    {
      const std::size_t first = pattern->starts[i];
      combine_rows(real.data() + first, pattern->columns.data() + first,
                   static_cast<int>(pattern->starts[i + 1] - first), field.data(), field.columns(),
                   load.row_data(i), false);
    }
    return load;
  }

  void Border::add_product(const MultiVector &fields, MultiVector &loads) const
  {
    if (unknowns)
      loads.add_rows(rows, unknowns->eliminated_product(fields.select_rows(rows)));
  }

  MultiVector SparseMatrix::operator*(const MultiVector &field) const
  {
    std::vector<int> all(pattern->rows());
    std::iota(all.begin(), all.end(), 0);
    MultiVector load = multiply_rows(all, field);
    for (const UnassembledPart &part : unassembled)
      part.matrix->add_product(part.factor, field, load);
    if (border)
      border->add_product(field, load);
    return load;
  }

  MultiVector SparseMatrix::diagonal() const
  {
    MultiVector entries(pattern->rows(), 1);
    for (const int row : occupied_rows())
      entries(row, 0) = value(pattern->position(row, row));
    for (const UnassembledPart &part : unassembled)
      part.matrix->add_diagonal(part.factor, entries);
    return entries;
  }

  MultiVector SparseMatrix::multiply_rows(const std::vector<int> &rows,
                                          const MultiVector &field) const
  {
    AssertDimension(field.rows(), pattern->rows());
    MultiVector load(count(rows), field.columns());
    MultiVector rotated(1, field.columns());
    const auto is_nonzero = [](const double entry) { return entry != 0; };
    for (int i = 0; i < count(rows); ++i)
    {
      const std::size_t first = pattern->starts[rows[i]];
      const int n = static_cast<int>(pattern->starts[rows[i] + 1] - first);
      const int *columns = pattern->columns.data() + first;
      if (n == 0)
        continue;
      if (field.columns() == 1 && !imaginary.empty())
      {
        load(i, 0) =
          row_product(real.data() + first, imaginary.data() + first, columns, n, field.data());
        continue;
      }
      combine_rows(real.data() + first, columns, n, field.real_row(0), field.real_width(),
                   load.real_row(i), false);
      if (imaginary.empty() ||
          std::none_of(imaginary.data() + first, imaginary.data() + first + n, is_nonzero))
        continue;
      combine_rows(imaginary.data() + first, columns, n, field.real_row(0), field.real_width(),
                   rotated.real_row(0), false);
      for (int j = 0; j < field.columns(); ++j)
        load(i, j) += Complex(-rotated(0, j).imag(), rotated(0, j).real());
    }
    return load;
  }

  MultiVector SparseMatrix::dense_part(const std::vector<int> &rows) const
  {
    std::size_t n_entries = 0;
    for (const int i : rows)
      n_entries += pattern->starts[i + 1] - pattern->starts[i];
    if (2 * n_entries <= rows.size() * rows.size())
      return {};
    MultiVector dense(count(rows), count(rows));
    for (int i = 0; i < dense.rows(); ++i)
      for (std::size_t k = pattern->starts[rows[i]]; k < pattern->starts[rows[i] + 1]; ++k)
        if (const auto found = std::lower_bound(rows.begin(), rows.end(), pattern->columns[k]);
            found != rows.end() && *found == pattern->columns[k])
          dense(i, static_cast<int>(found - rows.begin())) = value(k);
    return dense;
  }

  std::vector<int> SparseMatrix::occupied_rows() const
  {
    std::vector<int> rows;
    for (int i = 0; i < pattern->rows(); ++i)
      for (std::size_t k = pattern->starts[i]; k < pattern->starts[i + 1]; ++k)
        if (value(k) != 0. && (rows.empty() || rows.back() != i))
          rows.push_back(i);
    return rows;
  }
} // namespace cloak
