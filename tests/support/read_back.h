#pragma once

#include <string>
#include <vector>

namespace cloak::test
{
  /// The numbers that read_back.py prints for a file, or for a kit's folder with its kerf and
  /// feature size.
  std::vector<double> read_back(const std::string &path,
                                const std::vector<std::string> &lengths = {});
} // namespace cloak::test
