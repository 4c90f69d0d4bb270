#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace cloak
{
  /// What a setting accepts.
  struct ValueType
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

    Kind kind = Kind::text;
    double least = -HUGE_VAL;
    double most = HUGE_VAL;
    bool excludes_least = false;
    /// Separated by bars.
    std::string choices;

    /// The accepted values in words.
    std::string describe() const;
  };

  /// One setting. It is declared here and nowhere else.
  struct Declaration
  {
    /// As `Section/Key`.
    std::string key;
    /// If this is blank, the setting may be.
    std::string default_value;
    ValueType type;
    std::string meaning;
    /// Whether a restart may change it.
    bool free_on_restart = false;

    std::string section() const;
    std::string name() const;
  };

  /// All settings, section by section.
  const std::vector<Declaration> &declarations();

  /// The reference page of the manual, in Markdown.
  std::string parameter_reference();
} // namespace cloak
