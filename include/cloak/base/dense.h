#pragma once

#include <cloak/base/assertions.h>

#include <Eigen/Core>

#include <algorithm>
#include <complex>
#include <valarray>
#include <vector>

namespace cloak
{
  using Complex = std::complex<double>;
  using Vector = std::valarray<double>;
  using ComplexVector = std::vector<Complex>;

  constexpr double pi = 3.14159265358979323846;

  /// Returns a b, without the standard's recovery of infinities, which prevents vectorization.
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

  template <typename T>
  using RowMajor = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  /// Eigen's matrix, initialized to zero and with plain access to its rows. It is stored by rows,
  /// so that a loop over the columns at one node is contiguous.
  template <typename T>
  class Dense : public RowMajor<T>
  {
  public:
    Dense() = default;
    Dense(const int n_rows, const int n_columns) : RowMajor<T>(RowMajor<T>::Zero(n_rows, n_columns))
    {
    }
    template <typename Expression>
    Dense(const Eigen::MatrixBase<Expression> &entries) : RowMajor<T>(entries)
    {
    }

    int rows() const { return static_cast<int>(RowMajor<T>::rows()); }
    int columns() const { return static_cast<int>(this->cols()); }
    T *row_data(const int i) { return this->data() + i * this->cols(); }
    const T *row_data(const int i) const { return this->data() + i * this->cols(); }
    T *begin() { return row_data(0); }
    T *end() { return row_data(rows()); }
    const T *begin() const { return row_data(0); }
    const T *end() const { return row_data(rows()); }

    /// Real operators see a complex matrix as a real one of twice the width.
    int real_width() const { return columns() * (std::is_same_v<T, double> ? 1 : 2); }
    double *real_row(const int i) { return reinterpret_cast<double *>(row_data(i)); }
    const double *real_row(const int i) const
    {
      return reinterpret_cast<const double *>(row_data(i));
    }

    Dense slice(const int first, const int width) const { return this->middleCols(first, width); }
    void set_columns(const int first, const Dense &part)
    {
      this->middleCols(first, part.cols()) = part;
    }
    Dense select_rows(const std::vector<int> &list) const
    {
      return (*this)(indices(list), Eigen::indexing::all);
    }
    Dense select_columns(const std::vector<int> &list) const
    {
      return (*this)(Eigen::indexing::all, indices(list));
    }

    /// Adds row i of `part` to row list[i]. This is the transpose of select_rows().
    void add_rows(const std::vector<int> &list, const Dense &part)
    {
      for (int i = 0; i < part.rows(); ++i)
        this->row(list[i]) += part.row(i);
    }

  private:
    /// Eigen would copy a std::vector for each expression that holds it.
    static auto indices(const std::vector<int> &list)
    {
      return Eigen::Map<const Eigen::ArrayXi>(list.data(), count(list));
    }
  };

  using Matrix = Dense<double>;
  /// Complex vectors side by side, usually with a row for each node and a column for each field.
  using MultiVector = Dense<Complex>;

  /// Returns an Eigen view of a vector, which must outlive it.
  inline auto view(const Vector &values)
  {
    return Eigen::Map<const Eigen::VectorXd>(std::begin(values), count(values));
  }

  inline Matrix as_column(const Vector &values)
  {
    return view(values);
  }

  inline Vector column(const Matrix &matrix, const int j = 0)
  {
    Vector values(matrix.rows());
    Eigen::Map<Eigen::VectorXd>(std::begin(values), matrix.rows()) = matrix.col(j);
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

  template <typename T>
  Dense<T> side_by_side(const Dense<T> &left, const Dense<T> &right)
  {
    Dense<T> both(right.rows(), left.columns() + right.columns());
    if (left.columns() > 0)
      both.set_columns(0, left);
    both.set_columns(left.columns(), right);
    return both;
  }
} // namespace cloak
