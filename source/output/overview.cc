#include <cloak/base/errors.h>
#include <cloak/output/overview.h>
#include <cloak/output/sweep_verdict.h>
#include <cloak/output/verdict.h>

namespace cloak
{
  namespace
  {
    std::string material_words(const Results &results, const Parameters &parameters)
    {
      if (results.parts)
        return text(results.parts->parts.size(), results.is_axial ? " solid ring" : " solid part",
                    results.parts->parts.size() == 1 ? "" : "s");
      if (parameters.design.two_materials)
        return "two materials";
      return parameters.has_table() ? "the table's material" : "graded sound speed";
    }

    std::string as_enumeration(const std::vector<std::string> &items)
    {
      std::string words;
      for (int i = 0; i < count(items); ++i)
        words += (i == 0 ? "" : i + 1 == count(items) ? " and " : ", ") + items[i];
      return words;
    }
  } // namespace

  std::string subject_of(const Results &results, const Parameters &parameters)
  {
    const int n_waves = count(results.waves.weights);
    const std::string setting =
      text(results.is_axial ? "in 3D with axial symmetry" : text("in ", results.dimension, "D"),
           results.has_ground ? " over a ground" : "", ", for ",
           n_waves == 1 ? "the wave of " + wave_name(results, 0) : text(n_waves, " waves"), ".");
    if (results.is_bare)
      return "A bare body " + setting;
    return text(
      parameters.optimizes() ? "A layer of " : "A given layer of ",
      material_words(results, parameters),
      results.goal == GoalKind::hide
        ? (results.obstacle_measure > 0 ? " to hide the obstacle, " : " to scatter little, ")
      : results.goal == GoalKind::focus ? " to focus sound on the target, "
                                        : " to shield the target, ",
      setting);
  }

  std::string trust_in(const Results &results, const Parameters &parameters)
  {
    std::vector<std::string> made;
    std::vector<std::string> missing;
    if (results.far_field.mismatch.size() > 0)
      made.emplace_back("Green's formula");
    if (results.parts)
      made.emplace_back("a mesh that follows the edges");
    if (!results.cycles.empty() &&
        std::isfinite(results.cycles.back().values[CycleRecord::estimated_error]))
      made.emplace_back("a higher degree");
    else
      missing.emplace_back(parameters.estimates_error()
                             ? "a higher degree"
                             : "a higher degree (Adaptivity/Estimate error)");
    if (!results.sweep_errors.empty())
      made.emplace_back("a higher degree at some of the sweep's frequencies");
    if (band_gain(results))
      made.emplace_back("frequencies between the design's");
    else if (results.waves.frequencies.size() > 1 && !results.is_bare)
      missing.emplace_back("frequencies between the design's (Sweep/Frequencies)");
    if (!results.validation.empty())
      made.push_back(text(parameters.validation.samples, " fresh samples"));
    else if (!results.is_bare)
      missing.emplace_back("fresh samples of the error (Validation/Samples)");

    const int n = count(results.warnings);
    return text(n == 0   ? "No check raised a doubt."
                : n == 1 ? "Read the warning below before you trust this."
                         : text("Read the ", n, " warnings below before you trust this."),
                made.empty() ? "" : " Checked against " + as_enumeration(made) + ".",
                missing.empty() ? "" : " Not checked against " + as_enumeration(missing) + ".");
  }
} // namespace cloak
