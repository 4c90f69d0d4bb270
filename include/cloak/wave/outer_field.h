#pragma once

#include <cloak/wave/outgoing_waves.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// The scattered fields of the first waves beyond the rim of a tight domain. Every rank has them
  /// whole.
  class OuterField
  {
  public:
    /// Takes the waves at their current material. Collective on all ranks.
    OuterField(WaveSet &waves, int n_waves);

    /// Returns a row for each point, and a column for each wave. With axial symmetry, y < 0 is the
    /// half-plane opposite to the mesh's.
    MultiVector at(const std::vector<Point> &points) const;

  private:
    struct Part
    {
      OutgoingWaves series;
      int first_wave;
      MultiVector coefficients;
    };

    int width;
    /// There is a part for each frequency and harmonic.
    std::vector<Part> parts;
  };
} // namespace cloak
