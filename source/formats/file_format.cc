#include <cloak/base/errors.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/text_file.h>

#include <cstdint>
#include <cstring>

namespace cloak
{
  namespace
  {
    using namespace std::string_view_literals;

    constexpr const char *stl = "STL, a surface in 3D";
    constexpr const char *ansys =
      "a mesh in the ANSYS format, which meshio chooses for the ending .msh unless it is given "
      "file_format=\"gmsh22\"";

    /// A binary STL file may start with any title, so only its length identifies it.
    bool is_binary_stl(const std::string &bytes)
    {
      std::uint32_t facets = 0;
      if (bytes.size() > 84)
        std::memcpy(&facets, &bytes[80], sizeof facets);
      return facets > 0 && bytes.size() == 84 + 50 * std::size_t(facets);
    }

    const char *binary_format(const std::string &bytes)
    {
      for (const auto &[magic, name] :
           {std::pair("\x1F\x8B"sv, "compressed with gzip, and must be unpacked"),
            {"\xFD\x37zXZ"sv, "compressed with xz, and must be unpacked"},
            {"PK\x03\x04"sv, "a ZIP archive, such as an Excel or OpenDocument workbook"},
            {"\xD0\xCF\x11\xE0"sv, "an Excel workbook, or another Office or CAD document"},
            {"%PDF-"sv, "a PDF document"},
            {"%!PS"sv, "a PostScript drawing"},
            {"{\\rtf"sv, "a Rich Text (RTF) document"},
            {"\x89PNG"sv, "a PNG picture"},
            {"\xFF\xD8\xFF"sv, "a JPEG picture"},
            {"\x89HDF"sv, "an HDF5 file, as used by MED, CGNS and XDMF"},
            {"CDF\x01"sv, "a NetCDF or Exodus file"},
            {"CDF\x02"sv, "a NetCDF or Exodus file"},
            {"\x93NUMPY"sv, "a NumPy array"},
            {"MATLAB 5.0 MAT"sv, "a MATLAB file"},
            {"MATLAB 7.3 MAT"sv, "a MATLAB file"},
            {"AutoCAD Binary DXF"sv, "a binary DXF drawing, and must be saved as text"},
            {"CLOAKCPT"sv, "a checkpoint, which only --restart reads"}})
        if (bytes.compare(0, magic.size(), magic) == 0)
          return name;
      if (bytes.rfind("AC10", 0) == 0 && bytes.size() > 6 && bytes[6] == '\0')
        return "a DWG drawing";
      return is_binary_stl(bytes) ? stl : nullptr;
    }

    /// A title may hold any one word, so each format is known by marks that no title has.
    const char *text_format(const std::string &bytes)
    {
      // Without zero bytes and a byte-order mark, ASCII reads alike in every encoding.
      std::string head = bytes.substr(0, 1U << 16U);
      head.erase(std::remove(head.begin(), head.end(), '\0'), head.end());
      head = folded(head.erase(0, head.find_first_not_of("\xEF\xBB\xBF\xFE\xFF")));
      struct Marks
      {
        std::string_view start;
        std::string_view later;
        const char *name;
      };
      for (const Marks &marks : {Marks{"solid", " outer loop vertex ", stl},
                                 {"<", "<svg", "an SVG drawing"},
                                 {"<", "<vtkfile", "a VTK file"},
                                 {"# vtk datafile", "", "a VTK file"},
                                 {"<", "<xdmf", "an XDMF file"},
                                 {"<", "<dolfin", "a DOLFIN XML file"},
                                 {"<?xml", "", "an XML file"},
                                 {"0 section 2 ", "", dxf_format},
                                 {"999 ", " 0 section 2 ", dxf_format},
                                 {"iso-10303-21;", "", "a STEP model"},
                                 {"", "1h,,1h;", "an IGES model"},
                                 {"", "cascade topology v", "a BREP model"},
                                 {"ply format ", "", "PLY, a surface in 3D"},
                                 {"(", "(10 (", ansys},
                                 {"*", "*node", "an Abaqus input file"},
                                 {"", "begin bulk grid", "a Nastran mesh"},
                                 {"meshversionformatted", "", "a Medit mesh"},
                                 {"", "ndime= ", "an SU2 mesh"},
                                 {"", "# major & minor version", "a COMSOL mesh"},
                                 {"-1 ", " -1 2411 ", "an I-DEAS (UNV) mesh"},
                                 {"$nod ", "", "a mesh in Gmsh's format 1"},
                                 {"{\"", "\":", "JSON"},
                                 {"{ \"", "\":", "JSON"}})
        if (head.rfind(marks.start, 0) == 0 &&
            (marks.later.empty() || head.find(marks.later) != std::string::npos))
          return marks.name;
      return nullptr;
    }
  } // namespace

  std::string foreign_format(const std::string &bytes)
  {
    const char *name = binary_format(bytes);
    name = name != nullptr ? name : text_format(bytes);
    return name != nullptr ? name : "";
  }

  std::string read_input_file(const std::string &path, const std::string &what,
                              const std::size_t largest, const std::string &remedy)
  {
    std::string bytes = read_bytes(path, what, largest);
    std::string format = foreign_format(bytes);
    if (what != "mesh file" && bytes.rfind("$MeshFormat", 0) == 0)
      format = "a Gmsh mesh, which belongs in Geometry/Mesh file";
    if (!format.empty())
      throw InputError(text(path, ": this ", what, " is ", format, ". ", remedy));
    return bytes;
  }
} // namespace cloak
