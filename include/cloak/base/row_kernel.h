#pragma once

#include <array>
#include <cstddef>
#include <cstring>

// Sums of weighted rows of a block. Interpolation, loads and sparse products all spend their time
// here. tests/benchmarks/kernels.cc shows that this is faster than Eigen for both kinds.
namespace cloak
{
  namespace detail
  {
#if defined(__AVX512F__)
    constexpr int lanes = 8;
#elif defined(__AVX__)
    constexpr int lanes = 4;
#else
    constexpr int lanes = 2;
#endif

    /// The compiler's own vector type. Plain arrays of sums do not stay in registers.
    template <int n>
    struct Packet
    {
      using Entries [[gnu::vector_size(n * sizeof(double))]] = double;

      void load(const double *from) { std::memcpy(&entries, from, sizeof entries); }
      void store(double *to) const { std::memcpy(to, &entries, sizeof entries); }

      Entries entries;
    };

    /// n_in rows of a block with the given width. Each output row has n_in weights.
    struct Rows
    {
      const double *block;
      const int *indices;
      int n_in;
      int width;
    };

    /// Takes as many tiles of `height` output rows and `packets` packets as fit in the width.
    template <int height, int packets, int n, bool add>
    inline void combine_tiles(const double *weights, const Rows &in, double *const *out, int &done)
    {
      for (; done + packets * n <= in.width; done += packets * n)
      {
        std::array<Packet<n>, std::size_t(height) * packets> sums{};
        for (int i = 0; i < in.n_in; ++i)
        {
          const double *row = in.block + static_cast<std::size_t>(in.indices[i]) * in.width + done;
#pragma GCC unroll 4
          for (std::ptrdiff_t p = 0; p < packets; ++p)
          {
            Packet<n> x;
            x.load(row + p * n);
#pragma GCC unroll 9
            for (int r = 0; r < height; ++r)
              sums[r * packets + p].entries += weights[r * in.n_in + i] * x.entries;
          }
        }
#pragma GCC unroll 18
        for (std::ptrdiff_t k = 0; k < std::ptrdiff_t(height) * packets; ++k)
        {
          double *target = out[k / packets] + done + k % packets * n;
          if constexpr (add)
          {
            Packet<n> old;
            old.load(target);
            sums[k].entries += old.entries;
          }
          sums[k].store(target);
        }
      }
    }

    template <int height, bool add>
    inline void combine_strip(const double *weights, const Rows &in, double *const *out)
    {
      constexpr int widest = height == 1 ? 4 : height <= 4 || lanes == 8 ? 2 : 1;
      int done = 0;
      combine_tiles<height, widest, lanes, add>(weights, in, out, done);
      combine_tiles<height, 1, lanes, add>(weights, in, out, done);
      combine_tiles<height, 1, lanes / 2, add>(weights, in, out, done);
      if constexpr (lanes == 8)
        combine_tiles<height, 1, 2, add>(weights, in, out, done);
      if constexpr (lanes > 2)
        combine_tiles<height, 1, 1, add>(weights, in, out, done);
    }

    template <int height, bool add, typename Output>
    inline void combine_strips(const double *weights, const Rows &in, const int n_out,
                               const Output &output, int &done)
    {
      for (; done + height <= n_out; done += height)
      {
        std::array<double *, height> out{};
        for (int r = 0; r < height; ++r)
          out[r] = output(done + r);
        combine_strip<height, add>(weights + static_cast<std::ptrdiff_t>(done) * in.n_in, in,
                                   out.data());
      }
    }
  } // namespace detail

  /// out (+)= the sum over i < n of weights[i] times row rows[i] of a block with the given width.
  inline void combine_rows(const double *weights, const int *rows, const int n, const double *block,
                           const int width, double *out, const bool add)
  {
    if (add)
      detail::combine_strip<1, true>(weights, {block, rows, n, width}, &out);
    else
      detail::combine_strip<1, false>(weights, {block, rows, n, width}, &out);
  }

  /// The same for each of n_out rows of weights, into output(row). They share the loads from the
  /// block.
  template <bool add, typename Output>
  void combine_rows_many(const double *weights, const int n_out, const int *rows, const int n,
                         const double *block, const int width, const Output &output)
  {
    const detail::Rows in{block, rows, n, width};
    int done = 0;
    detail::combine_strips<9, add>(weights, in, n_out, output, done);
    detail::combine_strips<4, add>(weights, in, n_out, output, done);
    detail::combine_strips<1, add>(weights, in, n_out, output, done);
  }
} // namespace cloak
