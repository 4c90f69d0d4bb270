#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <valarray>
#include <vector>

namespace cloak
{
  using Complex = std::complex<double>;
  using Vector = std::valarray<double>;
  using ComplexVector = std::vector<Complex>;

  constexpr double pi = 3.14159265358979323846;

  /// The product without the library's recovery of infinities, which keeps loops from vectorizing.
  inline Complex times(const Complex &a, const Complex &b)
  {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  /// The size of a container, as the signed type that indexes rows, cells and columns.
  template <typename Container>
  int count(const Container &container)
  {
    return static_cast<int>(container.size());
  }

  /// A block of columns. It is stored by rows, so that a loop over the columns at one node is
  /// contiguous.
  template <typename T>
  class Dense
  {
  public:
    Dense() = default;
    Dense(const int rows, const int columns)
      : n_rows(rows), n_columns(columns), entries(static_cast<std::size_t>(rows) * columns)
    {
    }

    int rows() const { return n_rows; }
    int columns() const { return n_columns; }
    std::size_t size() const { return entries.size(); }

    T *row(const int i) { return entries.data() + static_cast<std::size_t>(i) * n_columns; }
    const T *row(const int i) const
    {
      return entries.data() + static_cast<std::size_t>(i) * n_columns;
    }
    T &operator()(const int i, const int j) { return row(i)[j]; }
    const T &operator()(const int i, const int j) const { return row(i)[j]; }
    auto begin() { return entries.begin(); }
    auto end() { return entries.end(); }
    auto begin() const { return entries.begin(); }
    auto end() const { return entries.end(); }

    /// Real operators see a complex block as a real one of twice the width.
    int real_width() const { return n_columns * (std::is_same_v<T, double> ? 1 : 2); }
    std::size_t real_size() const { return static_cast<std::size_t>(n_rows) * real_width(); }
    double *real_row(const int i) { return reinterpret_cast<double *>(row(i)); }
    const double *real_row(const int i) const { return reinterpret_cast<const double *>(row(i)); }

    Dense slice(const int first, const int width) const
    {
      Dense part(n_rows, width);
      for (int i = 0; i < n_rows; ++i)
        std::copy_n(row(i) + first, width, part.row(i));
      return part;
    }

    void set_columns(const int first, const Dense &part)
    {
      for (int i = 0; i < n_rows; ++i)
        std::copy_n(part.row(i), part.columns(), row(i) + first);
    }

    Dense select_rows(const std::vector<int> &indices) const
    {
      Dense part(count(indices), n_columns);
      for (int i = 0; i < part.rows(); ++i)
        std::copy_n(row(indices[i]), n_columns, part.row(i));
      return part;
    }

    Dense select_columns(const std::vector<int> &indices) const
    {
      Dense part(n_rows, count(indices));
      for (int i = 0; i < n_rows; ++i)
        for (int j = 0; j < part.columns(); ++j)
          part(i, j) = (*this)(i, indices[j]);
      return part;
    }

    /// The transpose of select_rows().
    void add_rows(const std::vector<int> &indices, const Dense &part)
    {
      const int width = real_width();
      for (int i = 0; i < part.rows(); ++i)
      {
        double *target = real_row(indices[i]);
        const double *source = part.real_row(i);
        for (int j = 0; j < width; ++j)
          target[j] += source[j];
      }
    }

    Dense &add(const double factor, const Dense &other)
    {
      double *target = real_row(0);
      const double *source = other.real_row(0);
      const std::size_t n = real_size();
      for (std::size_t i = 0; i < n; ++i)
        target[i] += factor * source[i];
      return *this;
    }

    Dense &operator+=(const Dense &other) { return add(1, other); }
    Dense &operator-=(const Dense &other) { return add(-1, other); }
    Dense &operator*=(const double factor)
    {
      for (T &entry : entries)
        entry *= factor;
      return *this;
    }

  private:
    int n_rows = 0;
    int n_columns = 0;
    std::vector<T> entries;
  };

  using Matrix = Dense<double>;
  using Block = Dense<Complex>;

  inline Matrix as_column(const Vector &values)
  {
    Matrix matrix(count(values), 1);
    std::copy(std::begin(values), std::end(values), matrix.begin());
    return matrix;
  }

  inline Vector column(const Matrix &matrix, const int j = 0)
  {
    Vector values(matrix.rows());
    for (int i = 0; i < matrix.rows(); ++i)
      values[i] = matrix(i, j);
    return values;
  }

  inline Vector as_vector(const std::vector<double> &values)
  {
    return {values.data(), values.size()};
  }

  inline std::vector<double> as_list(const Vector &values)
  {
    return {std::begin(values), std::end(values)};
  }

  /// Unlike valarray::sum(), this is defined on a rank that holds no entries.
  inline double total(const Vector &values)
  {
    return values.size() == 0 ? 0 : values.sum();
  }

  inline Block conjugate(Block block)
  {
    for (Complex &entry : block)
      entry = std::conj(entry);
    return block;
  }

  template <typename T>
  Dense<T> side_by_side(const Dense<T> &left, const Dense<T> &right)
  {
    Dense<T> both(right.rows(), left.columns() + right.columns());
    if (left.columns() > 0)
      both.set_columns(0, left);
    both.set_columns(left.columns(), right);
    return both;
  }

  /// The sum over the rows of a(i, j) b(i, j), for each column j, with no conjugation.
  inline Block column_products(const Block &a, const Block &b)
  {
    Block sums(1, a.columns());
    Complex *sum = sums.row(0);
    for (int i = 0; i < a.rows(); ++i)
    {
      const Complex *x = a.row(i);
      const Complex *y = b.row(i);
      for (int j = 0; j < a.columns(); ++j)
        sum[j] += times(x[j], y[j]);
    }
    return sums;
  }
} // namespace cloak
