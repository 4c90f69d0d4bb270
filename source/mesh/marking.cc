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

      /// How many bins from the top it takes to hold the fraction.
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
    const Histogram histogram(indicators, group);
    const int end = histogram.bins_holding(fraction);
    for (int c = 0; c < count(marks); ++c)
      if (histogram.bins[c] < end)
        marks[c] = Mark::refine;
  }

  void mark_smallest(const Vector &indicators, const double fraction, const Communicator &group,
                     std::vector<Mark> &marks)
  {
    const Histogram histogram(indicators, group);
    const int start = histogram.bins_holding(1 - fraction);
    for (int c = 0; c < count(marks); ++c)
      if (fraction > 0 && histogram.bins[c] >= start && marks[c] == Mark::keep)
        marks[c] = Mark::coarsen;
  }
} // namespace cloak
