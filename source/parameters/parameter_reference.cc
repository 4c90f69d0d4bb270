#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/parameters/declarations.h>

namespace cloak
{
  std::string ValueType::describe() const
  {
    switch (kind)
    {
      case Kind::choice:
      {
        std::string list = choices;
        replace_all(list, "|", ", ");
        return "one of: " + list;
      }
      case Kind::boolean:
        return "true or false";
      case Kind::text:
        return "text";
      case Kind::path:
        return "a path";
      case Kind::paths:
        return "paths";
      default:
        break;
    }
    std::string words = kind == Kind::integer ? "a whole number" : "a number";
    const bool bounded = std::isfinite(most);
    if (excludes_least)
      return words + " above " + exact_text(least) + (bounded ? ", up to " + exact_text(most) : "");
    if (bounded)
      return words + " from " + exact_text(least) + " to " + exact_text(most);
    return std::isfinite(least) ? words + " of at least " + exact_text(least) : words;
  }

  std::string Declaration::section() const
  {
    const std::size_t slash = key.find('/');
    return slash == std::string::npos ? "" : key.substr(0, slash);
  }

  std::string Declaration::name() const
  {
    return key.substr(key.find('/') + 1);
  }

  std::string parameter_reference()
  {
    std::string page = "# Parameter reference\n\n"
                       "This page is the output of `cloak --print-reference`. [Input "
                       "files](input.md) has the syntax.\n"
                       "A restart may change only the settings marked ↻.\n";
    const Declaration *previous = nullptr;
    for (const Declaration &entry : declarations())
    {
      if (previous == nullptr || previous->section() != entry.section())
        page += "\n## " + (entry.section().empty() ? "Top level" : entry.section()) +
                "\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
      previous = &entry;
      page += "| `" + entry.name() + "`" + (entry.free_on_restart ? " ↻" : "") + " | " +
              (entry.default_value.empty() ? "blank" : "`" + entry.default_value + "`") + " | " +
              entry.type.describe() + " | " + entry.meaning + " |\n";
    }
    return page;
  }
} // namespace cloak
