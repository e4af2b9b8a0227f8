#include "lenz/core/optimise.h"

#include "lenz/core/error.h"

#include <nlopt.h>

#include <exception>
#include <memory>

namespace lenz {
namespace {

/// An exception must not pass through NLopt.
struct Call {
  const Objective& objective;
  nlopt_opt optimiser;
  std::exception_ptr error;

  static double evaluate(unsigned n, const double* x, double* /*gradient*/, void* data) {
    Call& call = *static_cast<Call*>(data);
    try {
      return call.objective(Eigen::Map<const Vector>(x, n));
    } catch (...) {
      call.error = std::current_exception();
      nlopt_force_stop(call.optimiser);
      return 0;
    }
  }
};

} // namespace

Vector maximise(const Objective& objective, Vector start, const Vector& lowest,
                const Vector& highest, double step, double tolerance) {
  const std::shared_ptr<nlopt_opt_s> owner(nlopt_create(NLOPT_LN_NELDERMEAD, count(start)),
                                           nlopt_destroy);
  nlopt_opt optimiser = owner.get();
  Call call{objective, optimiser, nullptr};
  nlopt_set_max_objective(optimiser, Call::evaluate, &call);
  nlopt_set_lower_bounds(optimiser, lowest.data());
  nlopt_set_upper_bounds(optimiser, highest.data());
  nlopt_set_xtol_abs1(optimiser, tolerance);
  nlopt_set_maxeval(optimiser, 100 * count(start));
  start = start.cwiseMax(lowest).cwiseMin(highest);
  // A simplex may collapse on a ridge, so it starts afresh for as long as that helps.
  double best = objective(start);
  for (int round = 0; round < 4; ++round) {
    const double before = best;
    nlopt_set_initial_step1(optimiser, round == 0 ? step : step / 4);
    const nlopt_result result = nlopt_optimize(optimiser, start.data(), &best);
    if (call.error)
      std::rethrow_exception(call.error);
    if (result < 0 && result != NLOPT_ROUNDOFF_LIMITED)
      throw RunError("the optimiser failed with NLopt's code " + std::to_string(result) + ".");
    if (best - before <= tolerance * std::abs(before))
      break;
  }
  return start;
}

} // namespace lenz
