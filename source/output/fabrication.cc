#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/mesh/contours.h>
#include <cloak/mesh/outline_mesher.h>
#include <cloak/output/drawings.h>
#include <cloak/output/fabrication.h>
#include <cloak/output/files.h>

namespace cloak
{

  namespace
  {
    bool is_revolved(const Symmetry &symmetry)
    {
      return &symmetry == &Symmetry::axial();
    }

    Polygons extruded(const Polygons &region, const double height)
    {
      const Point up(0, 0, height);
      Polygons faces;
      for (const Polygon &loop : region)
        for (int i = 0; i < count(loop); ++i)
          for (Polygon &triangle : wall_along(loop[i], next(loop, i), 0, height))
            faces.push_back(std::move(triangle));
      for (const Polygon &triangle : triangulate(region))
      {
        faces.push_back({triangle[2], triangle[1], triangle[0]});
        faces.push_back({triangle[0] + up, triangle[1] + up, triangle[2] + up});
      }
      return faces;
    }
  } // namespace

  void export_materials(const std::filesystem::path &directory, const MaterialsRecord &record,
                        const std::array<double, 2> &sound_speeds, const LengthUnit &unit,
                        const Symmetry &symmetry)
  {
    std::vector<Layer> layers;
    for (const int m : {0, 1})
      layers.push_back({text("material-", m + 1), "sound speed " + rounded_text(sound_speeds[m], 6),
                        m == 0 ? "#e69f00" : "#0072b2",
                        (m == 0 ? without : intersected)(record.cloak, record.outlines)});
    write_file(directory / "materials.svg",
               [&](std::ostream &file) { write_svg(file, layers, box_of(record.cloak), unit); });
    write_file(directory / "materials.dxf",
               [&](std::ostream &file) { write_dxf(file, layers, unit); });
    for (int m = 0; m < count(layers) && is_revolved(symmetry); ++m)
      write_file(directory / (layers[m].name + ".stl"), [&](std::ostream &file)
                 { write_stl(file, layers[m].name, revolved(layers[m].region)); });
  }

  void export_material_cells(const std::filesystem::path &directory, const CellLattice &cloak,
                             const Vector &tau, const double middle, const Numbering &cell_numbers)
  {
    CellLattice all = cloak;
    all.points =
      as_points(cell_numbers.subdivided(cloak.points_per_cell()).gather(as_rows(cloak.points)));
    const Matrix values = cell_numbers.gather(as_column(tau));
    if (!cell_numbers.group().is_root())
      return;
    all.regions.resize(values.rows());
    std::array<std::vector<int>, 2> cells;
    for (int c = 0; c < values.rows(); ++c)
      cells[values(c, 0) > middle ? 1 : 0].push_back(c);
    for (int m = 0; m < 2; ++m)
    {
      const std::string name = text("material-", m + 1);
      write_file(directory / (name + ".stl"),
                 [&](std::ostream &file) { write_stl(file, name, surface(all, cells[m])); });
    }
  }

  std::vector<std::string> stl_warnings(const std::string &file, const LengthUnit &unit)
  {
    if (unit.name.empty() || unit.name == "mm")
      return {};
    return {
      text(file, " is in ", unit.name,
           ". The STL format states no unit, and slicers take it as millimetres, so scale it by ",
           1000 * unit.metres, " before you print it.")};
  }

  void export_parts(const std::filesystem::path &directory, const PartsRecord &record,
                    const double height, const LengthUnit &unit, const Symmetry &symmetry)
  {
    std::string table = "part,loop,x,y\n";
    Layer layer{"parts", "solid parts", "#0072b2", {}};

    for (int p = 0; p < count(record.parts); ++p)
    {
      for (int l = 0; l < count(record.parts[p]); ++l)
      {
        const Polygon &loop = layer.region.emplace_back(record.parts[p][l]);
        for (const Point &corner : loop)
          table += text(p, ',', l, ',', exact_text(corner[0]), ',', exact_text(corner[1]), '\n');
      }
    }
    write_file(
      directory / "parts.csv", [&](std::ostream &file) { file << table; }, true);
    write_file(directory / "parts.svg", [&](std::ostream &file)
               { write_svg(file, {layer}, box_of(record.envelope), unit); });
    write_file(directory / "parts.dxf",
               [&](std::ostream &file) { write_dxf(file, {layer}, unit); });

    const Polygons faces =
      is_revolved(symmetry) ? revolved(layer.region) : extruded(layer.region, height);
    write_file(directory / "parts.stl", [&](std::ostream &file)
               { write_stl(file, unit.name.empty() ? "parts" : "parts-in-" + unit.name, faces); });
  }
} // namespace cloak
