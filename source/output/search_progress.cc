#include <cloak/base/errors.h>
#include <cloak/output/search_progress.h>

namespace cloak
{
  void SearchProgress::store(Archive &archive, const Numbering &variables) const
  {
    Matrix table(count(starts), 5);
    for (int s = 0; s < count(starts); ++s)
    {
      const StartRecord &start = starts[s];
      table.row(s) << start.trials, start.iterations, start.first_objective, start.objective,
        start.chosen ? 1 : 0;
      archive.texts[text("start ", s)] = start.description;
    }
    archive.put_table("starts", std::move(table));
    if (designs.columns() > 0)
      archive.put_table("designs of the starts", designs, variables);
  }

  SearchProgress SearchProgress::restore(const Archive &archive)
  {
    SearchProgress progress;
    if (!archive.has("starts"))
      return progress;
    const Matrix table = archive.table("starts");
    for (int s = 0; s < table.rows(); ++s)
      progress.starts.push_back({archive.texts.at(text("start ", s)), static_cast<int>(table(s, 0)),
                                 static_cast<int>(table(s, 1)), table(s, 2), table(s, 3),
                                 table(s, 4) != 0});
    return progress;
  }

  void SearchProgress::restore_designs(const Archive &archive, const Numbering &variables)
  {
    if (archive.has("designs of the starts"))
      designs = archive.table("designs of the starts", variables);
  }

  bool SearchProgress::is_finished() const
  {
    return std::any_of(starts.begin(), starts.end(), std::mem_fn(&StartRecord::chosen));
  }
} // namespace cloak
