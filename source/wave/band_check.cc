#include <cloak/wave/band_check.h>

namespace cloak
{
  namespace
  {
    /// Returns Q at other frequencies, for each of them and within that by source.
    Vector energies_at(const WaveSet &waves, const std::vector<double> &frequencies)
    {
      const WaveSystem &known = waves.frequencies[0].system();
      const Communicator &groups = waves.ranks.across_groups;
      const std::vector<Source> &sources = waves.settings.sources;
      SolvePlan plan = known.plan;
      plan.condense = false;
      SolverSlots slots;
      Vector q(0., frequencies.size() * sources.size());
      for (int f = groups.rank(); f < count(frequencies); f += groups.size())
      {
        const Exterior exterior(waves.discretization, known.physics, frequencies[f], sources,
                                known.whole_observation.matrix);
        for (int n = 0; n < exterior.n_harmonics; ++n)
        {
          WaveSystem system(exterior, n, plan, slots.of(n));
          system.set_material(waves.material());
          q[std::slice(f * sources.size(), sources.size(), 1)] +=
            ForwardProblem(system, sources).solve().observed.q;
        }
      }
      return groups.sum(q);
    }

    Vector summed_over_sources(const Vector &by_wave, const std::vector<double> &weights)
    {
      Vector sums(0., by_wave.size() / weights.size());
      for (int wave = 0; wave < count(by_wave); ++wave)
        sums[wave / count(weights)] += weights[wave % count(weights)] * by_wave[wave];
      return sums;
    }
  } // namespace

  BandCheck::BandCheck(WaveSet &waves) : own(waves.settings.frequencies)
  {
    const Band &band = waves.settings.band.value();
    const std::vector<double> &weights = waves.settings.source_weights;
    const std::vector<double> between = band.between(own);
    const Vector at_own = summed_over_sources(waves.q(), weights);
    Vector at_between = summed_over_sources(energies_at(waves, between), weights);
    waves.ranks.world.broadcast(std::begin(at_between), at_between.size());

    const int n = count(own);
    std::vector<double> all(2 * n + 1);
    std::merge(own.begin(), own.end(), between.begin(), between.end(), all.begin());
    const Vector shares = band.shares(all);
    own_mean = total(band.shares(own) * at_own);
    bare_mean = total(band.shares(own) * summed_over_sources(waves.bare_q(), weights));
    finer_mean = total(Vector(shares[std::slice(1, n, 2)]) * at_own) +
                 total(Vector(shares[std::slice(0, n + 1, 2)]) * at_between);
    for (int i = 0; i <= n; ++i)
    {
      const double expected = (at_own[std::max(i - 1, 0)] + at_own[std::min(i, n - 1)]) / 2;
      // Single precision keeps rounding from deciding between two that are alike by symmetry.
      by_error.emplace(static_cast<float>(shares[2 * i] * std::abs(at_between[i] - expected)),
                       between[i]);
    }
  }

  bool BandCheck::is_resolved(const double noisy_mean) const
  {
    // A gain of more than 40 dB survives on no bench, and need not be resolved.
    return std::abs(finer_mean - own_mean) <=
           0.1 * std::max({own_mean, noisy_mean, 1e-4 * bare_mean});
  }

  std::vector<double> BandCheck::more_frequencies() const
  {
    const int n = count(own);
    const int wanted = band_count_from(finer_mean > 2 * own_mean ? 2 * n : n + 1);
    std::vector<double> more = own;
    for (auto worst = by_error.begin(); worst != by_error.end() && count(more) < wanted; ++worst)
      more.push_back(worst->second);
    std::sort(more.begin(), more.end());
    return more;
  }
} // namespace cloak
