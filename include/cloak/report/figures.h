#pragma once

#include <cloak/base/errors.h>
#include <cloak/output/results.h>
#include <cloak/report/heat_map.h>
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
    /// The picture beside the headline: the design, or else the first chart.
    std::optional<Figure> design;
    /// The budget of errors, if there is one.
    std::vector<Figure> budget;
    /// The spectra, the receivers and the maps in decibels.
    std::vector<Figure> levels;
    std::vector<Figure> fields;
    /// The figures that share a row with another. They are one list, so that no row stays half
    /// empty.
    std::vector<Figure> small;
    std::vector<Figure> mesh;
  };

  /// Draws the design, the fields and the mesh, where the run has them.
  Figures draw_field_figures(const Results &results, const Pictures &pictures);

  /// Draws the band, the receivers and maps of the level, where the run has them.
  std::vector<Figure> draw_level_figures(const Results &results, const Pictures &pictures);

  /// Draws a bar for each source of error, if the budget is itemized.
  std::optional<Figure> draw_budget_figure(const Results &results);

  /// These give a plane's part of a figure's name, and of its caption.
  std::string plane_suffix(const Results &results, const Frame &frame);
  std::string plane_words(const Results &results, const Frame &frame);
  /// Returns the target and the receivers.
  Marks marks_of(const Results &results);

  /// Adds charts of the sweep, the far field, the history, the statistics and the convergence,
  /// where the run has them.
  void add_chart_figures(const Results &results, std::vector<Figure> &figures);
  void add_sweep_figures(const Results &results, std::vector<Figure> &figures);

  inline std::string strength_label(const Results &results)
  {
    return "target strength [" + strength_unit(results) + "]";
  }

  /// Adds a figure of how the elastic solids swing, for each wave that is shown.
  void add_solid_figures(const Results &results, const Displacements &solids,
                         std::vector<Figure> &figures);
} // namespace cloak
