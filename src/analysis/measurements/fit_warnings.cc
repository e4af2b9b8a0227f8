#include "fit_frf.h"
#include "lenz/dynamics/fit_check.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

double peak_of(const model::FittedMode& mode) {
  return std::abs(mode.at(mode.omega));
}

/// Of the modes that are used, or of the others.
double highest_peak(const model::ModalFit& fit, bool used) {
  double highest = 0;
  for (const model::FittedMode& mode : fit.modes)
    highest = std::max(highest, mode.used == used ? peak_of(mode) : 0);
  return highest;
}

void warn_about_limit(const Location& where, const model::MeasuredFrf& frf, Progress& progress) {
  constexpr double notable_error = 0.05;
  const dynamics::LimitCheck check = dynamics::check_limit(frf.receptance, frf.fit);
  if (std::abs(check.error) > notable_error)
    progress.warn(where.annotate(fmt::format(
        "the fit of \"{}\" could move the stability limit: near {:.4g} Hz it misses the real part "
        "that decides it, so Floquet lobes and transients may put the limit {:.0f}% too {}. Raise "
        "\"max_modes\", change the band, or compare with method = \"zero_order\", which uses the "
        "measurement itself.",
        frf.name, check.omega / (2 * pi), 100 * std::abs(check.error),
        check.error > 0 ? "high" : "low")));
  // A mode of 5% damping has a least real part of five times its static compliance.
  if (check.flexibility_above > 0.2)
    progress.warn(where.annotate(fmt::format(
        "modes above the band of \"{}\" are flexible enough to set a lower stability limit than "
        "those within it, if their damping is under {:.0f}%. Measure beyond {:.4g} Hz.",
        frf.name, std::min(100.0, 100 * check.flexibility_above / 4),
        frf.receptance.omega.maxCoeff() / (2 * pi))));
  if (check.open_end)
    progress.warn(where.annotate(fmt::format(
        "the real part of \"{}\" is most negative at the end of its band, {:.4g} Hz, so what "
        "decides the stability limit lies outside it. Widen the band.",
        frf.name, *check.open_end / (2 * pi))));
}

void warn_about_coherence(const Location& where, const model::MeasuredFrf& frf,
                          Progress& progress) {
  constexpr double low_coherence = 0.8;
  constexpr double main_peak = 0.2; // of the highest
  for (const model::FittedMode& mode : frf.fit.modes) {
    Index bin = 0;
    (frf.receptance.omega.array() - mode.omega).abs().minCoeff(&bin);
    if (frf.coherence[bin] < low_coherence &&
        peak_of(mode) > main_peak * highest_peak(frf.fit, true))
      progress.warn(where.annotate(fmt::format(
          "the coherence of \"{}\" is only {:.2f} at its resonance of {:.4g} Hz, so the hits "
          "disagree there. Tap at one place and in one direction, and check the sensor's mount.",
          frf.name, frf.coherence[bin], mode.omega / (2 * pi))));
  }
}

} // namespace

void warn_about_fit(const model::FrfRecording& recording, const model::MeasuredFrf& frf, bool cuts,
                    Progress& progress) {
  constexpr double poor_fit = 0.3;
  constexpr double notable_peak = 0.05; // of negative mass, over the highest of positive mass
  constexpr double notable_activity = 0.02;
  const Location& where = recording.entry;
  if (frf.fit.misfit > poor_fit)
    progress.warn(
        where.annotate(fmt::format("the modes fitted to \"{}\" miss it by {:.0f}%. Narrow "
                                   "its band with \"from\" and \"to\", and check its unit.",
                                   frf.name, 100 * frf.fit.misfit)));
  if (frf.coherence.size() > 0)
    warn_about_coherence(where, frf, progress);
  if (cuts)
    warn_about_limit(where, frf, progress);

  const double positive = highest_peak(frf.fit, true);
  const double negative = highest_peak(frf.fit, false);
  if (negative > notable_peak * positive) {
    const std::string cause = fmt::format(
        "\"{}\" has modes of negative mass, so hammer and sensor were at different points or faced "
        "opposite ways, or its unit is of the wrong kind. If they faced opposite ways, set "
        "reversed = true.",
        frf.name);
    if (negative > positive && cuts)
      throw InputError(recording.file, cause);
    progress.warn(where.annotate(cause + " No analysis uses those modes."));
  } else if (dynamics::active_share(frf.receptance, frf.fit) > notable_activity) {
    progress.warn(where.annotate(fmt::format(
        "the phase of \"{}\" is not that of a driving point: at some frequencies it would give out "
        "energy. Check that its unit is of the right kind, and that no delay lies between the "
        "channels. Each degree moves a stability limit by 2%.",
        frf.name)));
  }
}

} // namespace lenz::analysis
