#include <cloak/base/errors.h>
#include <cloak/output/earlier_run.h>

namespace cloak
{
  namespace fs = std::filesystem;

  std::optional<fs::path> keep_earlier_run(const fs::path &directory)
  {
    std::error_code error;
    const auto has = [&](const fs::path &name) { return fs::exists(directory / name, error); };
    if (!has("design.csv") && !has("checkpoint.bin") && !has("checkpoint-previous.bin") &&
        !has("validation.bin") && !has("sweep.bin") && !has("band.bin"))
      return {};
    int number = 1;
    while (has(text("earlier-", number)))
      ++number;
    const fs::path folder = directory / text("earlier-", number);
    const auto check = [&]
    {
      if (error)
        throw RunError(
          text("Cannot keep the earlier run in '", folder.string(), "': ", error.message(),
               ". Nothing was replaced; make room, or choose another directory with --output."));
    };
    fs::create_directory(folder, error);
    check();
    // These stay until the new run has better, so that its failure loses nothing.
    for (const char *name :
         {"design.csv", "design-start.csv", "parts-start.csv", "checkpoint.bin",
          "checkpoint-previous.bin", "validation.bin", "history.csv", "summary.json", "report.html",
          "farfield.csv", "parts.csv", "mesh.msh", "parameters.prm", "log.txt"})
      if (has(name))
      {
        // A checkpoint is large and only ever replaced whole, so a second name for it will do.
        const bool may_link = fs::path(name).extension() == ".bin";
        if (may_link)
          fs::create_hard_link(directory / name, folder / name, error);
        if (!may_link || error)
          fs::copy_file(directory / name, folder / name, error);
        check();
      }
    // The new run may write none of these, and they would pass for its own.
    for (const char *name :
         {"starts.csv", "convergence.csv", "sweep.csv", "sweep.bin", "band.csv", "band.bin",
          "receivers.csv", "budget.csv", "samples.csv", "gradient.csv", "solid.vtu",
          "materials.svg", "materials.dxf", "material-1.stl", "material-2.stl", "parts.svg",
          "parts.dxf", "parts.stl", "kit"})
      if (has(name))
      {
        fs::rename(directory / name, folder / name, error);
        check();
      }
    return folder;
  }
} // namespace cloak
