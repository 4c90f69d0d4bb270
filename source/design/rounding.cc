#include <cloak/algebra/lapack.h>
#include <cloak/design/rounding.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    /// Each row of `effects` is what one flip adds to the error. Flips greedily while that pays
    /// well, and returns which rows it took.
    std::vector<bool> choose_flips(const Matrix &effects, Vector error)
    {
      constexpr int most_flips = 2000;
      constexpr double least_gain = 1e-3;
      Vector squares(effects.rows());
      for (int i = 0; i < effects.rows(); ++i)
        squares[i] = std::inner_product(effects.row(i), effects.row(i + 1), effects.row(i), 0.);
      Vector signs(1., squares.size());
      for (int flip = 0; flip < most_flips && effects.size() > 0; ++flip)
      {
        const Vector gains = -2. * signs * column(product(effects, as_column(error))) - squares;
        const double best = gains.max();
        if (best <= least_gain * total(error * error))
          break;
        // Of mirror images the first is taken, whatever the last digits say.
        int i = 0;
        while (gains[i] < (1 - 1e-4) * best)
          ++i;
        error += signs[i] * Vector(effects.row(i), error.size());
        signs[i] = -signs[i];
      }
      std::vector<bool> flipped(signs.size());
      for (int i = 0; i < count(signs); ++i)
        flipped[i] = signs[i] < 0;
      return flipped;
    }
  } // namespace

  Vector round_to_two_values(const Vector &tau, const double lower, const double upper,
                             const Matrix &factor, const Communicator &group)
  {
    constexpr double undecided_beyond = 0.1;
    Vector rounded(tau.size());
    std::vector<int> undecided;
    for (int c = 0; c < count(tau); ++c)
    {
      rounded[c] = 2 * tau[c] > lower + upper ? upper : lower;
      if (std::abs(rounded[c] - tau[c]) > undecided_beyond * (upper - lower))
        undecided.push_back(c);
    }
    const auto other = [&](const int c) { return rounded[c] == upper ? lower : upper; };

    Matrix effects = factor.select_rows(undecided);
    for (int i = 0; i < effects.rows(); ++i)
      for (int j = 0; j < effects.columns(); ++j)
        effects(i, j) *= other(undecided[i]) - rounded[undecided[i]];
    const std::vector<bool> flipped =
      choose_flips(group.gather_rows(effects, true),
                   column(group.sum(transposed_product(factor, as_column(rounded - tau)))));
    const std::int64_t first = group.offset(count(undecided));
    for (int i = 0; i < count(undecided); ++i)
      if (flipped[first + i])
        rounded[undecided[i]] = other(undecided[i]);
    return rounded;
  }
} // namespace cloak
