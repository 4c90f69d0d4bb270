#pragma once

#include <cloak/formats/element.h>

namespace cloak
{
  /// Reads Gmsh's formats 2.2 and 4.1, as text or binary. The Gmsh library is not used for this: it
  /// would run a script that bears a mesh's name or lies beside one.
  ElementMesh read_gmsh_file(const std::string &path);

  /// Parses the bytes of such a file. The path is used only in messages.
  ElementMesh parse_gmsh(const std::string &bytes, const std::string &path);
} // namespace cloak
