#pragma once

#include <cloak/wave/operator_term.h>

namespace cloak
{
  /// Adds up what many plane waves in 3D hear of many emitters. A far field takes billions of such
  /// pairs, so this works on all directions at once, with vector instructions.
  class PlaneReceivers
  {
  public:
    /// Each receiver has the wave exp(i k·x) of one wave vector k.
    PlaneReceivers(const std::vector<Point> &wave_vectors, int n_sources);

    void add(const Emitter &emitter, const Complex *strengths);

    /// Returns the sums, by receiver and source.
    MultiVector amplitudes() const;

  private:
    // Each of these has a column for each receiver.
    Matrix vectors;
    Matrix heard;
    /// Two rows for each source hold the real and imaginary parts.
    Matrix sums;
  };
} // namespace cloak
