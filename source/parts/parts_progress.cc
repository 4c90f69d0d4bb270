#include <cloak/parts/parts_progress.h>

namespace cloak
{
  namespace
  {
    std::vector<double> loop_numbers(const Polygons &loops)
    {
      std::vector<double> numbers;
      for (int l = 0; l < count(loops); ++l)
        for (const Point &corner : loops[l])
          numbers.insert(numbers.end(), {1. * l, corner[0], corner[1]});
      return numbers;
    }

    Polygons loops_from(const std::vector<double> &numbers)
    {
      Polygons loops;
      for (std::size_t k = 0; k + 2 < numbers.size(); k += 3)
      {
        loops.resize(static_cast<std::size_t>(numbers[k]) + 1);
        loops.back().emplace_back(numbers[k + 1], numbers[k + 2]);
      }
      return loops;
    }
  } // namespace

  void PartsProgress::store(Archive &archive) const
  {
    archive.put("topology", as_list(variables));
    archive.put("outlines", loop_numbers(outlines));
    archive.put("best outlines", loop_numbers(best));
    archive.put("rounds", {best_value, trust, damping});
  }

  PartsProgress PartsProgress::restore(const Archive &archive)
  {
    const std::vector<double> numbers = archive.list("rounds");
    return {as_vector(archive.list("topology")),
            loops_from(archive.list("outlines")),
            loops_from(archive.list("best outlines")),
            numbers.at(0),
            numbers.at(1),
            numbers.at(2)};
  }
} // namespace cloak
