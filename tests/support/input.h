#pragma once

#include <cloak/base/errors.h>

#include <support/process.h>

#include <functional>

// For the tests of the readers.
namespace cloak::test
{
  /// Expects an InputError whose message holds all the words.
  void expect_input_error(const std::function<void()> &read, const Words &words);

  /// The text as editors and other systems save it, each with its name. The text is Latin-1.
  std::vector<std::pair<std::string, std::string>> saved_forms(const std::string &latin);

  /// Gives the reader seeded truncations and mutations of a good file. It must take some and refuse
  /// some, and fail in no other way.
  void fuzz(const std::string &good, int n_cases,
            const std::function<void(const std::string &)> &read);
} // namespace cloak::test
