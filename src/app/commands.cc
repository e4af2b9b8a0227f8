#include "commands.h"

#include "lenz/analysis/run_case.h"
#include "lenz/core/version.h"
#include "lenz/input/read_case.h"
#include "lenz/input/schema.h"
#include "lenz/linalg/runtime.h"
#include "lenz/output/write_results.h"
#include "lenz/study/checkpoint_files.h"
#include "lenz/study/run_study.h"

#include <CLI/CLI.hpp>

namespace lenz::app {
namespace {

struct Options {
  std::string case_file;
  std::vector<std::string> settings;
  std::string output;
  bool restart = false;
  double checkpoint_interval = 60;
  std::vector<std::string> petsc;
};

std::pair<study::Source, input::LoadedCase> load(const Options& options, const Team& team,
                                                 Progress& progress) {
  std::string text;
  team.on_root([&] { text = input::read_text_file(options.case_file); });
  team.broadcast(text);
  input::LoadedCase loaded =
      input::read_case(text, options.case_file, options.settings, progress, team);
  analysis::validate(loaded.model);
  if (loaded.model.study || loaded.model.optimisation)
    study::validate_outputs(loaded.model);
  return {study::Source{text, options.case_file, options.settings}, std::move(loaded)};
}

/// Returns the closing tables, on rank 0.
std::string run_once(const Options& options, const input::LoadedCase& loaded,
                     const std::filesystem::path& path, const Team& team,
                     output::Terminal& terminal) {
  study::CheckpointFiles checkpoints(
      {path, options.case_file, loaded.fingerprint, options.checkpoint_interval, options.restart},
      team);
  const output::ResultFolder folder(path, team);
  const analysis::Results results =
      analysis::run_case(loaded.model, team, terminal, nullptr, &checkpoints);
  for (const std::string& option : linalg::Runtime::unused_options())
    terminal.warn("no solver used the PETSc option " + option + ".");
  terminal.stage("output");
  output::write_results(folder, loaded.model, loaded.resolved, results, terminal);
  team.on_root([&] { checkpoints.remove(); });
  return team.rank() == 0 ? output::closing_tables(loaded.model, results) : "";
}

void run_command(const Options& options, const Team& team, std::ostream& out, std::ostream& err) {
  output::Terminal terminal(out, err);
  const auto [source, loaded] = load(options, team, terminal);
  const std::filesystem::path folder =
      options.output.empty() ? "results" / std::filesystem::path(options.case_file).stem()
                             : std::filesystem::path(options.output);
  if (!loaded.model.title.empty())
    out << loaded.model.title << "\n\n";

  const linalg::Runtime runtime(options.petsc);
  if (loaded.model.study)
    out << study::run_study(source, loaded, folder, options.restart, team, terminal);
  else if (loaded.model.optimisation)
    out << study::run_optimisation(source, loaded, folder, options.restart, team, terminal);
  else if (loaded.model.placement)
    out << study::run_placement(source, loaded, folder, options.restart, team, terminal);
  else
    out << run_once(options, loaded, folder, team, terminal);
  if (const int n = count(terminal.warnings()); n > 0)
    out << "\nMind the " << (n == 1 ? "warning" : std::to_string(n) + " warnings") << " above.";
  out << "\nResults are in " << folder.string() << std::endl;
}

void check_command(const Options& options, const Team& team, std::ostream& out, std::ostream& err) {
  output::Terminal terminal(out, err);
  const model::Case model = load(options, team, terminal).second.model;
  out << output::describe(model) << options.case_file << " is valid." << std::endl;
}

} // namespace

void execute(const std::vector<std::string>& arguments, const Team& team, std::ostream& out,
             std::ostream& err) {
  Options options;
  CLI::App app("Eddy-current damping in machining, from a magnet layout to the cut.", "lenz");
  app.footer("Exit status: 0 done, 2 bad input, 1 any other failure.");
  app.set_version_flag("--version", std::string("lenz ") + version);
  CLI::App* run = app.add_subcommand("run", "Perform every analysis that a case has a section for");
  CLI::App* check = app.add_subcommand("check", "Validate and describe a case without solving");
  CLI::App* keys = app.add_subcommand("keys", "Print the reference of all keys of a case");
  for (CLI::App* command : {run, check}) {
    command->add_option("case", options.case_file, "The case file")->required();
    command->add_option("--set", options.settings, "Override a key: 'magnet.top.remanence=1.2 T'")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }
  run->add_option("--output", options.output, "Where the results go (default: results/CASE)")
      ->type_name("DIR");
  run->add_flag("--restart", options.restart, "Discard an unfinished study or transient in DIR");
  run->add_option("--checkpoint-every", options.checkpoint_interval,
                  "How often a transient saves its state (default: 60)")
      ->type_name("SECONDS")
      ->check(CLI::NonNegativeNumber);
  run->footer("Options after -- go to PETSc and SLEPc.");

  const auto separator = std::find(arguments.begin(), arguments.end(), "--");
  if (separator != arguments.end())
    options.petsc.assign(separator + 1, arguments.end());
  try {
    app.parse(std::vector<std::string>(std::make_reverse_iterator(separator), arguments.rend()));
  } catch (const CLI::Success& request) {
    app.exit(request, out, err);
    return;
  } catch (const CLI::ParseError& error) {
    throw InputError({"lenz"}, std::string(error.what()) + ".\nSee lenz --help.");
  }

  if (*run)
    run_command(options, team, out, err);
  else if (*check)
    check_command(options, team, out, err);
  else if (*keys)
    out << input::key_reference();
  else
    throw InputError({"lenz"}, "a command is needed, such as \"run\".\nSee lenz --help.");
}

} // namespace lenz::app
