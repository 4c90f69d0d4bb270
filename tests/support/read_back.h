#pragma once

#include <string>
#include <vector>

namespace cloak::test
{
  /// The numbers that read_back.py prints for a file.
  std::vector<double> read_back(const std::string &path);
} // namespace cloak::test
