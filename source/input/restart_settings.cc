#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/input/parameters.h>
#include <cloak/input/restart_settings.h>
#include <cloak/formats/text_file.h>

#include <boost/crc.hpp>

#include <filesystem>

namespace cloak
{
  namespace
  {
    /// Whether another setting, which must agree itself, replaces this one.
    bool is_replaced(const std::string &key, const SettingTexts &settings)
    {
      static const SettingTexts replacements{
        {"Uncertainty/Gamma", "Uncertainty/Standard deviation"},
        {"Uncertainty/Delta", "Uncertainty/Standard deviation"},
        {"Design/Lower bound", "Design/Highest sound speed"},
        {"Design/Upper bound", "Design/Lowest sound speed"},
        {"Design/Expression", "Design/File"}};
      return replacements.count(key) > 0 && !settings.at(replacements.at(key)).empty();
    }

    bool is_same(const std::string &key, const std::string &before, const std::string &now)
    {
      if (const auto a = parse_number(before), b = parse_number(now); a && b)
        return std::abs(*a - *b) <= 1e-12 * std::abs(*a);
      // A run that starts from its own directory's design names its copy of that.
      const auto name = [](const std::string &path)
      { return std::filesystem::path(path).filename(); };
      // A blank weight means that of the run which is continued.
      return before == now || (key == "Objective/Variance weight" && now.empty()) ||
             (key == "Design/Expression" && now.empty() && parse_number(before) == 0.) ||
             (key == "Design/File" && !before.empty() &&
              name(now) ==
                name(before).stem().string() + "-start" + name(before).extension().string()) ||
             (key == "Design/File" && name(now) == name(before) &&
              (name(now).stem() == "design-start" || name(now).stem() == "parts-start"));
    }
    std::string checksum_of(const std::string &path)
    {
      const std::string bytes = read_bytes(path, "geometry file", std::size_t(1) << 31U);
      boost::crc_32_type crc;
      crc.process_bytes(bytes.data(), bytes.size());
      return text("checksum ", std::hex, crc.checksum(), " ");
    }
  } // namespace

  SettingTexts Parameters::fingerprint() const
  {
    SettingTexts fixed;
    for (const Declaration &entry : declarations())
    {
      // The search checks its own number of starts, which may be blank in one run and given in the
      // next.
      if (entry.free_on_restart || entry.key == "Optimizer/Starts")
        continue;
      std::string &value = fixed[entry.key];
      if (entry.key == "Design/Lower bound" || entry.key == "Design/Upper bound")
        value =
          exact_text(entry.key == "Design/Lower bound" ? design.lower_bound : design.upper_bound);
      else if (entry.key == "Geometry/Half width" && geometry.half_width == 0)
        value = "";
      else if (const auto number = values.optional_number(entry.key))
        value = exact_text(*number);
      else if (entry.key == "Geometry/Outline files")
        for (const std::string &file : geometry.outline_files)
          value += checksum_of(file);
      else if ((entry.key == "Geometry/Mesh file" || entry.key == "Design/Material table") &&
               values.is_given(entry.key))
        value = checksum_of(values.text_of(entry.key));
      else
        value = values.text_of(entry.key);
    }
    // An optimizer's file is only its start, and may be the design.csv that the run itself
    // rewrites.
    if (!optimizes() && values.is_given("Design/File"))
      fixed["The content of Design/File"] = checksum_of(values.text_of("Design/File"));
    return fixed;
  }

  SettingTexts with_later_settings(SettingTexts saved)
  {
    for (const Declaration &entry : declarations())
      if (!entry.free_on_restart && entry.key != "Optimizer/Starts")
        saved.emplace(entry.key, entry.default_value);
    return saved;
  }

  std::string changed_setting(const SettingTexts &saved, const SettingTexts &chosen,
                              const SettingTexts &current)
  {

    for (const auto &[key, now] : current)
      if (const auto before = saved.find(key);
          before != saved.end() && !is_replaced(key, current) &&
          !is_same(key, before->second, now) &&
          !(before->second.empty() && chosen.count(key) > 0 && is_same(key, chosen.at(key), now)))
        return key;
    return "";
  }
} // namespace cloak
