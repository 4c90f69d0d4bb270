#include <support/input.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    std::string replaced(const std::string &original, const char from, const std::string &to)
    {
      std::string result;
      for (const char c : original)
        result += c == from ? to : std::string(1, c);
      return result;
    }

    std::string utf8(const std::string &latin)
    {
      std::string result;
      for (const unsigned char c : latin)
        result += c < 0x80 ? std::string{static_cast<char>(c)}
                           : std::string{static_cast<char>(0xC0 + c / 64),
                                         static_cast<char>(0x80 + c % 64)};
      return result;
    }

    std::string utf16(const std::string &latin, const bool big_endian)
    {
      std::string result;
      for (const char c : latin)
        result += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
      return result;
    }
  } // namespace

  void expect_input_error(const std::function<void()> &read, const Words &words)
  {
    try
    {
      read();
      ADD_FAILURE() << "The input was accepted. Expected: " << words.at(0);
    }
    catch (const InputError &error)
    {
      EXPECT_EQ(std::string(error.what()).find('\n'), std::string::npos) << error.what();
      for (const std::string &word : words)
        EXPECT_NE(std::string(error.what()).find(word), std::string::npos)
          << "'" << word << "' is not in: " << error.what();
    }
  }

  std::vector<std::pair<std::string, std::string>> saved_forms(const std::string &latin)
  {
    const std::string windows = replaced(latin, '\n', "\r\n");
    return {{"UTF-8", utf8(latin)},
            {"byte-order mark", "\xEF\xBB\xBF" + utf8(latin)},
            {"CRLF", utf8(windows)},
            {"CR", utf8(replaced(latin, '\n', "\r"))},
            {"code page", windows},
            {"UTF-16 LE", "\xFF\xFE" + utf16(windows, false)},
            {"UTF-16 BE", "\xFE\xFF" + utf16(latin, true)},
            {"UTF-16 without a mark", utf16(latin, false)},
            {"non-breaking spaces", utf8(replaced(latin, ' ', "\xA0"))},
            {"no last line feed", utf8(latin.substr(0, latin.size() - 1))}};
  }

  void fuzz(const std::string &good, const int n_cases,
            const std::function<void(const std::string &)> &read)
  {
    const Words insertions{"\n",  " ", ",",  ";", "-", "0",    "9999999999", "1e308",
                           "nan", "#", "\"", "$", "=", "\xFF", {'\0'}};
    int refused = 0;
    for (int seed = 0; seed < n_cases; ++seed)
    {
      std::mt19937 engine(seed);
      std::string bytes = good;
      for (int edits = 1 + seed % 3; edits > 0 && !bytes.empty(); --edits)
      {
        const std::size_t place = engine() % bytes.size();
        switch (engine() % 5)
        {
          case 0:
            bytes.resize(place);
            break;
          case 1:
            bytes.erase(place, 1 + engine() % 12);
            break;
          case 2:
            bytes[place] = static_cast<char>(engine());
            break;
          case 3:
            bytes.insert(place, bytes.substr(engine() % bytes.size(), 20));
            break;
          default:
            bytes.insert(place, insertions[engine() % insertions.size()]);
        }
      }
      try
      {
        read(bytes);
      }
      catch (const InputError &)
      {
        ++refused;
      }
      catch (const std::exception &error)
      {
        ADD_FAILURE() << "Seed " << seed << ": " << error.what();
      }
    }
    EXPECT_GT(refused, 0);
    EXPECT_LT(refused, n_cases);
  }
} // namespace cloak::test
