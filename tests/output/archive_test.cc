#include <cloak/output/archive.h>
#include <cloak/output/files.h>

#include <support/fixture.h>
#include <support/input.h>

#include <gtest/gtest.h>

#include <sstream>

namespace cloak::test
{
  TEST(Archive, ReadsBackExactlyAndNoticesEveryDamage)
  {
    const Scratch directory;
    const Archive archive{{{"words", std::string("a\0\nb", 4)}},
                          {{"table", random_matrix(3, 2, 1)}, {"empty", Matrix(0, 4)}}};
    std::ostringstream stream;
    archive.write(stream);
    const std::string bytes = stream.str();
    const Archive copy = Archive::read(directory.write("whole", bytes)).value();
    EXPECT_EQ(copy.texts, archive.texts);
    EXPECT_EQ(copy.list("table"), archive.list("table"));
    EXPECT_EQ(copy.tables.at("empty").columns(), 4);
    for (std::size_t place = 0; place < bytes.size(); ++place)
    {
      std::string changed = bytes;
      ++changed[place];
      ASSERT_FALSE(Archive::read(directory.write("changed", changed)));
      ASSERT_FALSE(Archive::read(directory.write("truncated", bytes.substr(0, place))));
    }
  }

  TEST(Files, AFailedWriteLeavesTheOldFile)
  {
    const Scratch directory;
    const std::string path = directory.write("design.csv", "old");
    const auto fail_halfway = [](std::ostream &file)
    { (file << "new").setstate(std::ios::badbit); };
    EXPECT_THROW(write_file(path, fail_halfway), RunError);
    EXPECT_EQ(contents(path), "old");
  }
} // namespace cloak::test
