#pragma once

#include <cloak/base/point.h>
#include <cloak/parameters/expression.h>
#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// Reads numbers, fractions and start:step:end ranges that are separated by commas.
  std::vector<double> read_numbers(const ParameterValues &values, const std::string &key);

  /// Returns warnings about entries of such a list that the user may have meant differently.
  std::vector<std::string> list_warnings(const ParameterValues &values, const std::string &key);

  /// Reads a list of positive numbers, and refuses a comma that could be a decimal mark.
  std::vector<double> read_frequencies(const ParameterValues &values, const std::string &key);

  /// Reads vectors that are separated by semicolons. Each has as many coordinates as the space or
  /// as the mesh.
  std::vector<Point> read_points(const ParameterValues &values, const std::string &key,
                                 int dimension, int mesh_dimension);

  /// Reads the points of lines such as "0, 1 to 4, 1 in 5", which are separated by semicolons.
  std::vector<Point> read_lines(const ParameterValues &values, const std::string &key,
                                int dimension, int mesh_dimension);

  /// Reads one formula, or a tensor of `dimension` × `dimension` formulas row by row.
  std::vector<Expression> read_tensor(const ParameterValues &values, const std::string &key,
                                      int dimension);
} // namespace cloak
