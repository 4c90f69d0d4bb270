#include <cloak/geometry/spatial_index.h>
#include <cloak/mesh/contours.h>

#include <map>

namespace cloak
{
  namespace
  {
    using Index = std::array<int, 3>;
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

      /// Returns the vertices counter-clockwise around the square of the lattice that starts at
      /// `first` and spans `size` along the axes u and v.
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

      /// Returns the vertex at a point of a cell's lattice, or -1.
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

      Polygon polygon(const Loop &corners) const
      {
        Polygon points;
        for (const int vertex : corners)
          points.push_back(vertices[vertex]);
        return points;
      }

    private:
      static std::vector<Point> all_corners(const CellLattice &cells)
      {
        std::vector<Point> corners;
        for (int c = 0; c < cells.n_cells(); ++c)
          for (int v = 0; v < 1 << cells.dimension; ++v)
            corners.push_back(cells.corner(c, v));
        return corners;
      }

      const CellLattice &lattice;
      std::vector<Point> vertices;
      SpatialIndex index;
    };

  } // namespace

  std::vector<Polygon> contours(const CellLattice &lattice)
  {
    Assert(lattice.dimension == 2 && lattice.intervals == 2,
           dealii::ExcMessage("This needs a 2D lattice with two intervals."));
    const WeldedCells welded(lattice);
    std::vector<Polygon> outlines;
    outlines.reserve(lattice.n_cells());
    for (int cell = 0; cell < lattice.n_cells(); ++cell)
      outlines.push_back(welded.polygon(welded.loop(cell, {0, 0, 0}, 0, 1, 2)));
    return grown_union(outlines, 0, 0);
  }

  std::vector<Polygon> surface(const CellLattice &lattice, const std::vector<int> &cells)
  {
    Assert(lattice.dimension == 3 && lattice.intervals == 2,
           dealii::ExcMessage("This needs a 3D lattice with two intervals."));
    const WeldedCells welded(lattice);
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
    std::vector<Polygon> faces;
    faces.reserve(open_faces.size());
    for (const auto &[key, loop] : open_faces)
      faces.push_back(welded.polygon(loop));
    return faces;
  }

} // namespace cloak
