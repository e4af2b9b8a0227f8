// Prints, for each kernel: its name, the instruction set, how many times faster it is than its
// scalar form, and the largest difference between the two over the largest value.
#include "support/kernel_trials.h"

#include <chrono>
#include <iostream>

namespace {

double least_seconds(const lenz::test::KernelTrial& trial, const lenz::kernels::Kernels& kernels) {
  std::chrono::duration<double> least = std::chrono::hours(1);
  for (int repeat = 0; repeat < 200; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    trial.run(kernels);
    least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
  }
  return least.count();
}

} // namespace

int main() {
  using namespace lenz::kernels;
  for (const lenz::test::KernelTrial& trial : lenz::test::kernel_trials(10'000))
    std::cout << trial.name << ' ' << fastest().instruction_set << ' '
              << least_seconds(trial, scalar()) / least_seconds(trial, fastest()) << ' '
              << trial.difference(fastest()) << '\n';
}
