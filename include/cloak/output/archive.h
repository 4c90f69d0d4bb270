#pragma once

#include <cloak/base/dense.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace cloak
{
  /// Named texts and tables of numbers, in a file with a format number and a checksum.
  struct Archive
  {
    /// A later release must still open every format up to this one.
    static constexpr int format = 3;

    void write(std::ostream &file) const;

    /// Gives nothing for a file that is damaged, and refuses one from a later release.
    static std::optional<Archive> read(const std::filesystem::path &path);

    void put(const std::string &name, const std::vector<double> &numbers)
    {
      tables[name] = as_column(as_vector(numbers));
    }
    std::vector<double> list(const std::string &name) const
    {
      return {tables.at(name).begin(), tables.at(name).end()};
    }

    std::map<std::string, std::string> texts;
    std::map<std::string, Matrix> tables;
  };

  /// The newest checkpoint in a directory, and the one before it. Whenever a run is killed, one is
  /// whole.
  class CheckpointFiles
  {
  public:
    explicit CheckpointFiles(const std::filesystem::path &directory);

    /// Returns the newest checkpoint that is whole, and sets the warning if a newer one is not.
    /// Refuses if there are only damaged ones.
    std::optional<Archive> load(std::string &warning);

    void save(const Archive &archive);

  private:
    std::filesystem::path newest;
    std::filesystem::path previous;
    /// Whether the files belong to this run, and so are worth keeping.
    bool newest_is_ours = false;
    bool previous_is_ours = false;
  };
} // namespace cloak
