#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace cloak
{
  /// The values that a setting accepts. Each becomes one of deal.II's Patterns.
  struct Pattern
  {
    enum class Kind
    {
      number,
      integer,
      choice,
      boolean,
      text,
      path,
      paths
    };

    static Pattern number(const double least = -HUGE_VAL, const double most = HUGE_VAL)
    {
      return {Kind::number, least, most};
    }
    /// A number that is larger than `least`.
    static Pattern above(const double least, const double most = HUGE_VAL)
    {
      return {Kind::number, least, most, true};
    }
    static Pattern integer(const int least, const int most)
    {
      return {Kind::integer, 1. * least, 1. * most};
    }
    static Pattern choice(std::vector<std::string> names)
    {
      return {Kind::choice, 0, 0, false, std::move(names)};
    }
    static Pattern boolean() { return {Kind::boolean}; }
    static Pattern text() { return {Kind::text}; }
    /// The path of a file, or else one of these names.
    static Pattern path(std::vector<std::string> names = {})
    {
      return {Kind::path, 0, 0, false, std::move(names)};
    }
    static Pattern paths() { return {Kind::paths}; }

    /// Returns the accepted values in words.
    std::string describe() const;

    Kind kind = Kind::text;
    double least = -HUGE_VAL;
    double most = HUGE_VAL;
    bool excludes_least = false;
    std::vector<std::string> choices = {};
  };

  /// Whether a run that continues from a checkpoint may change a setting.
  enum class OnRestart
  {
    fixed,
    free
  };

  /// One setting of a parameter file.
  struct Declaration
  {
    std::string section() const;
    std::string name() const;

    /// The key has the form `Section/Name`, or `Name` at the top level.
    std::string key;
    /// A setting may be left blank if its default is blank.
    std::string default_value;
    Pattern pattern;
    std::string meaning;
    OnRestart on_restart = OnRestart::fixed;
  };

  using Declarations = std::vector<Declaration>;

  /// Returns a table of the settings of each section, in Markdown.
  std::string reference_tables(const Declarations &declarations);
} // namespace cloak
