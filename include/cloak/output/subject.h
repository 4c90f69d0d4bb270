#pragma once

#include <cloak/output/result_tables.h>
#include <cloak/output/sweep_verdict.h>

namespace cloak
{
  /// What a run is about: a design, or a bare body. It chooses the words, tables and comparisons of
  /// the log and the report.
  class Subject
  {
  public:
    virtual ~Subject() = default;

    /// One of the scenes that the figures set side by side.
    struct Case
    {
      std::string label;
      bool has_design;
    };
    /// The design's own case comes first.
    virtual std::vector<Case> cases(const Results &results) const = 0;

    /// Returns the start of a sentence that says what was designed or judged.
    virtual std::string description(const Results &results) const = 0;
    /// Returns the main result in decibels, in a few short paragraphs.
    virtual std::vector<std::string> headline(const Results &results) const = 0;
    /// Returns the figures behind the headline, in the same form.
    virtual std::vector<std::string> verdict(const Results &results) const = 0;
    /// Returns the tables with a row for each wave.
    virtual std::vector<TitledTable> wave_tables(const Results &results) const = 0;
    /// Returns the checks that the run could have made, but was not asked to.
    virtual std::vector<std::string> missing_checks(const Results & /*results*/) const
    {
      return {};
    }
    /// Returns warnings about the subject itself.
    virtual std::vector<std::string> warnings(const Results & /*results*/) const { return {}; }

    /// These say what a sweep shows of the gain, if there is one.
    virtual std::optional<BandGain> band_gain(const Results & /*results*/) const { return {}; }
    virtual std::vector<std::string> useful_bands(const Results & /*results*/) const { return {}; }

    /// Returns whether the echo is a main result, whose error is therefore checked.
    virtual bool is_judged_by_echo() const { return false; }
    /// These return advice for a discretization error that is too large.
    virtual std::string mesh_advice() const
    {
      return "Raise Discretization/Degree or Adaptivity/Cycles.";
    }
    virtual std::string sweep_advice() const = 0;
  };

  std::shared_ptr<const Subject> make_body_subject();

  /// What the words about a design depend on.
  struct DesignWords
  {
    /// The material, as in "graded sound speed". Solid parts are counted instead.
    std::string material;
    /// Whether an optimizer may have made the design.
    bool may_be_optimized = false;
    /// What to do about a design that is worse than none.
    std::string remedy =
      "Try more Optimizer/Iterations or Starts, or bounds that include the host.";
  };

  std::shared_ptr<const Subject> make_design_subject(DesignWords words);

  /// Returns the sentences with which every verdict ends.
  std::vector<std::string> accuracy_lines(const Results &results);

  /// Returns the largest share of a last harmonic among all waves and the sweep, or 0 if none has
  /// more than one.
  double largest_last_harmonic(const Results &results);
} // namespace cloak
