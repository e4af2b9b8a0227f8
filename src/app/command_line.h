#pragma once

#include "lenz/lenz.h"

namespace lenz::app {

struct CommandLine {
  std::string command; ///< empty once --help or --version has been answered
  Job job;
  std::vector<std::string> petsc_options;
  std::string geometry; ///< of `check`: a folder
  std::string name;     ///< of `new`: the kind of case; of `materials`: one of them
};

/// Of the arguments after the program's name. Throws an InputError.
CommandLine parse_command_line(const std::vector<std::string>& arguments, std::ostream& out);

} // namespace lenz::app
