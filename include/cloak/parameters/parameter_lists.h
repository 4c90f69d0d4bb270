#pragma once

#include <cloak/base/point.h>
#include <cloak/parameters/expression.h>
#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// Numbers, fractions and start:step:end ranges, separated by commas.
  std::vector<double> read_numbers(const ParameterValues &values, const std::string &key);

  /// What in such a list may be meant otherwise than it is read.
  std::vector<std::string> list_warnings(const ParameterValues &values, const std::string &key);

  /// The same, all positive, and with no comma that could be a decimal one.
  std::vector<double> read_frequencies(const ParameterValues &values, const std::string &key);

  /// Reads vectors that are separated by semicolons. Each has as many coordinates as the space or
  /// as the mesh.
  std::vector<Point> read_points(const ParameterValues &values, const std::string &key,
                                 int dimension, int mesh_dimension);

  /// One formula, or a square tensor of them by rows.
  std::vector<Expression> read_tensor(const ParameterValues &values, const std::string &key,
                                      int dimension);
} // namespace cloak
