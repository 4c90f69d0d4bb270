#include <cloak/design/design_file.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/gmsh_file.h>
#include <cloak/formats/outline_file.h>
#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(FileFormat, EveryReaderCallsAForeignFileByItsName)
  {
    const Scratch directory;
    const std::string binary_stl =
      "solid" + std::string(75, ' ') + std::string("\1\0\0\0", 4) + std::string(50, '\0');
    const std::vector<std::pair<std::string, std::string>> files{
      {"<?xml version='1.0'?>\n<svg><circle r='1'/></svg>\n", "SVG"},
      {"999\nmade by hand\n  0\nSECTION\n  2\nENTITIES\n", "DXF"},
      {"solid a\nfacet normal 0 0 1\n outer loop\n  vertex 0 0 0\n", "STL, a surface in 3D"},
      {binary_stl, "STL, a surface in 3D"},
      {"(1 \"meshio\")\n(2 2)\n(10 (0 1 4 0))\n", "file_format=\"gmsh22\""},
      {"ISO-10303-21;\nHEADER;\n", "STEP"},
      {"PK\x03\x04....", "Excel"},
      {"\x1F\x8B\x08", "gzip"}};
    for (const auto &[bytes, name] : files)
    {
      const std::string path = directory.write("input", bytes);
      Findings findings;
      expect_input_error([&] { read_outline_file(path, {}, findings); }, {name, "list of points"});
      expect_input_error([&] { read_gmsh_file(path); }, {name, "4.1"});
      expect_input_error([&] { read_design_file(path, 2, 1); }, {name, "CSV"});
    }
  }

  TEST(FileFormat, IsFoundInAnyEncodingButNotInATitle)
  {
    for (const auto &[form, bytes] : saved_forms("0\nSECTION\n2\nHEADER\n"))
      EXPECT_EQ(foreign_format(bytes), "a DXF drawing") << form;
    for (const std::string title : {"solid wing", "(draft)", "*** flap", "AC1015", "From wing.svg"})
      EXPECT_EQ(foreign_format(title + "\n0 0\n1 0\n0 1\n"), "") << title;
  }
} // namespace cloak::test
