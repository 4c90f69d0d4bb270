#pragma once

#include <cloak/base/errors.h>
#include <cloak/output/results.h>
#include <cloak/report/pictures.h>

namespace cloak
{
  struct Figure
  {
    /// The name of the figure's file, without the ending.
    std::string name;
    std::string caption;
    std::string svg;
  };

  struct Figures
  {
    /// The first picture of the design, which stands beside the verdict.
    std::optional<Figure> design;
    std::vector<Figure> fields;
    /// The figures that share a row with another. They are one list, so that no row stays half
    /// empty.
    std::vector<Figure> small;
    std::vector<Figure> mesh;
  };

  /// Draws the design, the fields and the mesh, where the run has them.
  Figures draw_field_figures(const Results &results, const Pictures &pictures);

  /// Adds charts of the sweep, the far field, the history, the statistics and the convergence,
  /// where the run has them.
  void add_chart_figures(const Results &results, std::vector<Figure> &figures);
  void add_sweep_figures(const Results &results, std::vector<Figure> &figures);

  inline std::string strength_label(const Results &results)
  {
    return "target strength [" + strength_unit(results) + "]";
  }
} // namespace cloak
