#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/result_tables.h>
#include <cloak/output/sweep_verdict.h>

#include <algorithm>
#include <map>

namespace cloak
{
  namespace
  {
    std::string stretches(const std::map<double, bool> &is_useful)
    {
      std::string words;
      for (auto first = is_useful.begin(); first != is_useful.end();)
      {
        const auto end = std::find_if(
          first, is_useful.end(), [&](const auto &entry) { return entry.second != first->second; });
        if (first->second)
          words += (words.empty() ? "" : ", ") + rounded_text(first->first, 6) +
                   (std::next(first) == end ? "" : " to " + rounded_text(std::prev(end)->first, 6));
        first = end;
      }
      return words;
    }

    /// The design's source that is nearest to a row's angle.
    const Source &source_nearest(const Results &results, const double angle)
    {
      const auto distance = [&](const Source &source)
      { return norm(direction_at(angle_of(source.direction)) - direction_at(angle)); };
      return *std::min_element(results.waves.sources.begin(), results.waves.sources.end(),
                               [&](const Source &a, const Source &b)
                               { return distance(a) < distance(b); });
    }
  } // namespace

  std::string sweep_source_name(const Results &results, const double angle)
  {
    const std::optional<Point> &position = source_nearest(results, angle).position;
    return position ? "the source at " + point_text(*position, results.dimension)
                    : "angle " + rounded_text(angle, 6) + "°";
  }

  double useful_gain_db(const Results &results)
  {
    if (!results.goal->maximizes())
      return 10;
    double best = -HUGE_VAL;
    for (const SweepPoint &point : results.sweep)
      best = std::max(best, gain_db(point, *results.goal));
    return std::round(10 * (best - 3)) / 10;
  }

  std::vector<std::string> describe_useful_bands(const Results &results)
  {
    if (results.sweep.empty())
      return {};
    const double useful = useful_gain_db(results);
    std::map<double, std::map<double, bool>> by_angle;
    std::map<double, std::map<double, bool>> by_frequency;
    for (const SweepPoint &point : results.sweep)
      by_angle[point.angle][point.frequency] = by_frequency[point.frequency][point.angle] =
        gain_db(point, *results.goal) >= useful;

    std::vector<std::string> lines;
    const auto describe =
      [&](const std::string &start, const std::map<double, bool> &cut, const char *varied)
    {
      const std::string words = stretches(cut);
      const std::string line =
        text(start, " the ", results.goal->device(),
             results.goal->maximizes()            ? " is within 3 dB of its best gain "
             : results.goal->observes_receivers() ? " gains at least 10 dB at the receivers "
             : !results.goal->target()            ? " gains at least 10 dB "
                                                  : " gains at least 10 dB in the target ",
             "at ", words.empty() ? "none of the swept " : "", varied, words.empty() ? "" : " ",
             words, ".");
      if (cut.size() > 1 && std::count(lines.begin(), lines.end(), line) == 0)
        lines.push_back(line);
    };
    const auto nearest = [](const auto &cuts, const auto &distance)
    {
      return *std::min_element(cuts.begin(), cuts.end(),
                               [&](const auto &a, const auto &b)
                               { return distance(a.first) < distance(b.first); });
    };
    const Range shown = results.shown_waves();
    for (int w = shown.first; w < shown.first + shown.size; ++w)
    {
      const Source &source = results.source_of(w);
      const auto [angle, over_frequency] = nearest(
        by_angle, [&](const double other) { return norm(direction_at(other) - source.direction); });
      describe(source.position ? "For " + sweep_source_name(results, angle)
                               : "At angle " + rounded_text(angle, 6),
               over_frequency, "frequencies");
      const auto [frequency, over_angle] =
        nearest(by_frequency,
                [&](const double other) { return std::abs(other - results.frequency_of(w)); });
      if (!source.position)
        describe("At frequency " + frequency_text(results, frequency), over_angle, "angles");
    }
    return lines;
  }

  std::optional<BandGain> gain_over_band(const Results &results)
  {
    if (results.design.waves.empty())
      return {};
    const std::vector<double> &own = results.waves.frequencies;
    const auto [lowest, highest] = std::minmax_element(own.begin(), own.end());
    const auto add = [](SweepPoint &sum, const SweepPoint &row)
    {
      sum.cross_section += row.cross_section;
      sum.bare_cross_section += row.bare_cross_section;
      sum.q += row.q;
      sum.bare_q += row.bare_q;
    };
    SweepPoint swept{};
    double least = HUGE_VAL;
    bool has_others = false;
    for (const SweepPoint &row : results.sweep)
      if (row.frequency >= *lowest * (1 - 1e-9) && row.frequency <= *highest * (1 + 1e-9) &&
          norm(direction_at(angle_of(source_nearest(results, row.angle).direction)) -
               direction_at(row.angle)) < 1e-6)
      {
        add(swept, row);
        least = std::min(least, gain_db(row, *results.goal));
        has_others = has_others || std::none_of(own.begin(), own.end(),
                                                [&](const double f)
                                                { return std::abs(f / row.frequency - 1) < 1e-6; });
      }
    SweepPoint designed{};
    for (int w = 0; w < count(results.design.waves); ++w)
      add(designed, {0, 0, results.design.waves[w].cross_section, results.bare_cross_section[w],
                     results.design.waves[w].q, results.bare_q[w], 0});
    if (!has_others || !std::isfinite(gain_db(swept, *results.goal)))
      return {};
    return BandGain{*lowest, *highest, gain_db(swept, *results.goal), least,
                    gain_db(designed, *results.goal)};
  }
} // namespace cloak
