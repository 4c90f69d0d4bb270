#include <cloak/geometry/spatial_index.h>

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry.hpp>

namespace cloak
{
  namespace
  {
    namespace geometry = boost::geometry;
    using TreePoint = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using TreeBox = geometry::model::box<TreePoint>;
    using Entry = std::pair<TreeBox, int>;

    TreePoint convert(const Point &point)
    {
      return {point[0], point[1], point[2]};
    }
    TreeBox convert(const Box &box)
    {
      return {convert(box.lower), convert(box.upper)};
    }

    std::vector<Box> as_boxes(const std::vector<Point> &points)
    {
      std::vector<Box> boxes;
      boxes.reserve(points.size());
      for (const Point &point : points)
        boxes.push_back({point, point});
      return boxes;
    }
  } // namespace

  struct SpatialIndex::Tree : geometry::index::rtree<Entry, geometry::index::linear<16>>
  {
    using rtree::rtree;
  };

  SpatialIndex::SpatialIndex(const std::vector<Box> &boxes)
  {
    std::vector<Entry> entries;
    entries.reserve(boxes.size());
    for (const Box &box : boxes)
      entries.emplace_back(convert(box), static_cast<int>(entries.size()));
    tree = std::make_shared<const Tree>(entries.begin(), entries.end());
  }

  SpatialIndex::SpatialIndex(const std::vector<Point> &points) : SpatialIndex(as_boxes(points)) {}

  std::vector<int> SpatialIndex::overlapping(const Box &box) const
  {
    std::vector<Entry> found;
    tree->query(geometry::index::intersects(convert(box)), std::back_inserter(found));
    std::vector<int> places(found.size());
    std::transform(found.begin(), found.end(), places.begin(),
                   [](const Entry &entry) { return entry.second; });
    std::sort(places.begin(), places.end());
    return places;
  }

  int SpatialIndex::nearest(const Point &point) const
  {
    Entry found;
    tree->query(geometry::index::nearest(convert(point), 1), &found);
    return found.second;
  }
} // namespace cloak
