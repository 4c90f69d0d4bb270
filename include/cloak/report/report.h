#pragma once

#include <cloak/input/parameters.h>
#include <cloak/output/results.h>
#include <cloak/report/pictures.h>

#include <filesystem>

namespace cloak {
struct Figure {
  /// Of its file, without the ending.
  std::string name;
  std::string caption;
  std::string svg;
  /// Whether it takes the page's whole width.
  bool wide = false;
};

struct Section {
  std::string title;
  std::vector<Figure> figures;
};

/// The figures that the run has content for.
std::vector<Section> draw_figures(const Results &results, const Pictures &pictures, const Parameters &parameters);

/// Writes report.html, which needs no other file, and each figure into figures/.
void write_report(const std::filesystem::path &directory, const Results &results, const Parameters &parameters, const std::vector<Section> &sections);
}
