#include <cloak/base/errors.h>
#include <cloak/output/archive.h>
#include <cloak/output/files.h>

#include <zlib.h>

#include <cstdint>
#include <fstream>

// The file is the magic word, the format, the texts, the tables, and the CRC-32 of all before it.
// Integers have 64 bits, and all numbers are little-endian.
namespace cloak
{
  namespace
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

    constexpr std::uint64_t magic = 0x5450434B414F4C43; // "CLOAKCPT"

    /// Checks the whole file first, so that nothing that it then reads can be out of range.
    bool has_right_checksum(std::istream &file, std::uintmax_t size)
    {
      if (size < 3 * sizeof(std::uint64_t))
        return false;
      std::vector<char> buffer(std::size_t(1) << 20U);
      uLong checksum = 0;
      for (size -= sizeof(std::uint64_t); size > 0 && file; size -= file.gcount())
      {
        file.read(buffer.data(),
                  static_cast<std::streamsize>(std::min<std::uintmax_t>(size, buffer.size())));
        checksum = crc32_z(checksum, reinterpret_cast<const Bytef *>(buffer.data()), file.gcount());
      }
      std::uint64_t stored = 0;
      return file.read(reinterpret_cast<char *>(&stored), sizeof stored) && stored == checksum;
    }
  } // namespace

  void Archive::put_table(const std::string &name, Matrix rows, Numbering numbering)
  {
    given[name] = {std::move(rows), std::move(numbering)};
  }

  void Archive::send_rows() const
  {
    for (const auto &[name, table] : given)
      table.numbering.stream(table.rows, [](const Matrix &) {});
  }

  void Archive::write(std::ostream &file) const
  {
    uLong checksum = 0;
    const auto bytes = [&](const void *data, const std::size_t n)
    {
      checksum = n == 0 ? checksum : crc32_z(checksum, static_cast<const Bytef *>(data), n);
      file.write(static_cast<const char *>(data), static_cast<std::streamsize>(n));
    };
    const auto integer = [&](const std::uint64_t value) { bytes(&value, sizeof value); };
    const auto string = [&](const std::string &value)
    {
      integer(value.size());
      bytes(value.data(), value.size());
    };
    integer(magic);
    integer(format);
    integer(texts.size());
    for (const auto &[name, value] : texts)
    {
      string(name);
      string(value);
    }
    integer(given.size());
    for (const auto &[name, table] : given)
    {
      string(name);
      integer(table.numbering.total(table.rows.rows()));
      integer(table.rows.columns());
      table.numbering.stream(table.rows, [&](const Matrix &piece)
                             { bytes(piece.data(), sizeof(double) * piece.size()); });
    }
    integer(checksum);
  }

  std::optional<Archive> Archive::read(const std::filesystem::path &path,
                                       const Communicator &readers)
  {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    Archive archive;
    std::istream &file =
      *(archive.source = std::make_shared<std::ifstream>(path, std::ios::binary));
    if (readers.any(error || (readers.is_root() && !has_right_checksum(file, size))))
      return {};
    file.seekg(0);
    const auto bytes = [&](void *data, const std::size_t n)
    { file.read(static_cast<char *>(data), static_cast<std::streamsize>(n)); };
    const auto integer = [&]
    {
      std::uint64_t value = 0;
      bytes(&value, sizeof value);
      return value;
    };
    const auto string = [&]
    {
      std::string value(integer(), '\0');
      bytes(value.data(), value.size());
      return value;
    };
    if (integer() != magic)
      return {};
    if (const std::uint64_t found = integer(); found > format)
      throw InputError(text(path.string(), ": the checkpoint has format ", found,
                            ", but this release reads up to format ", format,
                            ". Use a later release."));
    for (std::uint64_t n = integer(); n > 0 && file; --n)
    {
      const std::string name = string();
      archive.texts[name] = string();
    }
    for (std::uint64_t n = integer(); n > 0 && file; --n)
    {
      Stored &table = archive.stored[string()];
      const std::uint64_t n_rows = integer();
      if (n_rows > std::uint64_t(std::numeric_limits<int>::max()))
        throw InputError(text(path.string(), ": it has a table of ", n_rows,
                              " rows, too many to read. Run without --restart."));
      table.rows = static_cast<int>(n_rows);
      table.columns = static_cast<int>(integer());
      table.start = file.tellg();
      file.seekg(std::streamoff(sizeof(double)) * table.rows * table.columns, std::ios::cur);
    }
    return file ? std::optional(std::move(archive)) : std::nullopt;
  }

  Matrix Archive::rows(const std::string &name, const std::vector<int> &numbers) const
  {
    const Stored &table = stored.at(name);
    const std::streamoff row_bytes = std::streamoff(sizeof(double)) * table.columns;
    Matrix result(count(numbers), table.columns);
    for (int first = 0, end = 0; first < count(numbers); first = end)
    {
      Assert(numbers[first] < table.rows, dealii::ExcMessage("The table has no such row."));
      while (end < count(numbers) && numbers[end] - numbers[first] == end - first)
        ++end;
      source->seekg(table.start + row_bytes * numbers[first]);
      source->read(reinterpret_cast<char *>(result.row_data(first)), row_bytes * (end - first));
    }
    if (!*source)
      throw RunError("A checkpoint could not be read again. Its disk may have failed.");
    return result;
  }

  CheckpointFiles::CheckpointFiles(const std::filesystem::path &directory)
    : newest(directory / "checkpoint.bin"), previous(directory / "checkpoint-previous.bin")
  {
  }

  std::optional<Archive> CheckpointFiles::load(std::string &warning, const Communicator &readers)
  {
    std::optional<Archive> archive = Archive::read(newest, readers);
    newest_is_ours = archive.has_value();
    if (archive)
      return archive;
    archive = Archive::read(previous, readers);
    previous_is_ours = archive.has_value();
    std::error_code error;
    const bool newest_is_damaged = std::filesystem::exists(newest, error);
    if (!archive && (newest_is_damaged || std::filesystem::exists(previous, error)))
      throw InputError(
        text((newest_is_damaged ? newest : previous).string(),
             ": the checkpoint is damaged, and there is no whole one before it. "
             "Run without --restart; a design.csv can be the start, as Design/File."));
    if (newest_is_damaged)
      warning = text("The checkpoint ", newest.string(),
                     " is truncated or corrupt. Continuing from the one before it.");
    return archive;
  }

  void CheckpointFiles::save(const Archive &archive)
  {
    const std::filesystem::path fresh = newest.string() + ".new";
    write_file(
      fresh, [&](std::ostream &file) { archive.write(file); }, true);
    if (newest_is_ours)
      std::rename(newest.c_str(), previous.c_str());
    else if (!previous_is_ours)
      std::remove(previous.c_str());
    if (std::rename(fresh.c_str(), newest.c_str()) != 0)
      fail_to_write(newest);
    newest_is_ours = true;
  }
} // namespace cloak
