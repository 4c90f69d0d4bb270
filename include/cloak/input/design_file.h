#pragma once

#include <cloak/base/point.h>

#include <string>
#include <vector>

namespace cloak
{
  /// The rows of a design.csv.
  struct DesignFile
  {
    std::vector<Point> centres;
    std::vector<double> tau;
    /// 2^dimension for each row, or none.
    std::vector<Point> corners;
  };

  /// The largest |τ| that we take. Beyond it no mesh could resolve the wave, so it is a mistake of
  /// units.
  constexpr double largest_tau = 10;

  DesignFile read_design_file(const std::string &path, int dimension, double sound_speed);

  /// The same for decoded text. The path serves in messages.
  DesignFile parse_design(const std::string &content, const std::string &path, int dimension,
                          double sound_speed);
} // namespace cloak
