#pragma once

#include <cloak/report/figures.h>

#include <filesystem>

namespace cloak
{
  /// Returns the figures that the run has content for, in the report's order.
  Figures draw_figures(const Results &results, const Pictures &pictures);

  /// Writes report.html, which needs no other file, and each figure into figures/.
  void write_report(const std::filesystem::path &directory, const Results &results,
                    const Figures &figures);
} // namespace cloak
