#pragma once

#include <cloak/mesh/grid.h>
#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// How the mesh is refined from cycle to cycle.
  struct AdaptivitySettings
  {
    void declare_parameters(ParameterValues &values);

    bool uniform = false;
    std::optional<int> cycles;
    double tolerance = 0;
    double maximum_unknowns = 0;
    double refine_fraction = 0.7;
    double coarsen_fraction = 0.001;
    double design_fraction = 0.5;
    std::optional<bool> estimate_error;
    bool optimize_afresh = false;
  };

  /// Marks for refinement the cells with the largest indicators, which together hold the given
  /// fraction of the sum over all ranks. Indicators that differ only by rounding, as in a symmetric
  /// problem, get the same mark. Both vectors have one entry per owned cell. This is collective.
  void mark_largest(const Vector &indicators, double fraction, const Communicator &group,
                    std::vector<Mark> &marks);

  /// Marks for coarsening the unmarked cells with the smallest indicators, up to the given fraction
  /// of the sum. Both vectors have one entry per owned cell. This is collective.
  void mark_smallest(const Vector &indicators, double fraction, const Communicator &group,
                     std::vector<Mark> &marks);

  /// Returns the marks of the settings' strategy. The indicators of the error have one entry per
  /// owned cell, and so have those of the design, if they are given. This is collective.
  std::vector<Mark> mark_cells(const AdaptivitySettings &settings, int n_cells,
                               const Vector &of_error, const Vector *of_design,
                               const Communicator &group);
} // namespace cloak
