#include "fit_frf.h"

#include "lenz/dynamics/fit_check.h"
#include "lenz/dynamics/impact_test.h"
#include "lenz/dynamics/modal_fit.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

/// Empty for a sound hit.
std::string fault_of(const dynamics::Hit& hit) {
  if (hit.second_pulse > 0)
    return fmt::format("is a double hit: the hammer struck again after {:.3g} ms",
                       1000 * hit.second_pulse);
  if (hit.clipped)
    return "is clipped by an overload";
  return hit.cut_off ? "began before the record did, for want of a pre-trigger" : "";
}

/// Warns of faulty hits, and leaves them out if others are sound.
std::vector<dynamics::Hit> sound_hits(std::vector<dynamics::Hit> hits,
                                      const std::vector<Location>& places, Progress& progress) {
  const auto faulty = [](const dynamics::Hit& hit) { return !fault_of(hit).empty(); };
  const bool any_sound = !std::all_of(hits.begin(), hits.end(), faulty);
  for (int k = 0; k < count(hits); ++k)
    if (faulty(hits[k]))
      progress.warn(places[k].annotate(fmt::format(
          "hit {} of {}, at {:.4g} s in its record, {}. {}", k + 1, hits.size(), hits[k].time,
          fault_of(hits[k]),
          any_sound ? "It is left out."
                    : "It is used for lack of a better one, and may distort the FRF. Tap again.")));
  if (any_sound)
    hits.erase(std::remove_if(hits.begin(), hits.end(), faulty), hits.end());
  return hits;
}

std::vector<dynamics::Hit> hits_in(const std::vector<model::TapRecording>& taps,
                                   Progress& progress) {
  std::vector<dynamics::Hit> hits;
  std::vector<Location> places;
  for (const model::TapRecording& tap : taps) {
    for (dynamics::Hit& hit : dynamics::find_hits(tap.force, tap.response, tap.step))
      hits.push_back(std::move(hit));
    if (places.size() == hits.size())
      progress.warn(tap.where.annotate("no hit stands out of this force, so it is left out."));
    places.resize(hits.size(), tap.where);
  }
  if (hits.empty())
    throw InputError(taps.front().where,
                     "no hit stands out of this force.\nCheck that it is the "
                     "hammer's, and that the ringing follows it in the record.");
  return sound_hits(std::move(hits), places, progress);
}

/// Sets the receptance and the coherence within the band. The values are those at s = decay + iω.
void take_band(const model::FrfRecording& recording, double decay, model::MeasuredFrf& frf) {
  constexpr int least_points = 16;
  std::vector<Index> rows;
  for (Index k = 0; k < recording.frequencies.size(); ++k)
    if (const double f = recording.frequencies[k];
        f > 0 && recording.from.value_or(f) <= f && f <= recording.to.value_or(f) &&
        !(recording.inverted && recording.values[k] == 0.0))
      rows.push_back(k);
  model::Receptance all{2 * pi * recording.frequencies(rows),
                        recording.scale * recording.values(rows)};
  for (Index k = 0; k < all.omega.size(); ++k)
    all.values[k] = (recording.inverted ? 1.0 / all.values[k] : all.values[k]) /
                    std::pow(Complex(decay, all.omega[k]), recording.derivatives);

  const Index n = all.omega.size() - (recording.from ? 0 : dynamics::noisy_first_bins(all));
  if (n < least_points || all.values.isZero(0))
    throw InputError(
        recording.file,
        fmt::format("the FRF has {} points in its band, and a fit needs {} that are not 0.", n,
                    least_points));
  if (!std::isfinite(all.values.cwiseProduct(all.omega).squaredNorm()))
    throw InputError(recording.file, "the values of this FRF are not of a physical size.");
  frf.receptance = {all.omega.tail(n), all.values.tail(n)};
  if (recording.coherence.size() > 0)
    frf.coherence = Vector(recording.coherence(rows)).tail(n);
}

/// The same from the H1 estimate of raw taps, by default as far up as the hammer excites. Returns
/// the rate of their exponential window [1/s].
double take_band_of_taps(model::FrfRecording recording, model::MeasuredFrf& frf,
                         Progress& progress) {
  const std::vector<dynamics::Hit> hits = hits_in(recording.taps, progress);
  const dynamics::ImpactFrf h1 = dynamics::estimate_h1(hits, recording.taps.front().step);
  recording.frequencies = h1.omega / (2 * pi);
  recording.values = h1.values;
  recording.coherence = h1.coherence;
  recording.to = recording.to.value_or(h1.highest_omega / (2 * pi));
  frf.n_hits = count(hits);
  take_band(recording, h1.decay, frf);
  return h1.decay;
}

/// A file's opposite directions and `reversed` may tell of the same sensor, and some analysers have
/// turned the sign already. A driving point takes energy in, which settles it.
void set_sign(const model::FrfRecording& recording, model::Receptance& receptance,
              Progress& progress) {
  if (recording.reversed)
    receptance.values *= -1;
  if (!recording.opposed || receptance.values.imag().dot(receptance.omega) <= 0)
    return;
  receptance.values *= -1;
  progress.warn(recording.data.annotate(
      recording.reversed
          ? "the file's directions already say that the sensor faced the other way, so the "
            "sign is turned once. Remove \"reversed\"."
          : "the file's directions are opposite, but its values have the sign of a driving "
            "point, which is kept. Check the directions of hammer and sensor."));
}

/// Data of the convention exp(−iωt), or with the phase as a lag, fit only as their conjugate.
void fit_either_convention(const model::FrfRecording& recording, model::MeasuredFrf& frf,
                           Progress& progress) {
  constexpr double failed_fit = 0.5;
  constexpr double far_better = 3;
  frf.fit = dynamics::fit_modes(frf.receptance, recording.max_modes);
  if (frf.fit.misfit < failed_fit)
    return;
  const model::Receptance conjugate{frf.receptance.omega, frf.receptance.values.conjugate()};
  const model::ModalFit other = dynamics::fit_modes(conjugate, recording.max_modes);
  if (other.misfit > frf.fit.misfit / far_better)
    return;
  frf.receptance = conjugate;
  frf.fit = other;
  progress.warn(recording.file.annotate(
      fmt::format("the phase of \"{}\" rises through its resonances, where it should fall, so its "
                  "sign is turned. Check whether the file gives a lag.",
                  frf.name)));
}

} // namespace

void fit_frf(const model::FrfRecording& recording, model::MeasuredFrf& frf, Progress& progress) {
  double window_decay = 0;
  if (recording.taps.empty())
    take_band(recording, 0, frf);
  else
    window_decay = take_band_of_taps(recording, frf, progress);
  set_sign(recording, frf.receptance, progress);
  fit_either_convention(recording, frf, progress);
  if (frf.fit.modes.empty())
    throw InputError(recording.file,
                     fmt::format("no resonance stands out in this FRF, from {:.4g} to {:.4g} Hz.",
                                 frf.receptance.omega.minCoeff() / (2 * pi),
                                 frf.receptance.omega.maxCoeff() / (2 * pi)));
  dynamics::remove_exponential_window(window_decay, frf.fit, frf.receptance);
  frf.limit_error = dynamics::check_limit(frf.receptance, frf.fit).error;
}

} // namespace lenz::analysis
