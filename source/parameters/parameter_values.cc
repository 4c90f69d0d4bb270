#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/table_row.h>
#include <cloak/parameters/parameter_values.h>

#include <deal.II/base/parameter_handler.h>

#include <filesystem>
#include <type_traits>
#include <utility>

namespace cloak
{
  namespace
  {
    using Kind = Pattern::Kind;
    namespace Patterns = dealii::Patterns;

    template <typename Action>
    void in_section(dealii::ParameterHandler &handler, const Declaration &entry,
                    const Action &action)
    {
      if (entry.section().empty())
        return action();
      handler.enter_subsection(entry.section());
      action();
      handler.leave_subsection();
    }

    std::unique_ptr<Patterns::PatternBase> library_pattern(const Pattern &pattern)
    {
      switch (pattern.kind)
      {
        case Kind::choice:
          return Patterns::Selection(joined(pattern.choices, "|")).clone();
        case Kind::boolean:
          return Patterns::Bool().clone();
        case Kind::integer:
          return Patterns::Integer(static_cast<int>(pattern.least), static_cast<int>(pattern.most))
            .clone();
        case Kind::number:
          return Patterns::Double(std::max(pattern.least, Patterns::Double::min_double_value),
                                  std::min(pattern.most, Patterns::Double::max_double_value))
            .clone();
        default:
          return nullptr;
      }
    }

    template <typename T>
    std::string text_of_value(const T &value)
    {
      if constexpr (std::is_same_v<T, std::string>)
        return value;
      else if constexpr (std::is_same_v<T, bool>)
        return value ? "true" : "false";
      else if constexpr (std::is_arithmetic_v<T>)
        return exact_text(value);
      else
        return "";
    }

    /// The text has passed the setting's pattern.
    template <typename T>
    void read_value(const std::string &plain, T &value)
    {
      if constexpr (std::is_same_v<T, std::string>)
        value = plain;
      else if constexpr (std::is_same_v<T, bool>)
        value = plain == "true";
      else if constexpr (std::is_arithmetic_v<T>)
        value = static_cast<T>(parse_number(plain).value());
      else if (!plain.empty())
        read_value(plain, value.emplace());
    }

    /// Choices match in any letter case, and with spaces, hyphens or underscores.
    std::string choice_key(const std::string_view choice)
    {
      std::string key = folded(choice);
      for (const char *mark : {"-", "_", "\u2013", "\u2011"})
        replace_all(key, mark, " ");
      return key;
    }

    std::optional<std::string> plain_number(const Pattern &type, const std::string &value)
    {
      const double number = parse_fraction(value).value_or(NAN);
      if ((!std::isnormal(number) && number != 0) || number < type.least || number > type.most ||
          (type.excludes_least && number == type.least) ||
          (type.kind == Kind::integer && number != std::floor(number)))
        return {};
      return exact_text(number);
    }

    std::string absolute_path(const std::string &directory, const std::string &path)
    {
      std::error_code error;
      const auto joined = std::filesystem::absolute(std::filesystem::path(directory) / path);
      const auto canonical = std::filesystem::weakly_canonical(joined.parent_path(), error);
      return error ? joined : canonical / joined.filename();
    }

    /// Returns the value in the spelling that the handler knows, or nothing if it is not valid.
    std::optional<std::string> plain_value(const Declaration &entry, const Assignment &assignment)
    {
      const std::string &value = assignment.value;
      if (value.empty() && entry.pattern.kind != Kind::text)
        return entry.default_value.empty() ? std::optional(value) : std::nullopt;
      for (const std::string &choice : entry.pattern.choices)
        if (choice_key(choice) == choice_key(value))
          return choice;
      switch (entry.pattern.kind)
      {
        case Kind::number:
        case Kind::integer:
          return plain_number(entry.pattern, value);
        case Kind::choice:
          return {};
        case Kind::boolean:
          for (const auto &[yes, no] :
               {std::pair("true", "false"), {"yes", "no"}, {"on", "off"}, {"1", "0"}})
            if (folded(value) == yes || folded(value) == no)
              return folded(value) == yes ? "true" : "false";
          return {};
        case Kind::path:
          return absolute_path(assignment.directory, value);
        case Kind::paths:
        {
          std::string list;
          for (const std::string &name : split_cells(value, ','))
          {
            const std::string path = absolute_path(assignment.directory, name);
            list += (list.empty() ? "" : ", ") +
                    (path.find(',') == std::string::npos ? path : '"' + path + "\",");
          }
          return list;
        }
        default:
          return value;
      }
    }

    std::string as_comment(const std::string &words, const std::string &indent)
    {
      std::string comment;
      std::string line = indent + "#";
      for (const std::string_view word : split(words, ' '))
      {
        if (line.size() + word.size() >= 90)
          comment += std::exchange(line, indent + "#") + "\n";
        line.append(" ").append(word);
      }
      return comment + line + "\n";
    }
  } // namespace

  ParameterValues::ParameterValues() : handler(std::make_shared<dealii::ParameterHandler>()) {}

  void ParameterValues::declare_entry(const std::string &key, const std::string &default_value,
                                      const Pattern &pattern, const std::string &meaning,
                                      const OnRestart on_restart)
  {
    Assert(std::none_of(declared.begin(), declared.end(),
                        [&](const Declaration &other) { return other.key == key; }),
           dealii::ExcMessage(key + " is declared twice."));
    const Declaration entry{key, default_value, pattern, meaning, on_restart};
    const auto last_of_section =
      std::find_if(declared.rbegin(), declared.rend(),
                   [&](const Declaration &other) { return other.section() == entry.section(); });
    declared.insert(last_of_section == declared.rend() ? declared.end() : last_of_section.base(),
                    entry);

    std::unique_ptr<Patterns::PatternBase> accepted = library_pattern(pattern);
    if (!accepted)
      accepted = Patterns::Anything().clone();
    else if (default_value.empty())
      accepted = Patterns::List(*accepted, 0, 1).clone();
    in_section(*handler, entry,
               [&] { handler->declare_entry(entry.name(), default_value, *accepted, meaning); });
  }

  void ParameterValues::add_parameter(const std::string &key, const Variable variable,
                                      const Pattern &pattern, const std::string &meaning,
                                      const OnRestart on_restart)
  {
    declare_entry(key,
                  std::visit([](const auto *value) { return text_of_value(*value); }, variable),
                  pattern, meaning, on_restart);
    setters.emplace_back(
      [=](const ParameterValues &values)
      { std::visit([&](auto *value) { read_value(values.text_of(key), *value); }, variable); });
  }

  void ParameterValues::set_variables()
  {
    for (const auto &set : std::exchange(setters, {}))
      set(*this);
  }

  const Declaration &ParameterValues::declaration_of(const std::string &key) const
  {
    for (const Declaration &entry : declared)
      if (entry.key == key)
        return entry;
    throw RunError("The setting " + key + " is not declared.");
  }

  void ParameterValues::assign(const Assignment &assignment)
  {
    const Declaration &entry = declaration_of(assignment.key);
    const std::optional<std::string> value = plain_value(entry, assignment);
    if (!value)
    {
      const bool comma =
        assignment.value.find(',') != std::string::npos && parse_number(assignment.value, true);
      throw InputError(text(
        assignment.place, ": ", entry.key, " = ", excerpt(assignment.value), ": ",
        comma
          ? "this looks like a decimal comma. Write a decimal point, and no separator of thousands."
          : "the value must be " + entry.pattern.describe() + "."));
    }
    replace(entry.key, *value);
    if (!value->empty())
      places[entry.key] = assignment.place;
  }

  std::string ParameterValues::text_of(const std::string &key) const
  {
    const Declaration &entry = declaration_of(key);
    return entry.section().empty() ? handler->get(key)
                                   : handler->get({entry.section()}, entry.name());
  }

  void ParameterValues::replace(const std::string &key, const std::string &value)
  {
    const Declaration &entry = declaration_of(key);
    in_section(*handler, entry, [&] { handler->set(entry.name(), value); });
    places.erase(key);
  }

  std::optional<double> ParameterValues::optional_number(const std::string &key) const
  {
    return parse_number(text_of(key));
  }

  bool ParameterValues::is_changed(const std::string &key) const
  {
    const std::string &usual = declaration_of(key).default_value;
    return text_of(key) != usual &&
           (!parse_number(usual) || optional_number(key) != parse_number(usual));
  }

  std::vector<std::string> ParameterValues::paths(const std::string &key) const
  {
    std::vector<std::string> list = split_cells(text_of(key), ',');
    list.erase(std::remove(list.begin(), list.end(), ""), list.end());
    return list;
  }

  std::string ParameterValues::describe(const std::string &key) const
  {
    return (is_given(key) ? places.at(key) + ": " : "") + key + " = " + excerpt(text_of(key));
  }

  void ParameterValues::refuse(const std::string &key, const std::string &reason) const
  {
    throw InputError(describe(key) + ": " + reason);
  }

  std::string ParameterValues::as_file(const bool with_meanings) const
  {
    std::string file;
    std::string section;
    for (const Declaration &entry : declared)
    {
      if (entry.section() != section)
      {
        file += text(section.empty() ? "" : "end\n", "\nsubsection ", entry.section(), "\n");
        section = entry.section();
      }
      const std::string indent = section.empty() ? "" : "  ";
      const bool lists_values = entry.pattern.kind == Kind::choice;
      if (with_meanings)
        file += as_comment(entry.meaning +
                             (lists_values ? " (" + joined(entry.pattern.choices, "|") + ")" : ""),
                           indent);
      std::string value =
        resolved.count(entry.key) > 0 ? resolved.at(entry.key) : text_of(entry.key);
      replace_all(value, "#", "\\#");
      file += text(indent, "set ", entry.name(), " =", value.empty() ? "" : " ", value, "\n");
    }
    return file + "end\n";
  }
} // namespace cloak
