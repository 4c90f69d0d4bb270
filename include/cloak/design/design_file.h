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
    /// There are 2^dimension corners for each row, or none.
    std::vector<Point> corners;
    /// These are empty where the file has no such column.
    std::vector<double> sound_speeds;
    std::vector<double> densities;
  };

  DesignFile read_design_file(const std::string &path, int dimension, double sound_speed,
                              const GradedMaterial &material = GradedMaterial());

  /// Reads a design from text that is already decoded. The path serves in messages.
  DesignFile parse_design(const std::string &content, const std::string &path, int dimension,
                          double sound_speed, const GradedMaterial &material = GradedMaterial());
} // namespace cloak
