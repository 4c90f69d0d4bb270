#include <support/program.h>
#include <support/read_back.h>

#include <gtest/gtest.h>

#include <iterator>

namespace cloak::test
{
  std::vector<double> read_back(const std::string &path, const Words &lengths)
  {
    const Outcome outcome =
      Process(Words{python_path(), source_path("tests/support/read_back.py"), path} + lengths)
        .finish();
    EXPECT_EQ(outcome.status, 0) << outcome.error;
    std::istringstream numbers(outcome.out);
    return {std::istream_iterator<double>(numbers), {}};
  }
} // namespace cloak::test
