#include <cloak/base/numbers.h>
#include <cloak/output/subject.h>

namespace cloak
{
  double largest_last_harmonic(const Results &results)
  {
    double largest = 0;
    for (const double share : results.far_field.last_harmonic)
      largest = std::max(largest, share);
    for (const SweepPoint &point : results.sweep)
      largest = std::max(largest, point.last_harmonic);
    return largest;
  }

  std::vector<std::string> accuracy_lines(const Results &results)
  {
    std::vector<std::string> lines;
    if (const double share = largest_last_harmonic(results); share > 0)
      lines.push_back(text("The last harmonic about the axis scatters at most ",
                           rounded_text(share, 1), " of a wave's power."));
    if (const double error = results.estimated_error(); std::isfinite(error))
      lines.push_back("The estimated discretization error in Q is " + rounded_text(error, 2) + ".");
    return lines;
  }
} // namespace cloak
