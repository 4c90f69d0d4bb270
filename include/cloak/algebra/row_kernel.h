#pragma once

#include <cstddef>

namespace cloak
{
  namespace detail
  {
    template <int chunk>
    inline void combine_chunks(const double *weights, const int *rows, const int n,
                               const double *block, const int width, double *out, const bool add,
                               int &done)
    {
      for (; done + chunk <= width; done += chunk)
      {
        double sum[chunk] = {}; // NOLINT(modernize-avoid-c-arrays): stays in registers
        for (int i = 0; i < n; ++i)
        {
          const double *row = block + static_cast<std::size_t>(rows[i]) * width + done;
#pragma omp simd
          for (int j = 0; j < chunk; ++j)
            sum[j] += weights[i] * row[j];
        }
        if (add)
          for (int j = 0; j < chunk; ++j)
            out[done + j] += sum[j];
        else
          for (int j = 0; j < chunk; ++j)
            out[done + j] = sum[j];
      }
    }
  } // namespace detail

  /// out (+)= the sum over i < n of weights[i] times row rows[i] of a block with the given width.
  /// Interpolation, loads and sparse products all spend their time here.
  inline void combine_rows(const double *weights, const int *rows, const int n, const double *block,
                           const int width, double *out, const bool add)
  {
    int done = 0;
    detail::combine_chunks<32>(weights, rows, n, block, width, out, add, done);
    detail::combine_chunks<8>(weights, rows, n, block, width, out, add, done);
    detail::combine_chunks<2>(weights, rows, n, block, width, out, add, done);
    detail::combine_chunks<1>(weights, rows, n, block, width, out, add, done);
  }
} // namespace cloak
