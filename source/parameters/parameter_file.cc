#include <cloak/base/errors.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/text_file.h>
#include <cloak/parameters/parameter_file.h>

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <utility>

namespace cloak
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr std::size_t largest_prm_file = std::size_t(1) << 20U;
    constexpr std::size_t deepest_include = 32;
    constexpr int most_includes = 256;

    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char c : a.substr(0, 100))
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j)
          diagonal = std::exchange(
            row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c == b[j - 1] ? 0 : 1)}));
      }
      return row.back();
    }

    template <typename Distance>
    const Declaration &nearest(const Declarations &declarations, const Distance &distance)
    {
      return *std::min_element(declarations.begin(), declarations.end(),
                               [&](const auto &a, const auto &b)
                               { return distance(a) < distance(b); });
    }

    std::string declared_key(const Declarations &declarations, const std::string &section,
                             const std::string_view name, const std::string &place)
    {
      const std::string wanted_section = folded(section);
      const std::string wanted_name = folded(name);
      for (const Declaration &entry : declarations)
        if (folded(entry.section()) == wanted_section && folded(entry.name()) == wanted_name)
          return entry.key;
      const Declaration &best =
        nearest(declarations,
                [&](const Declaration &entry)
                {
                  return 8 * edit_distance(wanted_name, folded(entry.name())) +
                         edit_distance(wanted_section, folded(entry.section()));
                });
      const bool may_lack_end =
        !section.empty() && best.section().empty() && folded(best.name()) == wanted_name;
      throw InputError(
        text(place, ": unknown key ",
             excerpt((section.empty() ? "" : section + "/") + std::string(name)),
             ". Did you mean '", best.key, "'?",
             may_lack_end ? " It belongs outside any subsection: an 'end' may be missing." : ""));
    }

    std::string declared_section(const Declarations &declarations, const std::string_view name,
                                 const std::string &place)
    {
      const std::string wanted = folded(name);
      const Declaration &best = nearest(declarations,
                                        [&](const Declaration &entry)
                                        {
                                          return entry.section().empty()
                                                   ? std::string::npos
                                                   : edit_distance(wanted, folded(entry.section()));
                                        });
      if (folded(best.section()) != wanted)
        throw InputError(text(place, ": unknown subsection ", excerpt(name), ". Did you mean '",
                              best.section(), "'?"));
      return best.section();
    }

    /// A backslash keeps a following # from starting a comment.
    std::string without_comment(const std::string_view line)
    {
      std::string result;
      for (const char c : line)
        if (c != '#')
          result += c;
        else if (!result.empty() && result.back() == '\\')
          result.back() = c;
        else
          break;
      return std::string(trimmed(result));
    }

    std::string unquoted(std::string_view value)
    {
      value = trimmed(value);
      if (value.size() > 1 && value.front() == '"' && value.find('"', 1) == value.size() - 1)
        value = value.substr(1, value.size() - 2);
      return std::string(value);
    }

    class Reader
    {
    public:
      explicit Reader(const Declarations &known) : declarations(known) {}

      void read(const fs::path &path)
      {
        const std::string content = decode_text(
          read_input_file(path, "parameter file", largest_prm_file,
                          "Give plain text instead, as cloak --print-parameters writes it."),
          path);
        open_files.push_back(path);
        const std::string outer_section = section;
        const std::vector<std::string_view> lines = split(content, '\n');
        for (std::size_t i = 0; i < lines.size(); ++i)
        {
          const std::string place = text(path.string(), ", line ", i + 1);
          std::string statement = without_comment(lines[i]);
          while (!statement.empty() && statement.back() == '\\' && i + 1 < lines.size())
          {
            statement.pop_back();
            statement += without_comment(lines[++i]);
          }
          if (!statement.empty())
            interpret(statement, place, outer_section);
        }
        if (section != outer_section)
          throw InputError(text(section_place, ": subsection ", section,
                                " has no 'end'. Add one after its last setting."));
        open_files.pop_back();
      }

      std::vector<Assignment> assignments;

    private:
      void interpret(const std::string_view statement, const std::string &place,
                     const std::string &outer_section)
      {
        const std::size_t gap = std::min(statement.find_first_of(" \t"), statement.size());
        const std::string keyword = folded(statement.substr(0, gap));
        const std::string_view rest = trimmed(statement.substr(gap));
        const std::size_t equals = rest.find('=');
        if (keyword == "set" && equals != std::string_view::npos)
          assignments.push_back(
            {declared_key(declarations, section, trimmed(rest.substr(0, equals)), place),
             unquoted(rest.substr(equals + 1)), place, open_files.back().parent_path()});
        else if (keyword == "subsection")
        {
          if (!section.empty())
            throw InputError(text(section_place, ": subsection ", section,
                                  " has no 'end' before the next subsection (", place,
                                  "). Add one."));
          section = declared_section(declarations, rest, place);
          section_place = place;
        }
        else if (keyword == "end" && rest.empty())
        {
          if (section == outer_section)
            throw InputError(place + ": this 'end' closes no subsection. Remove it.");
          section.clear();
        }
        else if (keyword == "include" && !rest.empty())
          include(open_files.back().parent_path() / unquoted(rest), place);
        else
          throw InputError(text(
            place, ": ", excerpt(statement),
            " is not a statement. Write 'set Key = value', "
            "'subsection Name', 'end' or 'include file', and start a title or a comment with #."));
      }

      void include(const fs::path &path, const std::string &place)
      {
        std::error_code error;
        if (!fs::exists(path, error))
          throw InputError(text(place, ": the included file '", path.string(),
                                "' does not exist. Its path is relative to the including file."));
        for (const fs::path &open : open_files)
          if (fs::equivalent(open, path, error))
            throw InputError(text(place, ": include loop: '", path.string(),
                                  "' is being read already. Remove this include."));
        if (open_files.size() >= deepest_include || ++n_includes > most_includes)
          throw InputError(text(place, ": too many includes. The limits are ", deepest_include,
                                " levels and ", most_includes, " files."));
        read(path);
      }

      const Declarations &declarations;
      std::vector<fs::path> open_files;
      int n_includes = 0;
      std::string section;
      std::string section_place;
    };
  } // namespace

  std::vector<Assignment> read_parameter_file(const std::string &path,
                                              const Declarations &declarations)
  {
    Reader reader(declarations);
    reader.read(path);
    return std::move(reader.assignments);
  }

  Assignment parse_override(const std::string &argument, const Declarations &declarations)
  {
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos || argument.find('\n') != std::string::npos)
      throw InputError(
        text("--set ", excerpt(argument), ": write --set \"Section/Key=value\", on one line."));
    const std::string key = decode_text(argument.substr(0, equals), "--set");
    const std::size_t slash = key.rfind('/');
    const std::string section = slash == std::string::npos ? "" : key.substr(0, slash);
    std::string value = argument.substr(equals + 1);
    replace_all(value, "\u00A0", " ");
    return {declared_key(declarations, section, trimmed(key.substr(slash + 1)), "--set"),
            unquoted(value), "--set", ""};
  }
} // namespace cloak
