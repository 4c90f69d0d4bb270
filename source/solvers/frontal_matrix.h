// The dense work on one front. Only multifrontal.cc includes this.
#pragma once

#include <cloak/base/panel_product.h>
#include <cloak/base/profile.h>
#include <cloak/base/sparse.h>
#include <cloak/solvers/fronts.h>

namespace cloak::frontal
{
  constexpr int most_pivots = 24;
  /// Rounding errors grow with the square of the factors' entries, at worst. Up to here, refinement
  /// still removes them.
  constexpr double largest_multiplier = 1e6;

  template <typename T>
  constexpr int doubles_in = sizeof(T) / sizeof(double);

  template <typename T>
  EvenRows<double> rows_from(T *first, const std::ptrdiff_t step)
  {
    return {reinterpret_cast<double *>(first), step * doubles_in<T>};
  }

  /// Products run to the end of a packet, so rows and the factors have room past their ends.
  inline int whole_packets(const int doubles)
  {
    return (doubles + detail::lanes - 1) / detail::lanes * detail::lanes;
  }

  /// Gauss-Jordan elimination with partial pivoting, of the first n rows and columns. At these
  /// sizes LAPACK's calls cost more than their work.
  template <typename T>
  void invert_in_place(T *matrix, const int n, const std::ptrdiff_t step)
  {
    const auto squared = [](const T &x)
    { return std::real(x) * std::real(x) + std::imag(x) * std::imag(x); };
    std::array<int, most_pivots> exchanged{};
    for (int k = 0; k < n; ++k)
    {
      int best = k;
      for (int i = k + 1; i < n; ++i)
        if (squared(matrix[i * step + k]) > squared(matrix[best * step + k]))
          best = i;
      exchanged[k] = best;
      T *pivot_row = matrix + k * step;
      if (best != k)
        std::swap_ranges(pivot_row, pivot_row + n, matrix + best * step);
      const T inverse = 1. / std::exchange(pivot_row[k], 1.);
      for (int j = 0; j < n; ++j)
        pivot_row[j] = inverse * pivot_row[j];
      std::array<T, most_pivots> multipliers{};
      for (int i = 0; i < n; ++i)
        if (i != k)
          multipliers[i] = -std::exchange(matrix[i * step + k], 0.);
      multiply_panel<true>(Strided<T>{multipliers.data(), 1, 0, 1}, rows_from(pivot_row, 0),
                           rows_from(matrix, step), n, whole_packets(n * doubles_in<T>));
    }
    for (int k = n - 1; k >= 0; --k)
      for (int i = 0; i < n && exchanged[k] != k; ++i)
        std::swap(matrix[i * step + k], matrix[i * step + exchanged[k]]);
  }

  /// The upper triangle of a front. What lies below it, and between the rows, is scratch.
  template <typename T>
  class FrontalMatrix
  {
  public:
    /// `places` has each row's place in the front, or -1 if it is eliminated or fixed.
    FrontalMatrix(const Front &of, const SparseMatrix &matrix, const std::vector<int> &places)
      : front(&of), size(count(of.rows)), step(size + detail::lanes), entries(size * step + 1)
    {
      const SparsityPattern &pattern = *matrix.pattern;
      for (int i = 0; i < size; ++i)
        std::fill(row(i) + std::max(0, i - strip_height<T>), row(i) + step, 0.);
      for (int i = 0; i < of.n_pivots; ++i)
        for (std::size_t k = pattern.starts[of.rows[i]]; k < pattern.starts[of.rows[i] + 1]; ++k)
          if constexpr (std::is_same_v<T, double>)
            row(i)[places[pattern.columns[k]]] = matrix.real[k];
          else
            row(i)[places[pattern.columns[k]]] = matrix.value(k);
    }

    /// Adds what is left after the elimination to the parent.
    template <typename U>
    void pass_to(FrontalMatrix<U> &parent, const std::vector<int> &places,
                 std::vector<int> &scratch)
    {
      scratch.resize(size);
      for (int i = front->n_pivots; i < size; ++i)
        scratch[i] = places[front->rows[i]];
      for (int i = front->n_pivots; i < size; ++i)
      {
        U *to = parent.row(scratch[i]);
        const T *from = row(i);
        for (int j = i; j < size; ++j)
          to[scratch[j]] += from[j];
      }
    }

    /// Appends what is left to a list of entries.
    void pass_to(Triplets &list)
    {
      for (int i = front->n_pivots; i < size; ++i)
        for (int j = i; j < size; ++j)
          list.add(front->rows[i], front->rows[j], row(i)[j]);
    }

    std::size_t count_entries_left() const
    {
      const std::size_t n = size - front->n_pivots;
      return n * (n + 1) / 2;
    }

    /// Eliminates the panel's pivots, writes its factors, and returns whether that was stable.
    bool eliminate(const FrontPanel &panel, T *factor)
    {
      const int first = size - panel.n_rows;
      const int n = panel.n_pivots;
      const int n_border = panel.n_rows - n;
      const EvenRows<double> multipliers = rows_from(factor + n, panel.n_rows);

      Eigen::Matrix<T, most_pivots, most_pivots, Eigen::RowMajor> inverse;
      inverse.topRows(n).setZero();
      for (int i = 0; i < n; ++i)
        for (int j = i; j < n; ++j)
          inverse(i, j) = inverse(j, i) = -row(first + i)[first + j];
      invert_in_place(inverse.data(), n, most_pivots);
      multiply_panel<false>(Strided<T>{inverse.data(), most_pivots, 1, n},
                            rows_from(row(first) + first + n, step), multipliers, n,
                            n_border * doubles_in<T>);
      double squares = 0;
      for (int i = 0; i < n; ++i)
      {
        for (int j = 0; j < n; ++j)
          factor[i * panel.n_rows + j] = -inverse(i, j);
        for (int j = 0; j < n_border * doubles_in<T>; ++j)
          squares += multipliers(i)[j] * multipliers(i)[j];
      }

      add_to_border(n_border, {row(first) + first + n, 1, step, n}, factor + n, panel.n_rows);
      count_operations(2. * doubles_in<T> * doubles_in<T> * n * n * panel.n_rows);
      return squares < largest_multiplier * largest_multiplier &&
             inverse.topLeftCorner(n, n).allFinite();
    }

    /// For a Hermitian form W in place of the matrix: puts G x for the pivots, with the panel's
    /// multipliers G. With H = W₁₂ + W₁₁G / 2, that adds GᴴH + HᴴG to the border.
    void substitute(const FrontPanel &panel, const T *factor)
    {
      const int first = size - panel.n_rows;
      const int n = panel.n_pivots;
      const int n_border = panel.n_rows - n;
      const Eigen::Map<RowMajor<T>, 0, Eigen::OuterStride<>> upper(row(first) + first, n,
                                                                   panel.n_rows, step);
      RowMajor<T> diagonal = upper.leftCols(n).template selfadjointView<Eigen::Upper>();
      if (diagonal.isZero(0) && upper.rightCols(n_border).isZero(0))
        return;
      diagonal /= 2;

      const int width = n_border + detail::lanes;
      RowMajor<T> both = RowMajor<T>::Zero(2 * n, width);
      both.topLeftCorner(n, n_border) =
        Eigen::Map<const RowMajor<T>>(factor, n, panel.n_rows).rightCols(n_border);
      both.bottomLeftCorner(n, n_border) = upper.rightCols(n_border);
      multiply_panel<true>(Strided<T>{diagonal.data(), n, 1, n}, rows_from(both.data(), width),
                           rows_from(&both(n, 0), width), n, n_border * doubles_in<T>);
      RowMajor<T> swapped(2 * n, width);
      swapped << both.bottomRows(n).conjugate(), both.topRows(n).conjugate();
      add_to_border(n_border, {swapped.data(), 1, width, 2 * n}, both.data(), width);
    }

    T *row(const int i) { return entries.data() + 1 + i * step; }

  private:
    /// Adds the upper triangle of a product to the last n rows and columns.
    void add_to_border(const int n, Strided<T> left, T *right, const std::ptrdiff_t right_step)
    {
      for (int top = 0; top < n; top += strip_height<T>, left.first += strip_height<T>)
      {
        const int corner = size - n + top;
        multiply_panel<true>(
          left, rows_from(right + top, right_step), rows_from(row(corner) + corner, step),
          std::min(strip_height<T>, n - top), whole_packets((n - top) * doubles_in<T>));
      }
      count_operations(1. * doubles_in<T> * doubles_in<T> * left.columns * n * n);
    }
    const Front *front;
    int size;
    std::ptrdiff_t step;
    Eigen::Matrix<T, Eigen::Dynamic, 1> entries;
  };

} // namespace cloak::frontal
