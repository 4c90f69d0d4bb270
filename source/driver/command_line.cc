#include <cloak/base/errors.h>
#include <cloak/base/text.h>
#include <cloak/driver/command_line.h>
#include <cloak/driver/parameters.h>
#include <cloak/version.h>

#include <boost/program_options.hpp>

#include <filesystem>

namespace cloak
{
  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    namespace options = boost::program_options;

    std::vector<std::string> files;
    options::options_description visible("Options");
    // clang-format off
  visible.add_options()
    ("set", options::value(&settings)->value_name("\"Section/Key=value\""), "change a setting; may be repeated")
    ("output", options::value<std::string>()->value_name("DIR"), "write the results there")
    ("restart", options::bool_switch(&restart), "continue from the output directory's checkpoint")
    ("dry-run", options::bool_switch(&dry_run), "check the input, print sizes and memory, solve nothing")
    ("picture", options::value(&picture)->value_name("FILE.svg"), "with --dry-run, draw the geometry there")
    ("print-parameters", "print a parameter file with every default")
    ("print-reference", "print the parameter reference in Markdown")
    ("help,h", "print this text")
    ("version", "print the version");
    // clang-format on
    options::options_description all;
    all.add(visible).add_options()("file", options::value(&files));
    options::positional_options_description positional;
    positional.add("file", -1);

    options::variables_map given;
    try
    {
      const int style =
        options::command_line_style::default_style - options::command_line_style::allow_guessing;
      options::store(options::command_line_parser(arguments)
                       .options(all)
                       .positional(positional)
                       .style(style)
                       .run(),
                     given);
      options::notify(given);
    }
    catch (const options::error &error)
    {
      throw InputError(text(error.what(), ". See cloak --help."));
    }

    if (given.count("help") > 0)
      answer =
        text("Cloak designs acoustic cloaks that still work when built imperfectly.\n\n"
             "Usage: cloak FILE.prm [options]\n       mpirun -n 4 cloak FILE.prm [options]\n\n",
             visible,
             "\nExit status: 0 a result was written, 1 the run failed, 2 bad input,\n"
             "3 stopped by a signal or the wall time, with a checkpoint saved.\n");
    else if (given.count("version") > 0)
      answer = text("cloak ", version, "\n");
    else if (given.count("print-parameters") > 0)
      answer = default_parameters().as_file(true);
    else if (given.count("print-reference") > 0)
      answer = parameter_reference();
    if (!answer.empty())
      return;

    if (given.count("picture") > 0 &&
        (!dry_run || folded(std::filesystem::path(picture).extension().string()) != ".svg"))
      throw InputError("--picture needs --dry-run, and a file whose name ends in .svg.");
    std::error_code unknown;
    if (const auto folder = std::filesystem::path(picture).parent_path();
        !folder.empty() && !is_directory(folder, unknown))
      throw InputError("--picture: there is no directory " + excerpt(folder.string()) + ".");
    files.erase(std::remove(files.begin(), files.end(), ""), files.end());
    if (files.size() != 1)
      throw InputError(text("Give one parameter file, not ", files.size(),
                            ", and put each --set in quotes. See cloak --help."));
    parameter_file = files[0];
    if (given.count("output") > 0)
      output_directory = given["output"].as<std::string>();
  }
} // namespace cloak
