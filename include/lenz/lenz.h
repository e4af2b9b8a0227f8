#pragma once

#include "lenz/core/error.h"
#include "lenz/core/version.h"

#include <mpi.h>

#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <vector>

/// The stable interface of the library: this header and the two of lenz's that it includes.
namespace lenz {

/// What `lenz run` takes on its command line.
struct Job {
  std::string case_file;
  std::vector<std::string> settings; ///< each "KEY=VALUE", as for `--set`
  std::string output;                ///< the folder of results; default: results/CASE
  bool restart = false;
  double checkpoint_interval = 60; ///< [s]
};

/// A run's summary.json. A path is as in a study: "frf.tip.peak_compliance", "modes.0.frequency".
/// One that is misspelt, or leads to another kind of value, throws a std::invalid_argument.
class Summary {
public:
  explicit Summary(std::string json) : json_(std::move(json)) {}

  const std::string& json() const { return json_; }
  /// In SI. None where the summary has null, or a list is too short.
  std::optional<double> number(const std::string& path) const;
  std::optional<bool> flag(const std::string& path) const;
  std::optional<std::string> text(const std::string& path) const;
  std::vector<std::string> warnings() const;

private:
  std::string json_;
};

/// Keeps the solvers' libraries running, and MPI too unless the program has started it. A program
/// has one, which all of its ranks create.
///
/// The members are collective over `ranks`. They throw an InputError or a RunError, on all of
/// those unless the machine fails some. The first of the ranks prints to `log`, if there is one.
class Library {
public:
  explicit Library(const std::vector<std::string>& petsc_options = {});
  ~Library();
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;

  /// As `lenz check`. Returns the description.
  std::string check(const Job& job, std::ostream* log = nullptr,
                    MPI_Comm ranks = MPI_COMM_WORLD) const;
  /// As `lenz run`, with the same files.
  Summary run(const Job& job, std::ostream* log = nullptr, MPI_Comm ranks = MPI_COMM_WORLD) const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace lenz
