#pragma once

namespace lenz {

/// Initialises MPI. A process that no launcher started needs no daemon, network or scratch folder.
void start_mpi();

} // namespace lenz
