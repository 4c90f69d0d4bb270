#include <cloak/base/errors.h>
#include <cloak/output/search_progress.h>

namespace cloak
{
  void SearchProgress::store(Archive &archive, const Communicator &holders) const
  {
    Matrix &table = archive.tables["starts"] = Matrix(count(starts), 5);
    for (int s = 0; s < count(starts); ++s)
    {
      const StartRecord &start = starts[s];
      table.row(s) << start.trials, start.iterations, start.first_objective, start.objective,
        start.chosen ? 1 : 0;
      archive.texts[text("start ", s)] = start.description;
    }
    if (designs.columns() > 0)
      archive.tables["designs of the starts"] = holders.gather_rows(designs);
  }

  SearchProgress SearchProgress::restore(const Archive &archive)
  {
    SearchProgress progress;
    if (archive.tables.count("starts") == 0)
      return progress;
    const Matrix &table = archive.tables.at("starts");
    for (int s = 0; s < table.rows(); ++s)
      progress.starts.push_back({archive.texts.at(text("start ", s)), static_cast<int>(table(s, 0)),
                                 static_cast<int>(table(s, 1)), table(s, 2), table(s, 3),
                                 table(s, 4) != 0});
    if (archive.tables.count("designs of the starts") > 0)
      progress.designs = archive.tables.at("designs of the starts");
    return progress;
  }

  bool SearchProgress::is_finished() const
  {
    return std::any_of(starts.begin(), starts.end(), std::mem_fn(&StartRecord::chosen));
  }
} // namespace cloak
