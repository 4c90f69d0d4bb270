#pragma once

#include <cloak/base/point.h>
#include <cloak/material/graded_material.h>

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
    /// Empty where the file has no such column.
    std::vector<double> sound_speeds;
    std::vector<double> densities;
  };

  DesignFile read_design_file(const std::string &path, int dimension, double sound_speed,
                              const GradedMaterial &material = GradedMaterial());

  /// The same for decoded text. The path serves in messages.
  DesignFile parse_design(const std::string &content, const std::string &path, int dimension,
                          double sound_speed, const GradedMaterial &material = GradedMaterial());
} // namespace cloak
