#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/row_kernel.h>

#include <utility>

// This kernel multiplies a small real or complex matrix by rows that lie anywhere. The BLAS would
// need them copied together first; tests/benchmarks/kernels.cc shows what that costs.
namespace cloak
{
  /// A view of a matrix, or of its transpose.
  template <typename T>
  struct Strided
  {
    const T *first;
    std::ptrdiff_t row_step;
    std::ptrdiff_t column_step;
    int columns;
  };

  /// Addresses rows that lie a fixed step apart.
  template <typename Entry>
  struct EvenRows
  {
    Entry *operator()(const int i) const { return first + i * step; }

    Entry *first;
    std::ptrdiff_t step;
  };

  /// Addresses the rows of a multivector that a list names.
  template <typename Entry>
  struct ListedRows
  {
    Entry *operator()(const int i) const { return first + list[i] * step; }

    Entry *first;
    std::ptrdiff_t step;
    const int *list;
  };

  namespace detail
  {
    /// sum += i x, for interleaved real and imaginary parts.
    template <int n, std::size_t... lane>
    inline void add_rotated(Packet<n> &sum, const Packet<n> &x,
                            std::index_sequence<lane...> /*all*/)
    {
      using Entries = typename Packet<n>::Entries;
      sum.entries += Entries{(lane % 2 == 0 ? -1. : 1.)...} * Entries{x.entries[lane ^ 1U]...};
    }

    template <int height, int packets, int n, bool add, typename T, typename Input>
    [[gnu::always_inline]] inline void multiply_tiles(const Strided<T> &weights, const Input &input,
                                                      double *const *out, const int width,
                                                      int &done)
    {
      constexpr bool is_complex = std::is_same_v<T, Complex>;
      constexpr std::ptrdiff_t size = std::ptrdiff_t(height) * packets;
      for (; done + packets * n <= width; done += packets * n)
      {
        std::array<Packet<n>, size> sums{};
        std::array<Packet<n>, size> imaginary_sums{};
        if constexpr (add)
#pragma GCC unroll 12
          for (std::ptrdiff_t k = 0; k < size; ++k)
            sums[k].load(out[k / packets] + done + k % packets * n);
        const T *weight = weights.first;
        for (int i = 0; i < weights.columns; ++i, weight += weights.column_step)
        {
          const double *row = input(i) + done;
          std::array<Packet<n>, packets> x;
#pragma GCC unroll 3
          for (std::ptrdiff_t p = 0; p < packets; ++p)
            x[p].load(row + p * n);
#pragma GCC unroll 12
          for (std::ptrdiff_t k = 0; k < size; ++k)
          {
            const T &factor = weight[k / packets * weights.row_step];
            sums[k].entries += std::real(factor) * x[k % packets].entries;
            if constexpr (is_complex)
              imaginary_sums[k].entries += factor.imag() * x[k % packets].entries;
          }
        }
#pragma GCC unroll 12
        for (std::ptrdiff_t k = 0; k < size; ++k)
        {
          if constexpr (is_complex)
            add_rotated(sums[k], imaginary_sums[k], std::make_index_sequence<n>());
          sums[k].store(out[k / packets] + done + k % packets * n);
        }
      }
    }

    template <int height, bool add, typename T, typename Input, typename Output>
    inline void multiply_strips(Strided<T> weights, const Input input, const Output output,
                                const int n_out, const int width, int row = 0)
    {
      constexpr bool is_real = std::is_same_v<T, double>;
      for (; row + height <= n_out; row += height, weights.first += height * weights.row_step)
      {
        std::array<double *, height> out{};
        for (int r = 0; r < height; ++r)
          out[r] = output(row + r);
        int done = 0;
        if constexpr (is_real)
          multiply_tiles<height, 3, lanes, add>(weights, input, out.data(), width, done);
        multiply_tiles<height, 2, lanes, add>(weights, input, out.data(), width, done);
        multiply_tiles<height, 1, lanes, add>(weights, input, out.data(), width, done);
        if constexpr (lanes > 4)
          multiply_tiles<height, 1, 4, add>(weights, input, out.data(), width, done);
        if constexpr (lanes > 2)
          multiply_tiles<height, 1, 2, add>(weights, input, out.data(), width, done);
        if constexpr (is_real)
          multiply_tiles<height, 1, 1, add>(weights, input, out.data(), width, done);
      }
      if constexpr (height > 1)
        if (row < n_out)
          multiply_strips<height - 1, add>(weights, input, output, n_out, width, row);
    }
  } // namespace detail

  /// This many rows of a product fill the registers.
  template <typename T>
  constexpr int strip_height = std::is_same_v<T, double> ? 4 : 3;

  /// output(r) (+)= the sum over i of weights(r, i) input(i), for r < n_out. Rows have `width`
  /// doubles, which complex weights take in pairs.
  template <bool add, typename T, typename Input, typename Output>
  void multiply_panel(const Strided<T> &weights, const Input &input, const Output &output,
                      const int n_out, const int width)
  {
    detail::multiply_strips<strip_height<T>, add>(weights, input, output, n_out, width);
  }
} // namespace cloak
