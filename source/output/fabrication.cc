#include <cloak/input/numbers.h>
#include <cloak/mesh/polygons.h>
#include <cloak/mesh/spatial_index.h>
#include <cloak/output/fabrication.h>
#include <cloak/output/files.h>
#include <cloak/parallel/errors.h>

#include <map>

namespace cloak
{
  namespace
  {
    using Index = std::array<int, 3>;
    /// A closed chain of vertices: a cell in 2D, or a face in 3D.
    using Loop = std::vector<int>;

    /// The cells with their common corners identified. Where a cell meets smaller ones, their
    /// corners join its own edges and faces, so that the two sides match exactly.
    class WeldedCells
    {
    public:
      explicit WeldedCells(const CellLattice &cells)
        : lattice(cells), vertices(all_corners(cells)), index(vertices)
      {
      }

      /// Counter-clockwise around the square of the lattice that starts at `first` and spans `size`
      /// along u and v.
      Loop loop(const int cell, const Index &first, const int u, const int v, const int size) const
      {
        Loop corners;
        Index at = first;
        for (const auto &[axis, step] : {std::pair(u, 1), {v, 1}, {u, -1}, {v, -1}})
          for (int i = 0; i < size; ++i, at[axis] += step)
            if (const int vertex = find(cell, at); vertex >= 0)
              corners.push_back(vertex);
        return corners;
      }

      /// The vertex at a point of a cell's lattice, or -1.
      int find(const int cell, const Index &at) const
      {
        const Point &point = lattice.at(cell, at[0], at[1], at[2]);
        double shortest = HUGE_VAL;
        for (int d = 0; d < lattice.dimension; ++d)
          shortest = std::min(
            shortest, norm(lattice.at(cell, d == 0 ? 1 : 0, d == 1 ? 1 : 0, d == 2 ? 1 : 0) -
                           lattice.at(cell, 0, 0, 0)));
        const std::vector<int> near =
          index.overlapping(Box{point, point}.grown(0.02 * shortest, 3));
        return near.empty() ? -1 : near[0];
      }

      const CellLattice &lattice;
      const std::vector<Point> vertices;

    private:
      static std::vector<Point> all_corners(const CellLattice &cells)
      {
        std::vector<Point> corners;
        for (int c = 0; c < cells.n_cells(); ++c)
          for (int v = 0; v < 1 << cells.dimension; ++v)
            corners.push_back(cells.corner(c, v));
        return corners;
      }

      SpatialIndex index;
    };

    std::vector<Polygon> contours(const WeldedCells &welded, const std::vector<int> &cells)
    {
      std::vector<Polygon> outlines;
      for (const int cell : cells)
      {
        Polygon &outline = outlines.emplace_back();
        for (const int vertex : welded.loop(cell, {0, 0, 0}, 0, 1, 2))
          outline.push_back(welded.vertices[vertex]);
      }
      return outlines.empty() ? outlines : grown_union(outlines, 0, 0);
    }

    /// The faces that only one of the cells has, each counter-clockwise from outside.
    std::vector<Loop> surface(const WeldedCells &welded, const std::vector<int> &cells)
    {
      std::map<Loop, Loop> open_faces;
      for (const int cell : cells)
        for (int face = 0; face < 6; ++face)
        {
          const int side = face % 2;
          const int u = (face / 2 + 2 - side) % 3;
          const int v = (face / 2 + 1 + side) % 3;
          Index at{1, 1, 1};
          at[face / 2] = 2 * side;
          const int size = welded.find(cell, at) >= 0 ? 1 : 2;
          for (at[u] = 0; at[u] < 2; at[u] += size)
            for (at[v] = 0; at[v] < 2; at[v] += size)
            {
              const Loop loop = welded.loop(cell, at, u, v, size);
              Loop key = loop;
              std::sort(key.begin(), key.end());
              if (open_faces.erase(key) == 0)
                open_faces[key] = loop;
            }
        }
      std::vector<Loop> faces;
      faces.reserve(open_faces.size());
      for (const auto &[key, loop] : open_faces)
        faces.push_back(loop);
      return faces;
    }

    void write_stl(std::ostream &file, const std::string &name, const std::vector<Point> &vertices,
                   const std::vector<Loop> &faces)
    {
      const auto numbers = [](const Point &p)
      {
        return text(rounded_text(p[0], 9), ' ', rounded_text(p[1], 9), ' ', rounded_text(p[2], 9),
                    '\n');
      };
      file << "solid " << name << '\n';
      for (const Loop &face : faces)
      {
        Point centre;
        for (const int vertex : face)
          centre = centre + (1. / count(face)) * vertices[vertex];
        for (int i = 0; i < count(face); ++i)
        {
          const Point &a = vertices[face[i]];
          const Point &b = vertices[face[(i + 1) % count(face)]];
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
    Matrix points(count(cloak.points), 3);
    for (int i = 0; i < points.rows(); ++i)
      std::copy_n(cloak.points[i].begin(), 3, points.row(i));
    points = group.gather_rows(points);
    const Matrix values = group.gather_rows(as_column(tau));
    if (!group.is_root())
      return;

    CellLattice all{
      cloak.dimension, cloak.intervals, {}, std::vector<Region>(values.rows(), Region::cloak)};
    for (int i = 0; i < points.rows(); ++i)
      all.points.emplace_back(points(i, 0), points(i, 1), points(i, 2));
    const WeldedCells welded(all);
    std::array<std::vector<int>, 2> cells;
    for (int c = 0; c < values.rows(); ++c)
      cells[2 * values(c, 0) > bounds[0] + bounds[1] ? 1 : 0].push_back(c);

    if (all.dimension == 3)
    {
      for (int m = 0; m < 2; ++m)
      {
        const std::string name = text("material-", m + 1);
        write_file(directory / (name + ".stl"), [&](std::ostream &file)
                   { write_stl(file, name, welded.vertices, surface(welded, cells[m])); });
      }
      return;
    }
    const TwoRegions regions{contours(welded, cells[0]), contours(welded, cells[1])};
    const std::array<double, 2> speeds{sound_speed * std::exp(-bounds[0]),
                                       sound_speed * std::exp(-bounds[1])};
    write_file(directory / "materials.svg", [&](std::ostream &file)
               { write_svg(file, regions, bounding_box(all.points), speeds); });
    write_file(directory / "materials.dxf", [&](std::ostream &file) { write_dxf(file, regions); });
  }
} // namespace cloak
