#include <cloak/driver/output_directory.h>
#include <cloak/formats/text_file.h>
#include <cloak/output/earlier_run.h>
#include <cloak/output/mesh_file.h>
#include <cloak/version.h>

#include <fstream>

namespace cloak
{
  void OutputDirectory::lock()
  {
    state.world.check_together(
      [&]
      {
        check_output_directory(state.directory);
        if (state.world.is_root())
          held_lock.emplace(state.directory);
      });
  }

  void OutputDirectory::open(const Checkpoints &checkpoints, const bool restarting,
                             const std::string &design_stem, const CoarseMesh &mesh)
  {
    // Any rank may still find bad input, which must leave the directory as it was.
    state.world.any(false);
    if (!state.world.is_root())
      return;
    // An evaluation leaves the checkpoint of the optimization before it in place.
    const std::filesystem::path &directory = state.directory;
    std::ifstream resolved_before(directory / "parameters.prm");
    bool is_same_task = false;
    for (std::string line; std::getline(resolved_before, line);)
      is_same_task = is_same_task || line == "set Task = " + parameters.run.task_name;
    const bool continues = restarting && is_same_task && checkpoints.has_progress();
    if (const auto folder = continues ? std::nullopt : keep_earlier_run(directory))
      state.log("The earlier run in this directory is kept in ", folder->string(),
                ", with its design and any checkpoint.");
    state.log.open(directory / "log.txt", restarting);

    // The run will replace a design that is its own input, so repeating it needs a copy.
    std::error_code error;
    if (std::filesystem::equivalent(parameters.design.file, directory / (design_stem + ".csv"),
                                    error))
    {
      if (checkpoints.loaded() == nullptr)
        write_file(directory / (design_stem + "-start.csv"),
                   read_bytes(parameters.design.file, "design file", std::size_t(1) << 31U));
      parameters.values.resolve("Design/File", design_stem + "-start.csv");
    }
    write_parameters();
    if (parameters.geometry.shape == Shape::outline)
      write_file(directory / "mesh.msh", [&](std::ostream &file) { write_gmsh(file, mesh); });
    state.history_file.emplace(directory / "history.csv", state.results.history);
  }

  void OutputDirectory::write_parameters() const
  {
    ParameterValues resolved = parameters.values;
    resolved.resolve("Output directory", ".");
    if (state.world.is_root())
      write_file(state.directory / "parameters.prm",
                 text("# Every setting as Cloak ", version,
                      " resolved it. Running this file repeats the run.\n",
                      resolved.as_file(false)));
  }
} // namespace cloak
