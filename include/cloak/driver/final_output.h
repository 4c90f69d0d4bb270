#pragma once

#include <cloak/driver/model.h>
#include <cloak/output/log.h>
#include <cloak/report/pictures.h>
#include <cloak/uncertainty/validation.h>

// The last steps of a run. All are collective.
namespace cloak
{
  /// Puts what all ranks have spent so far into the results.
  void account(Results &results, const Ranks &ranks);

  /// A mesh and the waves on it.
  template <int dim>
  struct Scene
  {
    const Grid<dim> &grid;
    WaveSet &waves;
  };

  /// Solves for the fields with the design, whose τ is on that scene's cloak, and without it on the
  /// model's grid. Writes them for ParaView, adds their far fields to the results, and returns
  /// their pictures on the first rank. The model is left at its material.
  template <int dim>
  Pictures write_fields(const Scene<dim> &cloaked, const Grid<dim> &grid, Model &model,
                        const Vector &tau, const Validation *validation, Results &results);

  /// Prints the results, and writes their tables, report.html and, last of all, summary.json.
  void write_summary_and_report(Results &results, const Pictures &pictures,
                                const Parameters &parameters, const Ranks &ranks, Log &log);
} // namespace cloak
