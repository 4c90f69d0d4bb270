#include <cloak/base/errors.h>
#include <cloak/formats/text_file.h>

#include <iconv.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

namespace cloak
{
  namespace
  {
    using namespace std::string_view_literals;

    std::optional<std::string> to_utf8(std::string bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return {};
      std::string result((std::strcmp(encoding, "UTF-8") == 0 ? 1 : 3) * bytes.size(), '\0');
      char *in = bytes.data();
      char *out = result.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = result.size();
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      if (in_left > 0)
        return {};
      result.resize(result.size() - out_left);
      return result;
    }

    /// Our files are mostly ASCII, so without a mark the places of the zero bytes tell the
    /// encoding.
    const char *wide_encoding(const std::string_view bytes)
    {
      for (const auto &[mark, encoding] : {std::pair("\xFF\xFE\0\0"sv, "UTF-32LE"),
                                           {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                           {"\xFF\xFE"sv, "UTF-16LE"},
                                           {"\xFE\xFF"sv, "UTF-16BE"}})
        if (bytes.substr(0, mark.size()) == mark)
          return encoding;
      const std::string_view start = bytes.substr(0, 400);
      const auto mostly_zero = [&](const std::size_t offset)
      {
        std::size_t zeros = 0;
        for (std::size_t i = offset; i < start.size(); i += 4)
          zeros += start[i] == '\0' ? 1 : 0;
        return 8 * zeros > start.size();
      };
      if (mostly_zero(1) && mostly_zero(2))
        return mostly_zero(0) ? "UTF-32BE" : "UTF-32LE";
      if (mostly_zero(1))
        return "UTF-16LE";
      return mostly_zero(0) ? "UTF-16BE" : nullptr;
    }
  } // namespace

  std::string read_bytes(const std::string &path, const std::string &what,
                         const std::size_t largest)
  {
    const auto refuse = [&](const std::string &reason)
    { return InputError(text("Cannot read the ", what, " '", path, "': ", reason, ".")); };
    std::error_code error;
    const auto status = std::filesystem::status(path, error);
    if (error)
      throw refuse(error.message());
    if (!std::filesystem::is_regular_file(status) && path != "/dev/null")
      throw refuse("it is not a regular file");
    const std::size_t size =
      std::filesystem::is_regular_file(status) ? std::filesystem::file_size(path) : 0;
    if (size > largest)
      throw refuse(text("it is larger than the limit of ", largest >> 20U, " MB"));
    std::ifstream file(path, std::ios::binary);
    std::string bytes(size, '\0');
    if (!file.read(bytes.data(), static_cast<std::streamsize>(size)))
      throw refuse(std::strerror(errno));
    return bytes;
  }

  std::string decode_text(const std::string &bytes, const std::string &path)
  {
    std::optional<std::string> decoded;
    if (const char *encoding = wide_encoding(bytes))
      decoded = to_utf8(bytes, encoding);
    else
    {
      const std::string unmarked = bytes.substr(bytes.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0);
      for (const char *narrow : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
        if (!decoded)
          decoded = to_utf8(unmarked, narrow);
    }
    if (decoded)
      decoded->erase(decoded->find_last_not_of("\0\x1A"sv) + 1);
    if (!decoded || decoded->find('\0') != std::string::npos)
      throw InputError(
        text(path, ": this is not a text file, or it is damaged. Unpack it if it is compressed, "
                   "or save it as UTF-8 text."));
    std::string result = std::move(*decoded);
    for (const char *invisible : {"\uFEFF", "\u200B"})
      replace_all(result, invisible, "");
    for (const char *space : {"\u00A0", "\u2007", "\u2009", "\u202F", "\u3000"})
      replace_all(result, space, " ");
    for (const char *ending : {"\r\r\n", "\r\n", "\r", "\u2028"})
      replace_all(result, ending, "\n");
    return result;
  }
} // namespace cloak
