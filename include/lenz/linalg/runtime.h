#pragma once

#include <exception>
#include <string>
#include <vector>

/// PETSc and SLEPc, behind headers that do not include them.
namespace lenz::linalg {

/// Keeps PETSc and SLEPc running, and MPI too unless the caller has started it. Their errors
/// become exceptions instead of printed tracebacks.
class Runtime {
public:
  explicit Runtime(const std::vector<std::string>& petsc_options = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  /// The given options that no solver has asked for.
  static std::vector<std::string> unused_options();

private:
  std::vector<std::string> arguments_;
  std::vector<char*> argv_;
  bool started_mpi_ = false;
};

/// What our own code threw while PETSc was calling it.
std::exception_ptr& callback_failure();

/// Throws that, or a RunError with PETSc's own message unless `code` is 0.
void check(int code);

} // namespace lenz::linalg
