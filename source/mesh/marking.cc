#include <cloak/mesh/marking.h>

namespace cloak
{
  namespace
  {
    constexpr int bins_per_halving = 16;
    constexpr int n_bins = 60 * bins_per_halving;

    /// The indicators in logarithmic bins, from the largest down.
    struct Histogram
    {
      Histogram(const Vector &indicators, const Communicator &group)
        : bins(indicators.size()), shares(0., n_bins)
      {
        const double sum = group.sum(total(indicators));
        for (int c = 0; c < count(bins); ++c)
        {
          const double share = sum > 0 ? indicators[c] / sum : 0;
          bins[c] =
            static_cast<int>(std::min(-bins_per_halving * std::log2(share) + 0.3, n_bins - 1.));
          shares[bins[c]] += share;
        }
        shares = group.sum(shares);
      }

      /// Returns how many bins from the top it takes to hold the fraction.
      int bins_holding(const double fraction) const
      {
        int n = 0;
        for (double held = 0; n < n_bins - 1 && held < fraction; ++n)
          held += shares[n];
        return n;
      }

      std::vector<int> bins;
      Vector shares;
    };
  } // namespace

  void mark_largest(const Vector &indicators, const double fraction, const Communicator &group,
                    std::vector<Mark> &marks)
  {
    AssertDimension(indicators.size(), marks.size());
    const Histogram histogram(indicators, group);
    const int end = histogram.bins_holding(fraction);
    for (int c = 0; c < count(marks); ++c)
      if (histogram.bins[c] < end)
        marks[c] = Mark::refine;
  }

  void mark_smallest(const Vector &indicators, const double fraction, const Communicator &group,
                     std::vector<Mark> &marks)
  {
    AssertDimension(indicators.size(), marks.size());
    const Histogram histogram(indicators, group);
    const int start = histogram.bins_holding(1 - fraction);
    for (int c = 0; c < count(marks); ++c)
      if (fraction > 0 && histogram.bins[c] >= start && marks[c] == Mark::keep)
        marks[c] = Mark::coarsen;
  }

  std::vector<Mark> mark_cells(const AdaptivitySettings &settings, const int n_cells,
                               const Vector &of_error, const Vector *of_design,
                               const Communicator &group)
  {
    std::vector<Mark> marks(n_cells, settings.uniform ? Mark::refine : Mark::keep);
    if (settings.uniform)
      return marks;
    mark_largest(of_error, settings.refine_fraction, group, marks);
    if (of_design != nullptr)
      mark_largest(*of_design, settings.design_fraction, group, marks);
    mark_smallest(of_error, settings.coarsen_fraction, group, marks);
    return marks;
  }

  void AdaptivitySettings::declare_parameters(ParameterValues &values)
  {
    values.add_choice("Adaptivity/Strategy", &uniform,
                      {{"goal-oriented", false}, {"uniform", true}},
                      "Whether to refine where the error in Q arises, or everywhere.");
    values.add_parameter("Adaptivity/Cycles", &cycles, Pattern::integer(0, 20),
                         "The number of refinements after the first mesh. Blank: none for a graded "
                         "design that is optimized or read from a file, or if the degree or the "
                         "cells are given; otherwise as many as the error estimate asks for.",
                         OnRestart::free);
    values.add_parameter("Adaptivity/Tolerance", &tolerance, Pattern::number(0),
                         "The cycles end when the estimated error is below this fraction of Q. "
                         "With 0 they never end early.",
                         OnRestart::free);
    values.add_parameter("Adaptivity/Maximum unknowns", &maximum_unknowns, Pattern::number(0),
                         "The cycles end before a mesh with more real state unknowns than this. "
                         "With 0 there is no limit.",
                         OnRestart::free);
    values.add_parameter("Adaptivity/Refine fraction", &refine_fraction, Pattern::above(0, 1),
                         "The cells with the largest indicators are refined, up to this fraction "
                         "of the indicators' sum.");
    values.add_parameter("Adaptivity/Coarsen fraction", &coarsen_fraction, Pattern::number(0, 0.5),
                         "The cells of host and PML with the smallest indicators are coarsened, up "
                         "to this fraction of the sum, but not below the first mesh.");
    values.add_parameter("Adaptivity/Design fraction", &design_fraction, Pattern::number(0, 1),
                         "An optimization also refines the cloak cells that hold this fraction of "
                         "the gradient's variation within cells.");
    values.add_parameter("Adaptivity/Estimate error", &estimate_error, Pattern::boolean(),
                         "Whether to estimate the discretization error. Blank: yes, except in a "
                         "check of the derivatives. A run with cycles always estimates it.",
                         OnRestart::free);
    values.add_parameter(
      "Adaptivity/Optimize afresh", &optimize_afresh, Pattern::boolean(),
      "Whether a refinement study optimizes from the start on each mesh, or evaluates one design.");
  }
} // namespace cloak
