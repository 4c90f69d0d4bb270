#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/design/contours.h>
#include <cloak/output/fabrication.h>
#include <cloak/output/files.h>

namespace cloak
{
  namespace
  {
    void write_stl(std::ostream &file, const std::string &name, const std::vector<Polygon> &faces)
    {
      const auto numbers = [](const Point &p)
      {
        return text(rounded_text(p[0], 9), ' ', rounded_text(p[1], 9), ' ', rounded_text(p[2], 9),
                    '\n');
      };
      file << "solid " << name << '\n';
      for (const Polygon &face : faces)
      {
        Point centre;
        for (const Point &corner : face)
          centre = centre + (1. / count(face)) * corner;
        for (int i = 0; i < count(face); ++i)
        {
          const Point &a = face[i];
          const Point &b = face[(i + 1) % count(face)];
          const Point normal = cross(a - centre, b - centre);
          file << "facet normal " << numbers((1 / norm(normal)) * normal)
               << " outer loop\n  vertex " << numbers(centre) << "  vertex " << numbers(a)
               << "  vertex " << numbers(b) << " endloop\nendfacet\n";
        }
      }
      file << "endsolid " << name << '\n';
    }

    using TwoRegions = std::array<std::vector<Polygon>, 2>;

    void write_svg(std::ostream &file, const TwoRegions &regions, const Box &box,
                   const std::array<double, 2> &speeds)
    {
      file << "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"" << exact_text(box.lower[0])
           << ' ' << exact_text(-box.upper[1]) << ' ' << exact_text(box.extent()[0]) << ' '
           << exact_text(box.extent()[1]) << "\">\n";
      for (int m = 0; m < 2; ++m)
      {
        file << "<path id=\"material-" << m + 1 << "\" fill=\"" << (m == 0 ? "#e69f00" : "#0072b2")
             << R"svg(" fill-rule="evenodd" transform="scale(1 -1)" d=")svg";
        for (const Polygon &contour : regions[m])
        {
          for (int i = 0; i < count(contour); ++i)
            file << (i == 0 ? "M " : " L ") << rounded_text(contour[i][0], 9) << ' '
                 << rounded_text(contour[i][1], 9);
          file << " Z\n";
        }
        file << "\"><title>sound speed " << rounded_text(speeds[m], 6) << "</title></path>\n";
      }
      file << "</svg>\n";
    }

    /// Release 12, which every CAD program reads: closed polylines, on a layer for each material.
    void write_dxf(std::ostream &file, const TwoRegions &regions)
    {
      file << "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n";
      for (int m = 0; m < 2; ++m)
        for (const Polygon &contour : regions[m])
        {
          const std::string layer = text("8\nMATERIAL_", m + 1, "\n");
          file << "0\nPOLYLINE\n" << layer << "66\n1\n10\n0.0\n20\n0.0\n30\n0.0\n70\n1\n";
          for (const Point &point : contour)
            file << "0\nVERTEX\n"
                 << layer << "10\n"
                 << rounded_text(point[0], 9) << "\n20\n"
                 << rounded_text(point[1], 9) << "\n30\n0.0\n";
          file << "0\nSEQEND\n" << layer;
        }
      file << "0\nENDSEC\n0\nEOF\n";
    }
  } // namespace

  void export_materials(const std::filesystem::path &directory, const CellLattice &cloak,
                        const Vector &tau, const std::array<double, 2> &bounds,
                        const double sound_speed, const Communicator &group)
  {
    const Matrix points = group.gather_rows(Matrix(
      Matrix::Map(reinterpret_cast<const double *>(cloak.points.data()), count(cloak.points), 3)));
    const Matrix values = group.gather_rows(as_column(tau));
    if (!group.is_root())
      return;

    CellLattice all{
      cloak.dimension, cloak.intervals, {}, std::vector<Region>(values.rows(), Region::cloak)};
    for (int i = 0; i < points.rows(); ++i)
      all.points.emplace_back(points(i, 0), points(i, 1), points(i, 2));
    std::array<std::vector<int>, 2> cells;
    for (int c = 0; c < values.rows(); ++c)
      cells[2 * values(c, 0) > bounds[0] + bounds[1] ? 1 : 0].push_back(c);

    if (all.dimension == 3)
    {
      for (int m = 0; m < 2; ++m)
      {
        const std::string name = text("material-", m + 1);
        write_file(directory / (name + ".stl"),
                   [&](std::ostream &file) { write_stl(file, name, surface(all, cells[m])); });
      }
      return;
    }
    const TwoRegions regions{contours(all, cells[0]), contours(all, cells[1])};
    const std::array<double, 2> speeds{sound_speed * std::exp(-bounds[0]),
                                       sound_speed * std::exp(-bounds[1])};
    write_file(directory / "materials.svg", [&](std::ostream &file)
               { write_svg(file, regions, bounding_box(all.points), speeds); });
    write_file(directory / "materials.dxf", [&](std::ostream &file) { write_dxf(file, regions); });
  }
} // namespace cloak
