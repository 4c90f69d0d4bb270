#pragma once

#include <cloak/parameters/parameter_file.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <variant>

namespace dealii
{
  class ParameterHandler;
}

namespace cloak
{
  /// The names that a setting may have as its value, and what each stands for. The first is the
  /// default.
  template <typename T>
  using Choices = std::vector<std::pair<std::string, T>>;

  /// Makes the choices from a registry, whose entries each have a name.
  template <typename Type>
  Choices<Type> choices_of(const std::vector<Type> &registry)
  {
    Choices<Type> choices;
    choices.reserve(registry.size());
    for (const Type &type : registry)
      choices.emplace_back(type.name, type);
    return choices;
  }

  /// A ParameterHandler that also knows where each value came from, so that a message can name the
  /// line. It keeps deal.II's heavy header out of the modules that declare settings.
  ///
  /// It is used in three steps. Each module's `declare_parameters` declares its settings. Then
  /// assign() takes the user's values, and set_variables() stores them in the modules' variables.
  /// Last, each module's `parse_parameters` checks them and derives what follows from them.
  class ParameterValues
  {
  public:
    ParameterValues();

    /// An optional variable is blank by default.
    using Variable = std::variant<double *, int *, bool *, std::string *, std::optional<double> *,
                                  std::optional<int> *, std::optional<bool> *>;

    /// Declares a setting that its module reads with text_of() or a reader of lists.
    void declare_entry(const std::string &key, const std::string &default_value,
                       const Pattern &pattern, const std::string &meaning,
                       OnRestart on_restart = OnRestart::fixed);

    /// Declares a setting whose default is the variable's present value. The variable must stay in
    /// place until set_variables() is called.
    void add_parameter(const std::string &key, Variable variable, const Pattern &pattern,
                       const std::string &meaning, OnRestart on_restart = OnRestart::fixed);

    /// Declares a choice among names. If the first name is blank, the setting may be left blank.
    template <typename T>
    void add_choice(const std::string &key, T *variable, const Choices<T> &choices,
                    const std::string &meaning, const OnRestart on_restart = OnRestart::fixed)
    {
      std::vector<std::string> names;
      for (const auto &choice : choices)
        if (!choice.first.empty())
          names.push_back(choice.first);
      declare_entry(key, choices[0].first, Pattern::choice(names), meaning, on_restart);
      setters.emplace_back(
        [=](const ParameterValues &values)
        {
          for (const auto &choice : choices)
            if (choice.first == values.text_of(key))
              *variable = choice.second;
        });
    }

    /// Returns the settings section by section, in the order in which the sections were first used.
    const Declarations &declarations() const { return declared; }

    /// Checks the value against its pattern and stores it. It replaces any earlier one.
    void assign(const Assignment &assignment);
    /// Sets a value as if it were the default and the user had written nothing.
    void replace(const std::string &key, const std::string &value);
    /// Stores the values in the declared variables, and then forgets those variables.
    void set_variables();

    std::string text_of(const std::string &key) const;
    std::optional<double> optional_number(const std::string &key) const;
    double number(const std::string &key) const { return optional_number(key).value(); }
    std::vector<std::string> paths(const std::string &key) const;
    /// Returns whether the user wrote a value for the setting.
    bool is_given(const std::string &key) const { return places.count(key) > 0; }
    /// Returns whether the value differs from the default. A resolved parameter file lists every
    /// default, so is_given() alone does not show that the user chose a value.
    bool is_changed(const std::string &key) const;

    /// Returns the place, key and value of a setting, with which a message about it starts.
    std::string describe(const std::string &key) const;
    /// Throws an InputError about a setting.
    [[noreturn]] void refuse(const std::string &key, const std::string &reason) const;
    /// Throws an InputError about whichever of two conflicting settings the user wrote.
    [[noreturn]] void refuse_either(const std::string &first, const std::string &second,
                                    const std::string &reason) const
    {
      refuse(is_given(first) || !is_given(second) ? first : second, reason);
    }

    /// Records what the run chose for a setting, for as_file().
    void resolve(const std::string &key, const std::string &value) { resolved[key] = value; }
    /// Returns a parameter file with every setting.
    std::string as_file(bool with_meanings) const;

  private:
    const Declaration &declaration_of(const std::string &key) const;

    std::shared_ptr<dealii::ParameterHandler> handler;
    Declarations declared;
    std::vector<std::function<void(const ParameterValues &)>> setters;
    std::map<std::string, std::string> places;
    std::map<std::string, std::string> resolved;
  };
} // namespace cloak
