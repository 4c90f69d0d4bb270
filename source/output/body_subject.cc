#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/subject.h>

#include <iomanip>

namespace cloak
{
  namespace
  {
    /// A body without a cloak, whose results are its echoes.
    class BodySubject : public Subject
    {
      std::vector<Case> cases(const Results & /*results*/) const override
      {
        return {{"bare body", true}};
      }
      std::string description(const Results & /*results*/) const override { return "A bare body"; }

      std::vector<std::string> verdict(const Results &results) const override
      {
        return accuracy_lines(results);
      }

      std::vector<std::string> headline(const Results &results) const override
      {
        const auto decibels = [&](const Complex &echo)
        {
          return text(std::fixed, std::setprecision(2), shown_strength(results, echo), " ",
                      strength_unit(results));
        };
        std::vector<std::string> lines = receiver_lines(results);
        if (const std::optional<BandResult> &band = results.band)
          lines.push_back(text("Over ", band_name(results), " the mean target strength is ",
                               decibels(std::sqrt(band->mean.echo.with_design)),
                               " and the mean cross-section ",
                               rounded_text(band->mean.cross_section.with_design), "."));
        if (!results.far_field.echo.empty())
          lines.push_back(text("At ", wave_name(results, 0), ", the target strength is ",
                               decibels(results.far_field.echo[0]), " and the cross-section ",
                               rounded_text(results.bare_cross_section[0]), "."));
        if (!results.sweep.empty())
        {
          const auto [weakest, strongest] =
            std::minmax_element(results.sweep.begin(), results.sweep.end(),
                                [](const SweepPoint &a, const SweepPoint &b)
                                { return std::norm(a.echo) < std::norm(b.echo); });
          lines.push_back(text("Over the ", results.sweep.size(),
                               " waves of sweep.csv it reaches from ", decibels(weakest->echo),
                               " to ", decibels(strongest->echo), ", the latter at frequency ",
                               frequency_text(results, strongest->frequency), " and ",
                               sweep_source_name(results, strongest->angle), "."));
        }
        return lines;
      }

      std::vector<TitledTable> wave_tables(const Results &results) const override
      {
        Table columns{{"cross-section", "absorption"}};
        for (int w = 0; w < count(results.far_field.echo); ++w)
          columns.push_back({number_cell(results.bare_cross_section[w], 5),
                             number_cell(results.absorbs() ? results.absorption[w] : NAN)});
        return {{"Echoes", echo_table(results, columns)}};
      }

      bool is_judged_by_echo() const override { return true; }

      std::string sweep_advice() const override
      {
        return "Raise Discretization/Degree, or add that frequency to Waves/Frequencies, for which "
               "the mesh is refined.";
      }
    };
  } // namespace

  std::shared_ptr<const Subject> make_body_subject()
  {
    return std::make_shared<BodySubject>();
  }
} // namespace cloak
