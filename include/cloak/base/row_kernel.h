#pragma once

#include <array>
#include <cstddef>
#include <cstring>

// This kernel sums weighted rows of a multivector, where sparse products spend their time.
// tests/benchmarks/kernels.cc shows that it is faster than Eigen.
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

    /// A list of n_in rows of a row-major array that is `width` doubles wide.
    struct Rows
    {
      const double *block;
      const int *indices;
      int n_in;
      int width;
    };

    /// Takes as many tiles of `packets` packets as fit in the width.
    template <int packets, int n, bool add>
    inline void combine_tiles(const double *weights, const Rows &in, double *out, int &done)
    {
      for (; done + packets * n <= in.width; done += packets * n)
      {
        std::array<Packet<n>, packets> sums{};
        for (int i = 0; i < in.n_in; ++i)
        {
          const double *row = in.block + static_cast<std::size_t>(in.indices[i]) * in.width + done;
#pragma GCC unroll 4
          for (std::ptrdiff_t p = 0; p < packets; ++p)
          {
            Packet<n> x;
            x.load(row + p * n);
            sums[p].entries += weights[i] * x.entries;
          }
        }
#pragma GCC unroll 4
        for (std::ptrdiff_t p = 0; p < packets; ++p)
        {
          double *target = out + done + p * n;
          if constexpr (add)
          {
            Packet<n> old;
            old.load(target);
            sums[p].entries += old.entries;
          }
          sums[p].store(target);
        }
      }
    }

    template <bool add>
    inline void combine_row(const double *weights, const Rows &in, double *out)
    {
      int done = 0;
      combine_tiles<4, lanes, add>(weights, in, out, done);
      combine_tiles<1, lanes, add>(weights, in, out, done);
      combine_tiles<1, lanes / 2, add>(weights, in, out, done);
      if constexpr (lanes == 8)
        combine_tiles<1, 2, add>(weights, in, out, done);
      if constexpr (lanes > 2)
        combine_tiles<1, 1, add>(weights, in, out, done);
    }
  } // namespace detail

  /// out (+)= the sum over i < n of weights[i] times row rows[i] of an array `width` doubles wide.
  inline void combine_rows(const double *weights, const int *rows, const int n, const double *block,
                           const int width, double *out, const bool add)
  {
    if (add)
      detail::combine_row<true>(weights, {block, rows, n, width}, out);
    else
      detail::combine_row<false>(weights, {block, rows, n, width}, out);
  }
} // namespace cloak
