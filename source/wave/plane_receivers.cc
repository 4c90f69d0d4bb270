#include <cloak/wave/plane_receivers.h>

namespace cloak
{
  namespace
  {
    /// Returns exp(iφ) to rounding. A compiler does not vectorize the library's sine and cosine.
    [[gnu::always_inline]] inline Complex unit_phasor(const double phase)
    {
      // A Taylor series gives a quarter of the angle, which is at most π/4, and two squarings the
      // rest.
      const double turns = phase / (2 * pi);
      const double x = pi / 2 * (turns - std::nearbyint(turns));
      double cosine = 1;
      double sine = 1;
#pragma GCC unroll 8
      for (int n = 16; n > 0; n -= 2)
      {
        cosine = 1 - x * x * cosine * (1. / (n * (n - 1)));
        sine = 1 - x * x * sine * (1. / (n * (n + 1)));
      }
      const Complex half = times({cosine, x * sine}, {cosine, x * sine});
      return times(half, half);
    }
  } // namespace

  PlaneReceivers::PlaneReceivers(const std::vector<Point> &wave_vectors, const int n_sources)
    : vectors(3, count(wave_vectors)), heard(2, count(wave_vectors)),
      sums(2 * n_sources, count(wave_vectors))
  {
    for (int i = 0; i < vectors.columns(); ++i)
      vectors.col(i) = wave_vectors[i];
  }

  void PlaneReceivers::add(const Emitter &emitter, const Complex *strengths)
  {
    const int n = vectors.columns();
    const double *k = vectors.data();
    const Emitter e = emitter;
    double *real = heard.row_data(0);
    double *imaginary = heard.row_data(1);
    for (int i = 0; i < n; ++i)
    {
      const auto along = [&](const Point &x)
      { return k[i] * x[0] + k[n + i] * x[1] + k[2 * n + i] * x[2]; };
      const double slope = along(e.axis);
      const Complex factor = times(
        {e.monopole.real() - slope * e.dipole.imag(), e.monopole.imag() + slope * e.dipole.real()},
        unit_phasor(along(e.position)));
      real[i] = factor.real();
      imaginary[i] = factor.imag();
    }
    for (int j = 0; 2 * j < sums.rows(); ++j)
    {
      const Complex strength = strengths[j];
      sums.row(2 * j) += strength.real() * heard.row(0) - strength.imag() * heard.row(1);
      sums.row(2 * j + 1) += strength.imag() * heard.row(0) + strength.real() * heard.row(1);
    }
  }

  MultiVector PlaneReceivers::amplitudes() const
  {
    MultiVector result(sums.columns(), sums.rows() / 2);
    for (int i = 0; i < result.rows(); ++i)
      for (int j = 0; j < result.columns(); ++j)
        result(i, j) = {sums(2 * j, i), sums(2 * j + 1, i)};
    return result;
  }
} // namespace cloak
