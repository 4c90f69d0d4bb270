#pragma once

#include <cloak/design/design_model.h>
#include <cloak/report/pictures.h>
#include <cloak/uncertainty/validation.h>

// The last steps of a run. All are collective on all ranks.
namespace cloak
{
  /// Records in the results the time, solves and memory that all ranks have spent so far.
  void account(Results &results, const Ranks &ranks);

  /// Solves for the fields with the design on its scene, and without it on the model's grid. Writes
  /// them for ParaView, adds their far fields to the results, and returns their pictures on the
  /// first rank. The model is left at its material.
  template <int dim>
  Pictures write_fields(DesignModel<dim> &design, const Grid<dim> &grid, Model &model,
                        const Validation *validation, Run &run);

  /// Prints the results, and writes their tables, report.html and, last of all, summary.json.
  void write_summary_and_report(Run &run, const Pictures &pictures, const Ranks &ranks);
} // namespace cloak
