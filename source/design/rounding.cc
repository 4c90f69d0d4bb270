#include <cloak/base/dense_algebra.h>
#include <cloak/design/rounding.h>

namespace cloak
{
  namespace
  {
    /// Greedily lowers Σ slope + ½ |Σ effect|² over the rows that it takes, while that pays well.
    /// Returns -1 for those rows, and 1 for the others.
    Vector choose_flips(const Vector &slopes, const Matrix &effects)
    {
      constexpr double least_share = 3e-3;
      const Vector curvatures = column(effects.rowwise().squaredNorm());
      Vector signs(1., slopes.size());
      Matrix effect(effects.columns(), 1);
      for (double gained = 0; count(slopes) > 0;)
      {
        const Vector gains = -signs * (slopes + column(product(effects, effect))) - curvatures / 2.;
        const double best = gains.max();
        if (best <= least_share * gained)
          break;
        // The first of several mirror images is taken, whatever the last digits say.
        int i = 0;
        while (gains[i] < (1 - 1e-4) * best)
          ++i;
        effect += signs[i] * effects.row(i).transpose();
        signs[i] = -signs[i];
        gained += best;
      }
      return signs;
    }

    Vector flipped(Vector x, const std::vector<int> &undecided, const SearchSpace &space,
                   const Numbering &numbers, const Matrix &factor, const Vector &gradient)
    {
      const auto other = [&](const int c)
      { return x[c] == space.upper ? space.lower : space.upper; };
      Matrix table =
        side_by_side(as_column(gradient).select_rows(undecided), factor.select_rows(undecided));
      for (int i = 0; i < table.rows(); ++i)
        table.row(i) *= other(undecided[i]) - x[undecided[i]];
      // The choice among equals must not depend on the partition.
      Matrix own(count(undecided), 1);
      for (int i = 0; i < own.rows(); ++i)
        own(i, 0) = static_cast<double>(numbers[undecided[i]]);
      Matrix all = space.group.gather_rows(own, true);
      std::sort(all.begin(), all.end());
      std::vector<std::int64_t> places;
      for (const double number : own)
        places.push_back(std::lower_bound(all.begin(), all.end(), number) - all.begin());
      table = Numbering(space.group, places).gather(table);
      const Vector signs = choose_flips(column(table), table.slice(1, factor.columns()));
      for (int i = 0; i < count(undecided); ++i)
        if (signs[places[i]] < 0)
          x[undecided[i]] = other(undecided[i]);
      return x;
    }
  } // namespace

  Vector round_to_bounds(const Vector &x, const SearchSpace &space, const Numbering &numbers,
                         const Matrix &factor,
                         const std::function<Evaluation(const Vector &)> &evaluate)
  {
    Assert(space.lowers.size() == 0 && std::isfinite(space.upper - space.lower),
           dealii::ExcMessage("Rounding needs two finite bounds that all entries share."));
    constexpr double undecided_beyond = 0.1;
    Vector rounded(x.size());
    std::vector<int> undecided;
    for (int c = 0; c < count(x); ++c)
    {
      rounded[c] = 2 * x[c] > space.lower + space.upper ? space.upper : space.lower;
      if (std::abs(rounded[c] - x[c]) > undecided_beyond * (space.upper - space.lower))
        undecided.push_back(c);
    }

    constexpr int most_rounds = 10;
    Evaluation at_rounded = evaluate(rounded);
    for (int round = 0; round < most_rounds; ++round)
    {
      Vector trial = flipped(rounded, undecided, space, numbers, factor, at_rounded.gradient);
      Evaluation at_trial = evaluate(trial);
      if (at_trial.value >= at_rounded.value - 1e-9 * std::abs(at_rounded.value))
        break;
      rounded = std::move(trial);
      at_rounded = std::move(at_trial);
    }
    return rounded;
  }
} // namespace cloak
