#include "support/kernel_trials.h"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(vector_loops)

using namespace lenz;

BOOST_AUTO_TEST_CASE(every_instruction_set_gives_the_scalar_result_for_any_count) {
  for (const int n : {1, 2, 7, 1001})
    for (const test::KernelTrial& trial : test::kernel_trials(n))
      for (const kernels::Kernels* loops : {&kernels::portable(), &kernels::fastest()})
        BOOST_TEST(trial.difference(*loops) < 1e-9, trial.name << ' ' << loops->instruction_set);
}

BOOST_AUTO_TEST_SUITE_END()
