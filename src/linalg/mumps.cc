#include "mumps.h"

#include "dissection.h"
#include "lenz/core/error.h"

#include <dmumps_c.h>
#include <fmt/format.h>

namespace lenz::linalg {
namespace {

enum Job { start = -1, finish = -2, substitute = 3, analyse_and_factorise = 4 };

/// Numbers of ICNTL in MUMPS's manual.
enum Control {
  error_stream = 1,
  note_stream = 2,
  report_stream = 3,
  ordering = 7,
  memory_margin = 14,
  distribution = 18,
  schur_layout = 19,
  schur_phase = 26
};

} // namespace

struct Mumps::Instance : DMUMPS_STRUC_C {
  Instance(MPI_Comm communicator, int size) : DMUMPS_STRUC_C() {
    sym = par = 1;
    comm_fortran = MPI_Comm_c2f(communicator);
    job = start;
    dmumps_c(this);
    control(error_stream) = control(note_stream) = control(report_stream) = 0;
    n = size;
  }
  ~Instance() {
    job = finish;
    // That is collective, and an error on its way out may have struck this rank alone.
    if (std::uncaught_exceptions() == 0 || comm_fortran == MPI_Comm_c2f(MPI_COMM_SELF))
      dmumps_c(this);
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  int& control(Control number) { return icntl[number - 1]; }

  std::vector<int> outer; ///< counted from 1
};

Mumps::Mumps(Triangle share, const Communicator& comm, std::string purpose)
    : instance_(std::make_shared<Instance>(comm.handle(), share.size)),
      purpose_(std::move(purpose)) {
  Instance& mumps = *instance_;
  mumps.control(distribution) = 3;
  mumps.control(ordering) = 0; // minimum degree, which is quick over dense blocks
  mumps.control(memory_margin) = 200;
  mumps.nnz_loc = static_cast<MUMPS_INT8>(share.values.size());
  mumps.irn_loc = share.rows.data();
  mumps.jcn_loc = share.columns.data();
  mumps.a_loc = share.values.data();
  run(analyse_and_factorise);
}

Mumps::Mumps(Triangle triangle, std::vector<int> outer, Matrix& schur, std::string purpose)
    : instance_(std::make_shared<Instance>(MPI_COMM_SELF, triangle.size)),
      purpose_(std::move(purpose)) {
  Instance& mumps = *instance_;
  mumps.nnz = static_cast<MUMPS_INT8>(triangle.values.size());
  mumps.irn = triangle.rows.data();
  mumps.jcn = triangle.columns.data();
  mumps.a = triangle.values.data();
  // Given a Schur complement, MUMPS itself orders by minimum degree, which doubles a solid's work.
  std::vector<int> places = dissection(triangle, outer);
  if (!places.empty()) {
    mumps.control(ordering) = 1;
    mumps.perm_in = places.data();
  }
  schur.setZero(count(outer), count(outer));
  mumps.outer = std::move(outer);
  for (int& unknown : mumps.outer)
    ++unknown;
  mumps.control(schur_layout) = mumps.outer.empty() ? 0 : 1;
  mumps.size_schur = count(mumps.outer);
  mumps.listvar_schur = mumps.outer.data();
  mumps.schur = schur.data();
  run(analyse_and_factorise);
}

void Mumps::run(int job) {
  instance_->job = job;
  dmumps_c(instance_.get());
  if (instance_->infog[0] < 0)
    throw RunError(fmt::format("the solver for {} failed with MUMPS's error {}.\n"
                               "Check the free memory.",
                               purpose_, instance_->infog[0]));
}

void Mumps::solve(Matrix& values) {
  instance_->nrhs = static_cast<int>(values.cols());
  instance_->rhs = values.data();
  instance_->lrhs = instance_->n;
  run(substitute);
}

void Mumps::solve_half(int half, Matrix& values, Matrix& outer_values) {
  instance_->control(schur_phase) = half;
  instance_->redrhs = outer_values.data();
  instance_->lredrhs = instance_->size_schur;
  solve(values);
}

Matrix Mumps::condense(Matrix& values) {
  Matrix outer_values(instance_->size_schur, values.cols());
  solve_half(outer_values.rows() > 0 ? 1 : 0, values, outer_values);
  return outer_values;
}

void Mumps::expand(Matrix outer_values, Matrix& values) {
  if (outer_values.rows() > 0)
    solve_half(2, values, outer_values);
}

} // namespace lenz::linalg
