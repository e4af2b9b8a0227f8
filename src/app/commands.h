#pragma once

#include "lenz/core/communicator.h"

#include <ostream>

namespace lenz::app {

/// Carries out a command line, given without the program's name. Collective; the streams of all
/// ranks but one should discard what they get. Throws an InputError or a RunError.
void execute(const std::vector<std::string>& arguments, const Communicator& comm, std::ostream& out,
             std::ostream& err);

} // namespace lenz::app
