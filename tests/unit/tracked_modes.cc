#include "lenz/dynamics/tracked_modes.h"

#include "support/cases.h"

using namespace lenz;

BOOST_AUTO_TEST_SUITE(tracked_modes)

namespace {

dynamics::System undamped_modes(const std::vector<double>& omega, int n_absorbers = 0) {
  const int n = count(omega);
  return dynamics::join_modes(Vector::Map(omega.data(), n), Vector::Zero(n), n, {}, n_absorbers);
}

/// With −1 for none.
std::vector<int> tracked_in(const dynamics::System& natural,
                            const std::vector<dynamics::CoupledMode>& coupled) {
  std::vector<int> numbers;
  for (const std::optional<int>& mode : dynamics::track_modes(natural, coupled))
    numbers.push_back(mode.value_or(-1));
  return numbers;
}

} // namespace

BOOST_AUTO_TEST_CASE(modes_keep_their_order_and_a_rigid_one_is_not_tracked) {
  BOOST_TEST(tracked_in(undamped_modes({0, 100, 101}), {{100.5, 0.1, 2}, {102, 0.01, 1}}) ==
             std::vector<int>({-1, 0, 1}));
}

BOOST_AUTO_TEST_CASE(an_overdamped_mode_is_lost_and_its_neighbours_are_not) {
  dynamics::System system = undamped_modes({100, 200, 300});
  const dynamics::System natural = system;
  system.dampers.direct(1, 1) = 2 * 1.5 * 200;
  BOOST_TEST(tracked_in(natural, dynamics::coupled_modes(system)) == std::vector<int>({0, -1, 1}));
}

BOOST_AUTO_TEST_CASE(of_a_mode_that_an_absorber_splits_the_less_damped_half_is_tracked) {
  const dynamics::System natural = undamped_modes({100, 500}, 1);
  BOOST_TEST(tracked_in(natural, {{85, 0.12, 2}, {110, 0.08, 0}, {502, 0.01, 1}}) ==
             std::vector<int>({1, 2}));
  BOOST_TEST(tracked_in(natural, {{85, 0.08, 2}, {110, 0.12, 0}, {502, 0.01, 1}}) ==
             std::vector<int>({0, 2}));
}

BOOST_AUTO_TEST_CASE(modes_are_ranked_by_the_damping_ratio_at_their_own_frequency) {
  // At rest the last mode has the most damping, but at its frequency ωτ = 3 leaves a tenth of it.
  const model::Impedance Z{Eigen::Vector4d(50, 2, 8, 0).asDiagonal(), Vector::Constant(1, 0.01),
                           Eigen::RowVector4d(0, 0, 0, std::sqrt(90))};
  const auto ranked = dynamics::most_damped(undamped_modes({0, 100, 200, 300}), Z);
  const std::vector<dynamics::AddedDamping> expected{{2, 0.02}, {3, 0.015}, {1, 0.01}, {0, 0}};
  BOOST_REQUIRE_EQUAL(ranked.size(), expected.size());
  for (int k = 0; k < count(ranked); ++k) {
    BOOST_TEST(ranked[k].mode == expected[k].mode);
    BOOST_TEST(std::abs(ranked[k].ratio - expected[k].ratio) < 1e-15);
  }
}

BOOST_AUTO_TEST_SUITE_END()
