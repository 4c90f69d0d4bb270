#pragma once

#include <cloak/parameters/parameter_file.h>

#include <map>
#include <memory>
#include <optional>

namespace dealii
{
  class ParameterHandler;
}

namespace cloak
{
  /// The value of every setting, in a ParameterHandler, and where each came from.
  class ParameterValues
  {
  public:
    /// Checks each value against its declaration. A later assignment replaces an earlier one.
    explicit ParameterValues(const std::vector<Assignment> &assignments = {});

    std::string text_of(const std::string &key) const;
    std::optional<double> optional_number(const std::string &key) const;
    double number(const std::string &key) const { return optional_number(key).value(); }
    int integer(const std::string &key) const { return static_cast<int>(number(key)); }
    bool boolean(const std::string &key) const { return text_of(key) == "true"; }
    /// The place of the value among the declared choices.
    int choice(const std::string &key) const;
    std::vector<std::string> paths(const std::string &key) const;

    /// Whether the user wrote a value for it.
    bool is_given(const std::string &key) const { return places.count(key) > 0; }

    /// The place, key and value, to start a message.
    std::string describe(const std::string &key) const;
    [[noreturn]] void refuse(const std::string &key, const std::string &reason) const;

    /// Records what the run chose for a setting, for as_file().
    void resolve(const std::string &key, const std::string &value) { resolved[key] = value; }

    /// As if that were the default, and the user had written nothing.
    void replace(const std::string &key, const std::string &value);

    /// A parameter file with every setting.
    std::string as_file(bool with_meanings) const;

  private:
    std::shared_ptr<dealii::ParameterHandler> handler;
    std::map<std::string, std::string> places;
    std::map<std::string, std::string> resolved;
  };
} // namespace cloak
