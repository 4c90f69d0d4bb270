#pragma once

#include <cloak/parallel/numbering.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace cloak
{
  /// Named texts and tables of numbers, in a file with a format number and a checksum. An archive
  /// is either filled and written, or read. No rank need hold a large table whole.
  class Archive
  {
  public:
    /// A later release must still open every format up to this one.
    static constexpr int format = 3;

    void put(const std::string &name, const std::vector<double> &numbers)
    {
      put_table(name, as_column(as_vector(numbers)));
    }
    /// Each rank of the numbering's group puts its own rows.
    void put_table(const std::string &name, Matrix rows, Numbering numbering = {});

    /// The root of the tables' group calls write(), while its other ranks call send_rows().
    void write(std::ostream &file) const;
    void send_rows() const;

    /// Gives nothing for a file that is damaged, and refuses one from a later release. The tables
    /// stay in the file until they are asked for. Collective on `readers`, of which one checks the
    /// file.
    static std::optional<Archive> read(const std::filesystem::path &path,
                                       const Communicator &readers = Communicator());

    bool has(const std::string &name) const { return stored.count(name) > 0; }
    int count_rows(const std::string &name) const { return stored.at(name).rows; }
    Matrix rows(const std::string &name, const std::vector<int> &numbers) const;
    /// Returns this rank's rows, which by default are all.
    Matrix table(const std::string &name, const Numbering &numbering = {}) const
    {
      return rows(name, numbering.own_numbers_of(count_rows(name)));
    }
    std::vector<double> list(const std::string &name) const
    {
      const Matrix entries = table(name);
      return {entries.begin(), entries.end()};
    }

    std::map<std::string, std::string> texts;

  private:
    struct Given
    {
      Matrix rows;
      Numbering numbering;
    };
    struct Stored
    {
      int rows;
      int columns;
      std::streamoff start;
    };

    std::map<std::string, Given> given;
    std::map<std::string, Stored> stored;
    std::shared_ptr<std::istream> source;
  };

  /// The newest checkpoint in a directory, and the one before it. Whenever a run is killed, one is
  /// whole.
  class CheckpointFiles
  {
  public:
    explicit CheckpointFiles(const std::filesystem::path &directory);

    /// Returns the newest checkpoint that is whole, and sets the warning if a newer one is not.
    /// Refuses if there are only damaged ones. Collective on `readers`.
    std::optional<Archive> load(std::string &warning, const Communicator &readers = Communicator());

    void save(const Archive &archive);

  private:
    std::filesystem::path newest;
    std::filesystem::path previous;
    /// Whether the files belong to this run, and so are worth keeping.
    bool newest_is_ours = false;
    bool previous_is_ours = false;
  };
} // namespace cloak
