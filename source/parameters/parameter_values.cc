#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/parameters/declarations.h>
#include <cloak/parameters/parameter_values.h>
#include <cloak/formats/table_row.h>

#include <deal.II/base/parameter_handler.h>

#include <filesystem>
#include <utility>

namespace cloak
{
  namespace
  {
    using Kind = ValueType::Kind;
    namespace Patterns = dealii::Patterns;

    const Declaration &declaration_of(const std::string &key)
    {
      for (const Declaration &entry : declarations())
        if (entry.key == key)
          return entry;
      throw RunError("The setting " + key + " is not declared.");
    }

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

    std::unique_ptr<Patterns::PatternBase> pattern_of(const Declaration &entry)
    {
      const ValueType &type = entry.type;
      if (type.kind == Kind::choice)
        return Patterns::List(Patterns::Selection(type.choices),
                              entry.default_value.empty() ? 0 : 1, 1)
          .clone();
      if (type.kind == Kind::boolean)
        return Patterns::List(Patterns::Bool(), entry.default_value.empty() ? 0 : 1, 1).clone();
      if (type.kind != Kind::number && type.kind != Kind::integer)
        return Patterns::Anything().clone();
      const Patterns::Double number(std::max(type.least, Patterns::Double::min_double_value),
                                    std::min(type.most, Patterns::Double::max_double_value));
      return Patterns::List(number, entry.default_value.empty() ? 0 : 1, 1).clone();
    }

    /// Choices match in any letter case, and with spaces, hyphens or underscores.
    std::string choice_key(const std::string_view choice)
    {
      std::string key = folded(choice);
      for (const char *mark : {"-", "_", "\u2013", "\u2011"})
        replace_all(key, mark, " ");
      return key;
    }

    std::optional<std::string> plain_number(const ValueType &type, const std::string &value)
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

    /// The value in the one spelling that the handler knows, or nothing if it is not acceptable.
    std::optional<std::string> plain_value(const Declaration &entry, const Assignment &assignment)
    {
      const std::string &value = assignment.value;
      if (value.empty() && entry.type.kind != Kind::text)
        return entry.default_value.empty() ? std::optional(value) : std::nullopt;
      switch (entry.type.kind)
      {
        case Kind::number:
        case Kind::integer:
          return plain_number(entry.type, value);
        case Kind::choice:
          for (const std::string_view choice : split(entry.type.choices, '|'))
            if (choice_key(choice) == choice_key(value))
              return std::string(choice);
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

  ParameterValues::ParameterValues(const std::vector<Assignment> &assignments)
    : handler(std::make_shared<dealii::ParameterHandler>())
  {
    for (const Declaration &entry : declarations())
      in_section(*handler, entry,
                 [&] {
                   handler->declare_entry(entry.name(), entry.default_value, *pattern_of(entry),
                                          entry.meaning);
                 });
    for (const Assignment &assignment : assignments)
    {
      const Declaration &entry = declaration_of(assignment.key);
      const std::optional<std::string> value = plain_value(entry, assignment);
      if (!value)
      {
        const bool comma =
          assignment.value.find(',') != std::string::npos && parse_number(assignment.value, true);
        throw InputError(text(assignment.place, ": ", entry.key, " = ", excerpt(assignment.value),
                              ": ",
                              comma ? "this looks like a decimal comma. Write a decimal point, and "
                                      "no separator of thousands."
                                    : "the value must be " + entry.type.describe() + "."));
      }
      in_section(*handler, entry, [&] { handler->set(entry.name(), *value); });
      if (value->empty())
        places.erase(entry.key);
      else
        places[entry.key] = assignment.place;
    }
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

  int ParameterValues::choice(const std::string &key) const
  {
    const std::vector<std::string_view> choices = split(declaration_of(key).type.choices, '|');
    return static_cast<int>(std::find(choices.begin(), choices.end(), text_of(key)) -
                            choices.begin());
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
    for (const Declaration &entry : declarations())
    {
      if (entry.section() != section)
      {
        file += text(section.empty() ? "" : "end\n", "\nsubsection ", entry.section(), "\n");
        section = entry.section();
      }
      const std::string indent = section.empty() ? "" : "  ";
      const bool lists_values = entry.type.kind == Kind::choice;
      if (with_meanings)
        file +=
          as_comment(entry.meaning + (lists_values ? " (" + entry.type.choices + ")" : ""), indent);
      std::string value =
        resolved.count(entry.key) > 0 ? resolved.at(entry.key) : text_of(entry.key);
      replace_all(value, "#", "\\#");
      file += text(indent, "set ", entry.name(), " =", value.empty() ? "" : " ", value, "\n");
    }
    return file + "end\n";
  }
} // namespace cloak
