#include <cloak/base/numbers.h>
#include <cloak/parameters/declarations.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/input/parameters.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    bool concerns_cloak(const Declaration &entry)
    {
      const std::array sections{"Design", "Uncertainty", "Objective", "Optimizer", "Validation"};
      return std::count(sections.begin(), sections.end(), entry.section()) > 0 ||
             entry.name().rfind("Cloak ", 0) == 0;
    }
  } // namespace

  std::string keep_to_bare_body(ParameterValues &values)
  {
    std::string left_out;
    if (values.text_of("Task") != "scatter")
      return left_out;
    for (const Declaration &entry : declarations())
      if (concerns_cloak(entry))
      {
        const std::string usual =
          entry.key == "Objective/Approximation" ? "deterministic" : entry.default_value;
        if (values.is_given(entry.key) && values.text_of(entry.key) != usual &&
            (!parse_number(usual) || values.optional_number(entry.key) != parse_number(usual)))
          left_out += (left_out.empty() ? "" : ", ") + entry.key;
        values.replace(entry.key, usual);
      }

    const std::vector<double> frequencies = read_frequencies(values, "Sweep/Frequencies");
    if (!frequencies.empty() && !values.is_given("Waves/Frequencies"))
      values.replace("Waves/Frequencies",
                     exact_text(*std::max_element(frequencies.begin(), frequencies.end())));
    const std::vector<double> angles = read_numbers(values, "Sweep/Angles");
    if (!angles.empty() && !values.is_given("Waves/Angles"))
      values.replace("Waves/Angles", exact_text(angles[0]));
    return left_out;
  }
} // namespace cloak
