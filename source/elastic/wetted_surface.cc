#include <cloak/base/gauss_rule.h>
#include <cloak/elastic/wetted_surface.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/symmetry.h>

#include <deal.II/base/polynomial.h>

namespace cloak
{
  namespace
  {
    /// The shape functions of a face at one place, and the face's position and velocity there.
    struct TracePoint
    {
      std::vector<double> shapes;
      Point position = {};
      Point velocity = {};
    };

    class TraceBasis
    {
    public:
      explicit TraceBasis(const std::vector<double> &nodes)
        : polynomials(dealii::Polynomials::generate_complete_Lagrange_basis(
            std::vector<dealii::Point<1>>(nodes.begin(), nodes.end())))
      {
      }

      TracePoint at(const FaceTrace &face, const double t) const
      {
        TracePoint point;
        for (int i = 0; i < count(polynomials); ++i)
        {
          std::array<double, 2> value_and_slope{};
          polynomials[i].value(t, 1, value_and_slope.data());
          point.shapes.push_back(value_and_slope[0]);
          point.position += value_and_slope[0] * face.positions[i];
          point.velocity += value_and_slope[1] * face.positions[i];
        }
        return point;
      }

      /// Returns the face's point that is nearest to the target.
      TracePoint nearest(const FaceTrace &face, const Point &target) const
      {
        double t = 0.5;
        TracePoint point = at(face, t);
        for (int step = 0; step < 4; ++step)
        {
          t += dot(target - point.position, point.velocity) / point.velocity.squaredNorm();
          point = at(face, t);
        }
        return point;
      }

    private:
      std::vector<dealii::Polynomials::Polynomial<double>> polynomials;
    };
  } // namespace

  std::vector<Coupling> couple(const WettedSurface &solid, const WettedSurface &fluid,
                               const Symmetry &symmetry)
  {
    const TraceBasis of_solid(solid.nodes_1d);
    const TraceBasis of_fluid(fluid.nodes_1d);
    Polygons chords;
    for (const FaceTrace &face : fluid.faces)
      chords.push_back({face.positions.front(), face.positions.back()});
    const EdgeIndex index(chords);
    const auto rule = gauss_rule(count(solid.nodes_1d) + 1);

    std::vector<Coupling> couplings;
    for (const FaceTrace &face : solid.faces)
      for (std::vector<std::pair<double, double>> pieces{{0, 1}}; !pieces.empty();)
      {
        // Each piece must lie within one of the fluid's faces, for the rule to be exact.
        const auto [start, width] = pieces.back();
        pieces.pop_back();
        const TracePoint middle = of_solid.at(face, start + width / 2);
        const int across = index.nearest(middle.position).loop;
        if (width * norm(middle.velocity) > 1.4 * norm(chords[across][1] - chords[across][0]))
        {
          pieces.insert(pieces.end(), {{start, width / 2}, {start + width / 2, width / 2}});
          continue;
        }
        const std::size_t first = couplings.size();
        for (const int solid_node : face.numbers)
          for (const int fluid_node : fluid.faces[across].numbers)
            couplings.push_back({solid_node, fluid_node, {}});
        for (const auto &[t, weight] : rule)
        {
          const TracePoint here = of_solid.at(face, start + width * t);
          const TracePoint there = of_fluid.nearest(fluid.faces[across], here.position);
          const Point area = weight * width * symmetry.weight(here.position) *
                             Point(here.velocity[1], -here.velocity[0]);
          std::size_t k = first;
          for (const double own : here.shapes)
            for (const double other : there.shapes)
              couplings[k++].integral += own * other * area;
        }
      }
    return couplings;
  }
} // namespace cloak
