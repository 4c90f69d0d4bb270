// What a workshop needs to build solid parts. All of its files are in millimetres.
#pragma once

#include <cloak/output/results.h>

#include <filesystem>

namespace cloak
{
  /// Writes the template, the outlines to cut and, in the plane, the plate to print. The record
  /// must have a kit, and the sources must have been placed.
  void export_kit(const std::filesystem::path &folder, const PartsRecord &record,
                  const Domain &domain, const std::vector<Source> &sources, const LengthUnit &unit);

  /// Returns each file of the run's kit, and how to use it.
  std::vector<std::pair<std::string, std::string>> describe_kit(const Results &results);
} // namespace cloak
