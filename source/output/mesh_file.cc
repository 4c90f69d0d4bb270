#include <cloak/base/numbers.h>
#include <cloak/output/mesh_file.h>

namespace cloak
{
  void write_gmsh(std::ostream &file, const CoarseMesh &mesh)
  {
    const int dimension = mesh.domain.dimension;
    file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
         << 3 + mesh.fluid_sizes.size() << '\n'
         << dimension << " 1 \"cloak\"\n"
         << dimension << " 2 \"host\"\n"
         << dimension << " 3 \"pml\"\n"
         << (mesh.fluid_sizes.empty() ? "" : "2 4 \"obstacle\"\n") << "$EndPhysicalNames\n$Nodes\n"
         << mesh.vertices.size() << '\n';
    for (int v = 0; v < count(mesh.vertices); ++v)
    {
      file << v + 1;
      for (const double coordinate : mesh.vertices[v])
        file << ' ' << exact_text(coordinate);
      file << '\n';
    }
    file << "$EndNodes\n$Elements\n" << mesh.n_cells() << '\n';
    for (int c = 0; c < mesh.n_cells(); ++c)
    {
      const int tag = static_cast<int>(mesh.regions[c]) + 1;
      file << c + 1 << (dimension == 2 ? " 3 2 " : " 5 2 ") << tag << ' ' << tag;
      // Gmsh goes round each face, where our corners are lexicographic.
      for (int v = 0; v < mesh.corners_per_cell(); ++v)
        file << ' ' << mesh.cell(c)[v ^ (v >> 1 & 1)] + 1;
      file << '\n';
    }
    file << "$EndElements\n";
  }
} // namespace cloak
