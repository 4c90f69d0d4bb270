#include <cloak/base/errors.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/overview.h>
#include <cloak/output/subject.h>
#include <cloak/output/sweep_verdict.h>

namespace cloak
{
  namespace
  {
    std::string as_enumeration(const std::vector<std::string> &items)
    {
      std::string words;
      for (int i = 0; i < count(items); ++i)
        words += (i == 0 ? "" : i + 1 == count(items) ? " and " : ", ") + items[i];
      return words;
    }
  } // namespace

  std::string subject_of(const Results &results)
  {
    const int n_waves = count(results.waves.weights);
    return text(results.subject->description(results), " in ", results.dimension, "D",
                results.symmetry->description(), results.has_ground ? " over a ground" : "",
                ", for ",
                results.waves.band ? band_name(results)
                : n_waves == 1     ? "the wave of " + wave_name(results, 0)
                                   : text(n_waves, " waves"),
                ".");
  }

  std::string trust_in(const Results &results)
  {
    std::vector<std::string> made;
    std::vector<std::string> missing;
    if (results.far_field.mismatch.size() > 0)
      made.emplace_back("Green's formula");
    if (results.parts)
      made.emplace_back("a mesh that follows the edges");
    if (std::isfinite(results.estimated_error()))
      made.emplace_back("a higher degree");
    else
      missing.emplace_back(results.settings.run.estimates_error
                             ? "a higher degree"
                             : "a higher degree (Adaptivity/Estimate error)");
    if (!results.sweep_errors.empty())
      made.emplace_back("a higher degree at some of the sweep's frequencies");
    if (results.band)
      made.push_back(text(results.band->spectrum.size(), " other frequencies of the band"));
    else if (results.subject->band_gain(results))
      made.emplace_back("frequencies between the design's");
    if (!results.validation.empty())
      made.push_back(text(results.settings.validation.samples, " fresh samples"));
    for (const std::string &check : results.subject->missing_checks(results))
      missing.push_back(check);
    const int n = count(results.warnings);
    return text(!results.is_in_doubt() ? "No check raised a doubt."
                : n == 1               ? "Read the warning below before you trust this."
                         : text("Read the ", n, " warnings below before you trust this."),
                made.empty() ? "" : " Checked against " + as_enumeration(made) + ".",
                missing.empty() ? "" : " Not checked against " + as_enumeration(missing) + ".");
  }
} // namespace cloak
