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
    const Matrix table = random_matrix(3, 2, 1);
    Archive archive;
    archive.texts["words"] = std::string("a\0\nb", 4);
    archive.put_table("table", table);
    archive.put_table("empty", Matrix(0, 4));
    std::ostringstream stream;
    archive.write(stream);
    const std::string bytes = stream.str();
    const Archive copy = Archive::read(directory.write("whole", bytes)).value();
    EXPECT_EQ(copy.texts, archive.texts);
    EXPECT_TRUE(copy.table("table") == table);
    EXPECT_TRUE(copy.rows("table", {1, 2, 0}) == table.select_rows({1, 2, 0}));
    EXPECT_EQ(copy.table("empty").columns(), 4);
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
