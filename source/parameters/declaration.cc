#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/parameters/declaration.h>

namespace cloak
{
  std::string Pattern::describe() const
  {
    switch (kind)
    {
      case Kind::choice:
        return "one of: " + joined(choices, ", ");
      case Kind::boolean:
        return "true or false";
      case Kind::text:
        return "text";
      case Kind::path:
        return choices.empty() ? "a path" : joined(choices, ", ") + ", or a path";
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

  std::string reference_tables(const Declarations &declarations)
  {
    std::string page;
    const Declaration *previous = nullptr;
    for (const Declaration &entry : declarations)
    {
      if (previous == nullptr || previous->section() != entry.section())
        page += "\n## " + (entry.section().empty() ? "Top level" : entry.section()) +
                "\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
      previous = &entry;
      page += "| `" + entry.name() + "`" + (entry.on_restart == OnRestart::free ? " ↻" : "") +
              " | " + (entry.default_value.empty() ? "blank" : "`" + entry.default_value + "`") +
              " | " + entry.pattern.describe() + " | " + entry.meaning + " |\n";
    }
    return page;
  }
} // namespace cloak
