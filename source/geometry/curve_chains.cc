#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/curve_chains.h>
#include <cloak/geometry/edge_index.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    /// Returns whether each of two chains of points stays near the other. Two tracings of one curve
    /// may also differ by the sag of their chords.
    bool are_one_curve(const std::vector<Point> &a, const std::vector<Point> &b, const double gap)
    {
      const Box box = bounding_box(a);
      const Box other = bounding_box(b);
      const double reach =
        gap + (std::min(a.size(), b.size()) > 12 ? 1e-3 * norm(box.extent()) : 0);
      if (std::max(norm(box.lower - other.lower), norm(box.upper - other.upper)) > 1.5 * reach)
        return false;
      const auto stays_near = [&](const std::vector<Point> &chain, const std::vector<Point> &target)
      {
        const EdgeIndex edges({target});
        return std::all_of(chain.begin(), chain.end(),
                           [&](const Point &point)
                           { return edges.nearest(point).distance <= reach; });
      };
      return stays_near(a, b) && stays_near(b, a);
    }

    /// Joins curves into loops. Curve c has the ends 2c and 2c + 1.
    class CurveChainer
    {
    public:
      CurveChainer(std::vector<DrawnCurve> loose, const std::string &file_path)
        : curves(std::move(loose)), path(file_path), is_used(curves.size())
      {
        Box box;
        for (const DrawnCurve &curve : curves)
        {
          ends.insert(ends.end(), {curve.points.front(), curve.points.back()});
          for (const Point &point : curve.points)
            box.include(point);
        }
        slack = 1e-7 * norm(box.extent());
        widest_gap = 1e-4 * norm(box.extent());
        index.emplace(ends);
      }

      std::vector<Outline> loops()
      {
        drop_needless_curves();
        std::vector<Outline> result;
        for (int first = 0; first < count(curves); ++first)
        {
          if (is_used[first])
            continue;
          Outline &loop = result.emplace_back(Outline{path, {}, {}, "DXF drawing"});
          int entry = 2 * first;
          do
          {
            append(entry, loop);
            entry = partner(entry ^ 1, 2 * first);
          } while (entry != 2 * first);
        }
        return without_repeats(std::move(result));
      }

      int n_needless = 0;

    private:
      bool is_closed(const int c) const
      {
        return norm(curves[c].points.front() - curves[c].points.back()) <= slack;
      }

      /// Returns the gap allowed between copies of a curve. Short neighbours must not pass as
      /// copies.
      double repeat_gap(const std::vector<Point> &points) const
      {
        return std::clamp(0.01 * norm(bounding_box(points).extent()), slack, widest_gap);
      }

      /// Drawings often have a curve twice, or one of no length.
      void drop_needless_curves()
      {
        for (int c = 0; c < count(curves); ++c)
        {
          const std::vector<Point> &points = curves[c].points;
          is_used[c] = norm(bounding_box(points).extent()) <= slack;
          const double gap = repeat_gap(points);
          for (const int other : near(2 * c, gap))
            if (!is_used[c] && other / 2 < c && norm(ends[other ^ 1] - points.back()) <= 1.5 * gap)
              is_used[c] = are_one_curve(points, curves[other / 2].points, gap);
          n_needless += is_used[c] ? 1 : 0;
        }
      }

      /// The copy of a loop may start elsewhere, or be made of other curves.
      std::vector<Outline> without_repeats(std::vector<Outline> all)
      {
        std::vector<Point> corners;
        corners.reserve(all.size());
        for (const Outline &loop : all)
          corners.push_back(loop.points.empty() ? Point() : bounding_box(loop.points).lower);
        const SpatialIndex by_corner(corners);
        std::vector<Outline> kept;
        for (int l = 0; l < count(all); ++l)
        {
          const Polygon &loop = all[l].points;
          if (loop.empty())
            continue;
          const double reach = 2 * repeat_gap(loop) + 2e-3 * norm(bounding_box(loop).extent());
          const std::vector<int> others =
            by_corner.overlapping(Box{corners[l], corners[l]}.grown(reach, 2));
          if (std::any_of(others.begin(), others.end(),
                          [&](const int other)
                          {
                            return other < l && !all[other].points.empty() &&
                                   are_one_curve(loop, all[other].points, repeat_gap(loop));
                          }))
            ++n_needless;
          else
            kept.push_back(all[l]);
        }
        return kept;
      }

      std::string place_of(const int end) const
      {
        return text(path, ", line ", curves[end / 2].line, ": ");
      }

      std::vector<int> near(const int end, const double reach) const
      {
        std::vector<int> found = index->overlapping(Box{ends[end], ends[end]}.grown(reach, 2));
        constexpr std::size_t most_at_one_place = 1000;
        if (found.size() > most_at_one_place)
          throw InputError(text(place_of(end), "more than ", most_at_one_place, " curves end at ",
                                point_text(ends[end], 2), "."));
        return found;
      }

      /// Adds all but the curve's last point, for which the next curve's first stands.
      void append(const int entry, Outline &loop)
      {
        std::vector<Point> points = curves[entry / 2].points;
        is_used[entry / 2] = true;
        if (entry % 2 == 1)
          std::reverse(points.begin(), points.end());
        for (int i = 0; i + 1 < count(points); ++i)
          if (norm(points[i + 1] - points[i]) > 1e-3 * slack)
          {
            loop.points.push_back(points[i]);
            loop.lines.push_back(curves[entry / 2].line);
          }
      }

      /// Returns the end that continues another. A gap of rounding is bridged if no end is nearer.
      int partner(const int end, const int start) const
      {
        if (end == (start ^ 1) && is_closed(start / 2))
          return start;
        std::vector<std::pair<double, int>> candidates;
        for (const int other : near(end, widest_gap))
          if (other == start || (!is_used[other / 2] && !is_closed(other / 2)))
            candidates.emplace_back(norm(ends[other] - ends[end]), other);
        std::sort(candidates.begin(), candidates.end());
        if (candidates.empty())
          throw InputError(text(place_of(end), "this curve has an open end at ",
                                point_text(ends[end], 2),
                                ". Close the outline there. If the curve is there twice, or is no "
                                "outline, delete it or put it on a frozen layer."));
        if (candidates.size() > 1 && candidates[1].first <= candidates[0].first + slack)
          throw InputError(text(place_of(end), "three or more curves meet at ",
                                point_text(ends[end], 2),
                                ". Keep only the outline of each body, and no part of it twice."));
        return candidates[0].second;
      }

      std::vector<DrawnCurve> curves;
      const std::string &path;
      std::vector<bool> is_used;
      std::vector<Point> ends;
      std::optional<SpatialIndex> index;
      double slack;
      double widest_gap;
    };

    void check_loop(const Outline &loop)
    {
      if (loop.points.size() < 3)
        throw InputError(text(loop.path, ", line ", loop.lines.at(0),
                              ": this outline encloses no area. Give the body a thickness."));
      if (const auto crossing = find_crossing({loop.points}))
        throw InputError(text(loop.path, ", line ", loop.lines[crossing->edges[0]],
                              ": the outline crosses or touches itself at ",
                              point_text(crossing->place, 2), ", where it meets the curve of line ",
                              loop.lines[crossing->edges[1]], ". Trim the curves there."));
    }
  } // namespace

  std::vector<Outline> chained_loops(std::vector<DrawnCurve> curves, const std::string &path,
                                     Findings &findings)
  {
    if (curves.empty())
      return {};
    CurveChainer chainer(std::move(curves), path);
    std::vector<Outline> loops = chainer.loops();
    for (Outline &loop : loops)
    {
      check_loop(loop);
      if (signed_area(loop.points) < 0)
      {
        std::reverse(loop.points.begin() + 1, loop.points.end());
        std::reverse(loop.lines.begin(), loop.lines.end());
      }
    }
    if (chainer.n_needless > 0)
      findings.notes.push_back(text(
        "  Curves left out, since they repeat another or have no length: ", chainer.n_needless));
    return loops;
  }
} // namespace cloak
