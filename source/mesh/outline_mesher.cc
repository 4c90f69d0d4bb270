#include <cloak/base/errors.h>
#include <cloak/mesh/outline_mesher.h>
#include <cloak/mesh/polygons.h>
#include <cloak/mesh/spatial_index.h>

#include <gmsh.h>

#include <unordered_map>

namespace cloak
{
  namespace
  {
    namespace geo = gmsh::model::geo;

    /// Gmsh's edges scatter about the size asked for, so we ask for less than twice the final one.
    constexpr double size_before_splitting = 1.7;
    constexpr double size_growth = 0.45;

    /// Small cells at sharp corners, where the field is singular, and beside short edges.
    class CornerSizes
    {
    public:
      CornerSizes(const std::vector<Polygon> &bodies, const double cloak_size) : largest(cloak_size)
      {
        for (const Polygon &body : bodies)
          for (int i = 0; i < count(body); ++i)
          {
            const Point before = body[i] - body[(i + count(body) - 1) % count(body)];
            const Point after = body[(i + 1) % count(body)] - body[i];
            const double turn = std::atan2(cross(before, after)[2], dot(before, after)) * 180 / pi;
            constexpr double degrees_per_halving = 24;
            corners.push_back(body[i]);
            sizes.push_back(
              std::min(cloak_size * std::exp2(-std::max(0., turn - 15) / degrees_per_halving),
                       2 * std::min(norm(before), norm(after))));
          }
        index.emplace(corners);
      }

      double operator()(const Point &point) const
      {
        double size = largest;
        for (const int i : index->overlapping(Box{point, point}.grown(largest / size_growth, 2)))
          size = std::min(size, sizes[i] + size_growth * norm(point - corners[i]));
        return size;
      }

    private:
      double largest;
      std::vector<Point> corners;
      std::vector<double> sizes;
      std::optional<SpatialIndex> index;
    };

    /// Builds the model about the origin and in units of the cloak's cell size, since Gmsh's
    /// tolerances are absolute.
    class Model
    {
    public:
      Model(const Domain &box, const Resolution &sizes)
        : domain(box), resolution(sizes), unit(sizes.cloak_size)
      {
        // Without its configuration files, Gmsh runs no script.
        gmsh::initialize(0, nullptr, false);
        for (const auto &[option, value] : {std::pair("General.Terminal", 0),
                                            {"General.NumThreads", 1},
                                            {"Mesh.Algorithm", 6},
                                            {"Mesh.RecombineAll", 1},
                                            {"Mesh.RecombinationAlgorithm", 0},
                                            {"Mesh.Smoothing", 3},
                                            {"Geometry.AutoCoherence", 0}})
          gmsh::option::setNumber(option, value);
      }
      ~Model() { gmsh::finalize(); }
      Model(const Model &) = delete;
      Model &operator=(const Model &) = delete;

      int add_loop(const Polygon &polygon)
      {
        std::vector<int> points;
        for (const Point &point : polygon)
          points.push_back(add_point(point));
        std::vector<int> lines(points.size());
        for (int i = 0; i < count(points); ++i)
          lines[i] = geo::addLine(points[i], points[(i + 1) % count(points)]);
        return geo::addCurveLoop(lines);
      }

      int add_surface(const std::vector<int> &loops, const Region region)
      {
        const int surface = geo::addPlaneSurface(loops);
        surfaces.emplace_back(surface, region);
        return surface;
      }

      /// Eight Cartesian patches. Returns the loop around the host.
      int add_pml()
      {
        const std::array<Point, 4> stations{domain.outer.lower, domain.observed.lower,
                                            domain.observed.upper, domain.outer.upper};
        std::array<std::array<int, 4>, 4> points{};
        for (int i = 0; i < 4; ++i)
          for (int j = 0; j < 4; ++j)
            points[i][j] = add_point({stations[i][0], stations[j][1]});
        std::array<std::array<int, 4>, 3> along_x{};
        std::array<std::array<int, 4>, 3> along_y{};
        for (int i = 0; i < 3; ++i)
          for (int j = 0; j < 4; ++j)
          {
            along_x[i][j] = geo::addLine(points[i][j], points[i + 1][j]);
            along_y[i][j] = geo::addLine(points[j][i], points[j][i + 1]);
            const double cells =
              i == 1 ? domain.observed.extent()[0] / resolution.host_size : resolution.pml_cells;
            for (const int line : {along_x[i][j], along_y[i][j]})
              geo::mesh::setTransfiniteCurve(line,
                                             static_cast<int>(std::ceil(cells / 2 - 1e-9)) + 1);
          }
        const auto loop = [&](const int i, const int j)
        {
          return geo::addCurveLoop(
            {along_x[i][j], along_y[j][i + 1], -along_x[i][j + 1], -along_y[j][i]});
        };
        for (int patch = 0; patch < 9; ++patch)
          if (patch != 4)
            geo::mesh::setTransfiniteSurface(
              add_surface({loop(patch % 3, patch / 3)}, Region::pml));
        return loop(1, 1);
      }

      ElementMesh generate(const std::vector<Polygon> &bodies) const
      {
        geo::synchronize();
        const double cloak_size =
          size_before_splitting * std::min(resolution.cloak_size, resolution.host_size);
        const CornerSizes near_corners(bodies, cloak_size);
        // From Gmsh 4.9 on, z is followed by the size that Gmsh would have taken.
        gmsh::model::mesh::setSizeCallback(
          [&](const int dimension, const int tag, const double x, const double y, auto...)
          {
            const bool in_host = dimension == 2 && std::count(surfaces.begin(), surfaces.end(),
                                                              std::pair(tag, Region::cloak)) == 0;
            return (in_host ? size_before_splitting * resolution.host_size
                            : near_corners(position(x, y))) /
                   unit;
          });
        gmsh::model::mesh::generate(2);
        gmsh::model::mesh::removeSizeCallback();
        return elements();
      }

    private:
      Point position(const double x, const double y) const
      {
        return domain.observed.centre() + unit * Point(x, y);
      }

      int add_point(const Point &point) const
      {
        const Point scaled = (1 / unit) * (point - domain.observed.centre());
        return geo::addPoint(scaled[0], scaled[1], 0,
                             size_before_splitting * resolution.host_size / unit);
      }

      ElementMesh elements() const
      {
        ElementMesh mesh;
        mesh.dimension = 2;
        std::vector<std::size_t> tags;
        std::vector<double> coordinates;
        std::vector<double> unused;
        gmsh::model::mesh::getNodes(tags, coordinates, unused);
        std::unordered_map<std::size_t, int> node_of_tag;
        for (std::size_t i = 0; i < tags.size(); ++i)
        {
          node_of_tag[tags[i]] = count(mesh.nodes);
          mesh.nodes.push_back(position(coordinates[3 * i], coordinates[3 * i + 1]));
        }
        for (const auto &[surface, region] : surfaces)
        {
          std::vector<int> types;
          std::vector<std::vector<std::size_t>> elements_by_type;
          std::vector<std::vector<std::size_t>> nodes_by_type;
          gmsh::model::mesh::getElements(types, elements_by_type, nodes_by_type, 2, surface);
          if (types.empty())
            throw std::runtime_error("a part stayed empty");
          for (int t = 0; t < count(types); ++t)
          {
            const std::size_t n_nodes = nodes_by_type[t].size() / elements_by_type[t].size();
            for (std::size_t k = 0; k < nodes_by_type[t].size(); ++k)
            {
              if (k % n_nodes == 0)
                mesh.elements.push_back(
                  {gmsh_element_type(types[t]).value().shape, {}, static_cast<int>(region), {}});
              mesh.elements.back().nodes.push_back(node_of_tag.at(nodes_by_type[t][k]));
            }
          }
        }
        return mesh;
      }

      Domain domain;
      Resolution resolution;
      double unit;
      std::vector<std::pair<int, Region>> surfaces;
    };

    /// The smallest of the boundaries that encloses the polygon, or their count if none does.
    int enclosing_boundary(const Polygon &polygon, const std::vector<Polygon> &boundaries)
    {
      int found = count(boundaries);
      double smallest = HUGE_VAL;
      for (int i = 0; i < count(boundaries); ++i)
        if (const double area = std::abs(signed_area(boundaries[i]));
            &boundaries[i] != &polygon && area < smallest && contains(boundaries[i], polygon[0]))
        {
          smallest = area;
          found = i;
        }
      return found;
    }
  } // namespace

  ElementMesh mesh_outlines(const std::vector<Polygon> &bodies,
                            const std::vector<Polygon> &cloak_boundaries, const Domain &domain,
                            const Resolution &resolution)
  {
    std::string reason;
    try
    {
      Model model(domain, resolution);
      // Each surface is a loop less those directly inside it. The cloak comes first, so that its
      // mesh does not depend on the host's.
      std::vector<std::vector<int>> loops(cloak_boundaries.size() + 1);
      for (int i = 0; i < count(cloak_boundaries); ++i)
      {
        const int loop = model.add_loop(cloak_boundaries[i]);
        loops[i].insert(loops[i].begin(), loop);
        loops[enclosing_boundary(cloak_boundaries[i], cloak_boundaries)].push_back(loop);
      }
      for (const Polygon &body : bodies)
        loops[enclosing_boundary(body, cloak_boundaries)].push_back(model.add_loop(body));
      for (int i = 0; i < count(cloak_boundaries); ++i)
        model.add_surface(loops[i],
                          signed_area(cloak_boundaries[i]) > 0 ? Region::cloak : Region::host);
      loops.back().insert(loops.back().begin(), model.add_pml());
      model.add_surface(loops.back(), Region::host);
      return model.generate(bodies);
    }
    catch (const std::string &message)
    {
      reason = message;
    }
    catch (const std::runtime_error &error)
    {
      reason = error.what();
    }
    throw RunError("Gmsh could not mesh the outline (" + reason +
                   "). Try another Cloak thickness or more cells per wavelength.");
  }
} // namespace cloak
