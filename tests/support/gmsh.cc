#include <support/gmsh.h>

#include <stdexcept>

namespace cloak::test
{
  std::string from_gmsh(const std::string &script, const Words &options)
  {
    const Scratch directory;
    const Outcome outcome =
      Process(Words{"gmsh", directory.write("m.geo", "SetFactory(\"OpenCASCADE\");\n" + script),
                    "-o", directory / "m.msh"} +
              options)
        .finish();
    if (outcome.status != 0)
      throw std::runtime_error("Gmsh failed: " + outcome.error);
    return contents(directory / "m.msh");
  }
} // namespace cloak::test
