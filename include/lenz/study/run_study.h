#pragma once

#include "lenz/input/read_case.h"
#include "lenz/output/terminal.h"

#include <filesystem>

/// Many designs of one case.
namespace lenz::study {

/// A case as it was given, from which each design is read.
struct Source {
  std::string text;
  std::string file;
  std::vector<std::string> settings;
};

/// Reads the case with some more settings, and fits its measurements. Collective; throws an
/// InputError.
input::LoadedCase load_case(const Source& source, const std::vector<std::string>& settings,
                            const Communicator& comm, Progress& progress,
                            input::MeshCache meshes = {});

/// Runs the designs that `folder` does not hold yet, or all with `restart`, and writes the study's
/// files. Returns the closing lines for the terminal. Collective; throws an InputError if the
/// folder holds an unfinished study of another case.
std::string run_study(const Source& source, const input::LoadedCase& base,
                      const std::filesystem::path& folder, bool restart, const Communicator& comm,
                      output::Terminal& terminal);

/// The same for the search that `[optimise]` asks for.
std::string run_optimisation(const Source& source, const input::LoadedCase& base,
                             const std::filesystem::path& folder, bool restart,
                             const Communicator& comm, output::Terminal& terminal);

/// The same for the map that `[placement_map]` asks for.
std::string run_placement(const Source& source, const input::LoadedCase& base,
                          const std::filesystem::path& folder, bool restart,
                          const Communicator& comm, output::Terminal& terminal);

/// Throws an InputError for an output that the case has no analysis for.
void validate_outputs(const model::Case& model);

} // namespace lenz::study
