#include "lenz/linalg/toolkit_versions.h"

#include <deal.II/base/config.h>
#include <dmumps_c.h>
#include <fmt/format.h>
#include <mpi.h>
#include <petscversion.h>
#include <slepcversion.h>

#include <array>

namespace lenz::linalg {

std::string toolkit_versions() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string mpi = text.data();
  return fmt::format("deal.II {}\nPETSc {}.{}.{}\nSLEPc {}.{}.{}\nMUMPS {}\n{}",
                     DEAL_II_PACKAGE_VERSION, PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                     PETSC_VERSION_SUBMINOR, SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR,
                     SLEPC_VERSION_SUBMINOR, MUMPS_VERSION,
                     mpi.substr(0, mpi.find_first_of(",\n")));
}

} // namespace lenz::linalg
