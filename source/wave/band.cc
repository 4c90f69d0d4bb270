#include <cloak/base/errors.h>
#include <cloak/base/gauss_rule.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/spectrum_table.h>
#include <cloak/wave/band.h>

namespace cloak
{
  namespace
  {
    std::pair<double, double> read_band_ends(const ParameterValues &values)
    {
      const std::string key = "Waves/Band";
      std::string words = values.text_of(key);
      for (const char *hyphen : {"d-o", "d_o", "D-O"})
        replace_all(words, hyphen, "d o");
      words = folded(words);
      std::vector<double> ends;
      for (const auto &[name, octaves] : {std::pair<std::string, double>("third octave", 1. / 3),
                                          {"1/3 octave", 1. / 3},
                                          {"octave", 1}})
        if (words.rfind(name, 0) == 0)
        {
          const double middle = parse_fraction(trimmed(words.substr(name.size()))).value_or(0);
          ends = {middle / std::exp2(octaves / 2), middle * std::exp2(octaves / 2)};
        }
      if (ends.empty())
        for (const std::string_view item : split(words, ','))
          ends.push_back(parse_fraction(item).value_or(0));
      if (ends.size() != 2 || !(ends[0] > 0) || !(ends[1] > ends[0] * (1 + 1e-6)))
        values.refuse(key,
                      "give its lowest and its highest frequency, as in 891, 1122, or else its "
                      "middle, as in third octave 1000 or octave 500. Write decimal points.");
      constexpr double widest = 1000;
      if (ends[1] > widest * ends[0])
        values.refuse(key,
                      text("the highest frequency may be at most ", widest, " times the lowest."));
      return {ends[0], ends[1]};
    }
  } // namespace

  int band_count_from(const double n)
  {
    return *std::lower_bound(band_counts.begin(), band_counts.end() - 1, n);
  }

  Band::Band(const double lowest, const double highest, std::map<double, double> spectrum)
    : low(lowest), high(highest), levels(std::move(spectrum))
  {
  }

  void Band::declare_parameters(ParameterValues &values)
  {
    values.declare_entry("Waves/Band", "", Pattern::text(),
                         "A band of frequencies, as in 891, 1122 or third octave 1000 or octave "
                         "500. It replaces Frequencies: the run chooses them, and minimizes the "
                         "band's mean.");
    values.declare_entry("Waves/Spectrum", "flat", Pattern::path({"flat", "pink"}),
                         "The power per hertz by which that mean is weighted: constant, falling as "
                         "1/f, or from a table of frequency and level in dB.");
  }

  std::optional<Band> Band::parse_parameters(const ParameterValues &values, Findings &findings)
  {
    if (!values.is_given("Waves/Band"))
    {
      if (values.is_changed("Waves/Spectrum"))
        values.refuse("Waves/Spectrum", "a spectrum needs Waves/Band. Single frequencies take "
                                        "Waves/Weights.");
      return {};
    }
    const auto [low, high] = read_band_ends(values);
    const std::string spectrum = values.text_of("Waves/Spectrum");
    if (spectrum == "flat" || spectrum == "pink")
      return Band(low, high,
                  {{low, 0}, {high, spectrum == "pink" ? 10 * std::log10(low / high) : 0}});

    const std::map<double, double> levels = read_spectrum_table(spectrum, findings);
    // The usual names of a band's ends are rounded.
    constexpr double slack = 1.005;
    if (levels.begin()->first > slack * low || slack * levels.rbegin()->first < high)
      values.refuse("Waves/Spectrum",
                    text("its frequencies go from ", levels.begin()->first, " to ",
                         levels.rbegin()->first, ", and do not cover the band from ",
                         rounded_text(low, 6), " to ", rounded_text(high, 6), "."));
    return Band(low, high, levels);
  }

  std::vector<double> Band::first_frequencies(const double crossing_time) const
  {
    // The field turns about once as the frequency grows by one over that time. Gauss's points keep
    // an optimizer from trading the band's ends away.
    std::vector<double> frequencies;
    for (const auto &[t, weight] :
         gauss_rule(band_count_from(3 + 6 * (high - low) * crossing_time)))
      frequencies.push_back(low + t * (high - low));
    return frequencies;
  }

  std::vector<double> Band::between(const std::vector<double> &frequencies) const
  {
    std::vector<double> middles;
    for (int i = 0; i <= count(frequencies); ++i)
      middles.push_back(
        ((i > 0 ? frequencies[i - 1] : low) + (i < count(frequencies) ? frequencies[i] : high)) /
        2);
    return middles;
  }

  std::vector<double> Band::evenly(const int n) const
  {
    std::vector<double> middles(n);
    for (int i = 0; i < n; ++i)
      middles[i] = low + (2. * i + 1) / (2 * n) * (high - low);
    return middles;
  }

  double Band::power_between(const double from, const double to) const
  {
    const auto level_at = [&](const double f)
    {
      const auto above = levels.upper_bound(f);
      if (above == levels.begin() || above == levels.end())
        return (above == levels.end() ? std::prev(above) : above)->second;
      const auto [f0, level0] = *std::prev(above);
      const double t = f0 > 0 ? std::log(f / f0) / std::log(above->first / f0) : f / above->first;
      return level0 + t * (above->second - level0);
    };
    static const auto rule = gauss_rule(8);
    double power = 0;
    for (double start = from; start < to;)
    {
      const auto next_row = levels.upper_bound(start);
      const double end = next_row == levels.end() ? to : std::min(to, next_row->first);
      for (const auto &[t, weight] : rule)
        power += weight * (end - start) * std::pow(10, level_at(start + t * (end - start)) / 10);
      start = end;
    }
    return power;
  }

  Vector Band::shares(const std::vector<double> &frequencies) const
  {
    std::vector<double> borders = between(frequencies);
    borders.front() = low;
    borders.back() = high;
    Vector powers(frequencies.size());
    for (int i = 0; i < count(powers); ++i)
      powers[i] = power_between(borders[i], borders[i + 1]);
    return powers / powers.sum();
  }
} // namespace cloak
