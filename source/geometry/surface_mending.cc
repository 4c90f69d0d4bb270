#include <cloak/base/dense.h>
#include <cloak/base/disjoint_sets.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/surface_mending.h>

#include <map>
#include <set>

namespace cloak
{
  namespace
  {
    class SurfaceMender
    {
    public:
      SurfaceMender(std::string file_path, Findings &of_file)
        : path(std::move(file_path)), findings(of_file)
      {
      }

      TriangleSurface mend(const std::vector<Facet> &facets)
      {
        weld(facets);
        remove_flat_facets();
        close_lone_holes();
        check_closed();
        TriangleSurface whole = outer_bodies(oriented_bodies());
        if (const std::optional<Point> place = SurfaceIndex(whole).crossing())
          refuse("the surface crosses itself", *place,
                 "Join overlapping bodies into one solid before you export them.");
        return whole;
      }

    private:
      using Triangle = std::array<int, 3>;
      using Edge = std::pair<int, int>;

      [[noreturn]] void refuse(const std::string &defect, const Point &place,
                               const std::string &remedy) const
      {
        throw InputError(text(path, ": ", defect, " at ", point_text(place, 3), ". ", remedy));
      }

      void note(const int n, const std::string &what) const
      {
        if (n > 0)
          findings.notes.push_back(text("  ", what, ": ", n));
      }

      static Edge edge_of(const Triangle &triangle, const int k)
      {
        return std::minmax(triangle[k], triangle[(k + 1) % 3]);
      }
      Point middle_of(const Edge &edge) const
      {
        return 0.5 * (surface.vertices[edge.first] + surface.vertices[edge.second]);
      }

      void list_edges()
      {
        at_edge.clear();
        for (int t = 0; t < count(surface.triangles); ++t)
          for (int k = 0; k < 3; ++k)
            at_edge[edge_of(surface.triangles[t], k)].push_back(t);
      }

      /// STL repeats each vertex in every facet, and often with other last digits.
      void weld(const std::vector<Facet> &facets)
      {
        std::map<std::array<double, 3>, int> known;
        std::vector<int> corners;
        for (const Facet &facet : facets)
          for (const Point &x : facet)
          {
            corners.push_back(
              known.emplace(std::array{x[0], x[1], x[2]}, count(known)).first->second);
            if (known.size() > surface.vertices.size())
              surface.vertices.push_back(x);
          }
        const Box box = bounding_box(surface.vertices);
        tolerance = 2e-6 * norm(box.extent()) + 2e-7 * norm(box.centre());
        if (!facets.empty() && !(tolerance > 1e-60 && tolerance < 1e60))
          throw InputError(path + ": the surface has no size, or its coordinates are too large or "
                                  "too small. Export it in another unit.");
        const SpatialIndex index(surface.vertices);
        DisjointSets same(count(surface.vertices));
        for (const Point &x : surface.vertices)
          same.join(index.overlapping(Box{x, x}.grown(tolerance, 3)));

        std::set<Triangle> seen;
        for (std::size_t k = 0; k < corners.size(); k += 3)
        {
          const Triangle triangle{same(corners[k]), same(corners[k + 1]), same(corners[k + 2])};
          Triangle sorted = triangle;
          std::sort(sorted.begin(), sorted.end());
          if (sorted[0] != sorted[1] && sorted[1] != sorted[2] && seen.insert(sorted).second)
            surface.triangles.push_back(triangle);
        }
        note(count(facets) - count(surface.triangles),
             "Facets that are repeated or have a vertex twice are left out");
      }

      /// A facet with its corners on a line is a stray, unless it closes the slit where one edge
      /// meets two.
      void remove_flat_facets()
      {
        list_edges();
        std::vector<Triangle> kept;
        for (int t = 0; t < count(surface.triangles); ++t)
        {
          const Facet facet = surface.facet(t);
          bool is_needed = true;
          double longest = 0;
          for (int k = 0; k < 3; ++k)
          {
            is_needed = is_needed && at_edge[edge_of(surface.triangles[t], k)].size() == 2;
            longest = std::max(longest, norm(facet[(k + 1) % 3] - facet[k]));
          }
          if (is_needed || 2 * norm(area_vector(facet)) > tolerance * longest)
            kept.push_back(surface.triangles[t]);
        }
        note(count(surface.triangles) - count(kept), "Stray facets of no area are left out");
        surface.triangles = std::move(kept);
        if (surface.triangles.empty())
          throw InputError(path + ": this STL file has no facet with an area.");
        list_edges();
      }

      /// A hole with three edges can only be one missing facet.
      void close_lone_holes()
      {
        std::map<int, std::vector<int>> along_rim;
        for (const auto &[edge, triangles] : at_edge)
          if (triangles.size() == 1)
          {
            along_rim[edge.first].push_back(edge.second);
            along_rim[edge.second].push_back(edge.first);
          }
        const int before = count(surface.triangles);
        for (const auto &[a, others] : along_rim)
        {
          if (others.size() != 2 || a > std::min(others[0], others[1]))
            continue;
          const auto opposite = at_edge.find(std::minmax(others[0], others[1]));
          if (opposite != at_edge.end() && opposite->second.size() == 1 &&
              opposite->second != at_edge.at({a, others[0]}))
            surface.triangles.push_back({a, others[0], others[1]});
        }
        if (count(surface.triangles) == before)
          return;
        const Facet first = surface.facet(before);
        findings.warnings.push_back(
          text(path, ": holes of a single facet are closed: ", count(surface.triangles) - before,
               ", the first at ", point_text((first[0] + first[1] + first[2]) / 3, 3), "."));
        list_edges();
      }

      void check_closed() const
      {
        for (const auto &[edge, triangles] : at_edge)
          if (triangles.size() == 1)
            refuse(
              "the surface is open", middle_of(edge),
              "An obstacle needs a closed surface: close the hole, or give a sheet a thickness.");
        for (const auto &[edge, triangles] : at_edge)
          if (triangles.size() > 2)
            refuse(text(triangles.size(), " facets meet in the edge"), middle_of(edge),
                   "Join bodies that touch into one solid, and remove any wall within it.");
      }

      static bool runs_from_to(const Triangle &triangle, const int a, const int b)
      {
        return triangle[(std::find(triangle.begin(), triangle.end(), a) - triangle.begin() + 1) %
                        3] == b;
      }

      /// Returns the connected surfaces, each with its facets turned outward.
      std::vector<TriangleSurface> oriented_bodies()
      {
        std::vector<TriangleSurface> bodies;
        std::vector<bool> is_placed(surface.triangles.size());
        int n_turned = 0;
        for (int seed = 0; seed < count(is_placed); ++seed)
        {
          if (is_placed[seed])
            continue;
          is_placed[seed] = true;
          int turned = 0;
          TriangleSurface body;
          std::map<int, int> numbers;
          for (std::vector<int> pending{seed}; !pending.empty();)
          {
            const int t = pending.back();
            pending.pop_back();
            const Triangle triangle = surface.triangles[t];
            Triangle &copy = body.triangles.emplace_back();
            for (int k = 0; k < 3; ++k)
            {
              copy[k] = numbers.emplace(triangle[k], count(numbers)).first->second;
              if (numbers.size() > body.vertices.size())
                body.vertices.push_back(surface.vertices[triangle[k]]);
              const std::vector<int> &pair = at_edge.at(edge_of(triangle, k));
              const int other = pair[0] + pair[1] - t;
              if (runs_from_to(surface.triangles[other], triangle[k], triangle[(k + 1) % 3]))
              {
                if (is_placed[other])
                  refuse("the surface has no inside and outside, as shows",
                         middle_of(edge_of(triangle, k)), "It crosses itself somewhere.");
                std::swap(surface.triangles[other][0], surface.triangles[other][1]);
                ++turned;
              }
              if (!is_placed[other])
                pending.push_back(other);
              is_placed[other] = true;
            }
          }
          const double volume = body.volume();
          if (std::abs(volume) < tolerance * body.area())
            refuse("the surface encloses no volume", body.vertices[0], "Give a sheet a thickness.");
          for (int t = 0; t < count(body.triangles) && volume < 0; ++t)
            std::swap(body.triangles[t][0], body.triangles[t][1]);
          n_turned += volume < 0 ? count(body.triangles) - turned : turned;
          bodies.push_back(std::move(body));
        }
        note(n_turned, "Facets that faced inward are turned over");
        return bodies;
      }

      /// A surface subtends a full solid angle from within, and none from outside.
      static bool encloses(const TriangleSurface &body, const Point &x)
      {
        double angle = 0;
        for (int t = 0; t < count(body.triangles); ++t)
        {
          const Facet facet = body.facet(t);
          const Point a = (facet[0] - x).normalized();
          const Point b = (facet[1] - x).normalized();
          const Point c = (facet[2] - x).normalized();
          angle += 2 * std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
        }
        return angle > 2 * pi;
      }

      /// Joins the bodies, without those that lie wholly in another.
      TriangleSurface outer_bodies(const std::vector<TriangleSurface> &bodies) const
      {
        constexpr int most_bodies = 1000;
        if (count(bodies) > most_bodies)
          throw InputError(text(path, ": it has ", bodies.size(), " separate bodies. The limit is ",
                                most_bodies, "."));
        const auto joined_bodies = [](const std::vector<const TriangleSurface *> &parts)
        {
          TriangleSurface whole;
          for (const TriangleSurface *part : parts)
          {
            const int first = count(whole.vertices);
            for (const Triangle &triangle : part->triangles)
              whole.triangles.push_back(
                {first + triangle[0], first + triangle[1], first + triangle[2]});
            whole.vertices.insert(whole.vertices.end(), part->vertices.begin(),
                                  part->vertices.end());
          }
          return whole;
        };
        std::vector<Box> boxes;
        boxes.reserve(bodies.size());
        for (const TriangleSurface &body : bodies)
          boxes.push_back(bounding_box(body.vertices));
        std::vector<const TriangleSurface *> outermost;
        for (int b = 0; b < count(bodies); ++b)
        {
          bool is_inside = false;
          for (int other = 0; other < count(bodies) && !is_inside; ++other)
            is_inside = other != b && boxes[other].excess(boxes[b].lower, 3) < 0 &&
                        boxes[other].excess(boxes[b].upper, 3) < 0 &&
                        encloses(bodies[other], bodies[b].vertices[0]) &&
                        !SurfaceIndex(joined_bodies({&bodies[b], &bodies[other]})).crossing();
          if (is_inside)
            findings.warnings.push_back(
              text(path, ": the surface through ", point_text(bodies[b].vertices[0], 3),
                   " lies within another. No sound reaches it, so it is left out."));
          else
            outermost.push_back(&bodies[b]);
        }
        return joined_bodies(outermost);
      }

      std::string path;
      Findings &findings;
      TriangleSurface surface;
      /// Nearer than this, two vertices are one.
      double tolerance = 0;
      std::map<Edge, std::vector<int>> at_edge;
    };
  } // namespace

  TriangleSurface mend_surface(const std::vector<Facet> &facets, const std::string &path,
                               Findings &findings)
  {
    return SurfaceMender(path, findings).mend(facets);
  }
} // namespace cloak
