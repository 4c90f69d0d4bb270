#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/driver/restart.h>
#include <cloak/formats/text_file.h>

#include <boost/crc.hpp>

#include <filesystem>

namespace cloak
{
  namespace
  {
    /// Returns whether another setting, which must agree itself, replaces this one.
    bool is_replaced(const std::string &key, const SettingTexts &settings)
    {
      static const SettingTexts replacements{
        {"Uncertainty/Gamma", "Uncertainty/Standard deviation"},
        {"Uncertainty/Delta", "Uncertainty/Standard deviation"},
        {"Design/Lower bound", "Design/Highest sound speed"},
        {"Design/Upper bound", "Design/Lowest sound speed"},
        {"Waves/Frequencies", "Waves/Band"},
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
      return checksum_of_bytes(read_bytes(path, "geometry file", std::size_t(1) << 31U));
    }
  } // namespace

  std::string checksum_of_bytes(const std::string &bytes)
  {
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return text("checksum ", std::hex, crc.checksum(), " ");
  }

  ProblemIdentity::ProblemIdentity(const ParameterValues &values, const SettingTexts &derived,
                                   const bool optimizes)
  {
    for (const Declaration &entry : values.declarations())
    {
      // The search checks its own number of starts, which may be blank in one run and given in the
      // next.
      if (entry.on_restart == OnRestart::free || entry.key == "Optimizer/Starts")
        continue;
      defaults[entry.key] = entry.default_value;
      std::string &value = fingerprint[entry.key];
      if (derived.count(entry.key) > 0)
        value = derived.at(entry.key);
      else if (const auto number = values.optional_number(entry.key))
        value = exact_text(*number);
      else if (entry.pattern.kind == Pattern::Kind::paths)
        for (const std::string &file : values.paths(entry.key))
          value += checksum_of(file);
      else if (entry.pattern.kind == Pattern::Kind::path && entry.key != "Design/File" &&
               values.is_given(entry.key) &&
               std::count(entry.pattern.choices.begin(), entry.pattern.choices.end(),
                          values.text_of(entry.key)) == 0)
        value = checksum_of(values.text_of(entry.key));
      else
        value = values.text_of(entry.key);
    }
    fingerprint.insert(derived.begin(), derived.end());
    // An optimizer's file is only its start, and may be the design.csv that the run itself
    // rewrites.
    if (!optimizes && values.is_given("Design/File"))
      fingerprint["The content of Design/File"] = checksum_of(values.text_of("Design/File"));
  }

  SettingTexts ProblemIdentity::settings_of(const Archive &checkpoint) const
  {
    SettingTexts saved = restore_settings(checkpoint, "setting ");
    saved.insert(defaults.begin(), defaults.end());
    return saved;
  }

  void ProblemIdentity::continue_from(const Archive &checkpoint,
                                      const std::filesystem::path &directory)
  {
    const SettingTexts saved = settings_of(checkpoint);
    if (const std::string key = changed_setting(saved); !key.empty())
      throw InputError(
        text("--restart: the problem has changed. ", key, " was ", excerpt(saved.at(key)),
             " and is now ", excerpt(fingerprint.at(key)),
             ". Set it back, or start a new run in another output directory.",
             std::filesystem::exists(directory / "earlier-1")
               ? " To continue an earlier run, give its folder earlier-N as --output."
               : ""));
    for (const auto &[key, value] : saved)
      fingerprint[key] = value;
  }

  Archive ProblemIdentity::new_archive() const
  {
    Archive archive;
    store_settings(archive, "setting ", fingerprint);
    return archive;
  }

  std::string ProblemIdentity::changed_setting(const SettingTexts &saved) const
  {
    for (const auto &[key, now] : fingerprint)
      if (const auto before = saved.find(key);
          before != saved.end() && !is_replaced(key, fingerprint) &&
          !is_same(key, before->second, now) &&
          !(before->second.empty() && choices.count(key) > 0 && is_same(key, choices.at(key), now)))
        return key;
    return "";
  }
} // namespace cloak
