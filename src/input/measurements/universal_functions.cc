// What the functions of a Universal File mean: their kinds, units and signs.

#include "universal_file.h"

#include <fmt/format.h>

#include <map>

namespace lenz::input {
namespace {

using UffAxis = UniversalFunction::Axis;

std::string kind_of(const UniversalFunction& function) {
  static const std::map<int, const char*> kinds{
      {1, "a time response"},          {2, "an auto spectrum"},
      {3, "a cross spectrum"},         {4, "an FRF"},
      {5, "a transmissibility"},       {6, "a coherence"},
      {9, "a power spectral density"}, {12, "a spectrum"}};
  const auto found = kinds.find(function.type);
  return found != kinds.end() ? found->second : fmt::format("a function of type {}", function.type);
}

/// The kind and the unit of an ordinate. Its label goes before its data type and the file's units,
/// as the format says, with a warning if they disagree.
StoredSignal ordinate_of(const UniversalFunction& function, const UffAxis& axis,
                         Progress& progress) {
  using Kind = StoredSignal::Kind;
  static const std::map<int, int> derivatives{
      {UffAxis::displacement, 0}, {UffAxis::velocity, 1}, {UffAxis::acceleration, 2}};
  StoredSignal typed{function.where_axis(axis)};
  if (derivatives.count(axis.type) > 0) {
    typed.kind = Kind::motion;
    typed.derivatives = derivatives.at(axis.type);
  } else if (axis.type == UffAxis::excitation_force || axis.type == UffAxis::reaction_force) {
    typed.kind = Kind::force;
  } else if (axis.type > UffAxis::general) {
    typed.kind = Kind::other;
  }
  const bool known = typed.kind == Kind::motion || typed.kind == Kind::force;
  if (function.units && known && axis.unit.empty())
    typed.scale = typed.kind == Kind::force ? function.units->force : function.units->length;

  StoredSignal labelled = typed;
  labelled.set_unit(axis.unit);
  if (axis.unit.empty() || !labelled.scale)
    return labelled;
  if (typed.kind != Kind::unknown &&
      (labelled.kind != typed.kind || labelled.derivatives != typed.derivatives))
    progress.warn(typed.where.annotate(
        fmt::format("the unit \"{}\" does not suit the data type {}. The unit is applied; set "
                    "\"unit\" if it is wrong.",
                    axis.unit, axis.type)));
  else if (const auto& units = function.units;
           units && std::abs(*labelled.scale /
                                 (labelled.kind == Kind::force ? units->force : units->length) -
                             1) > 1e-3)
    progress.warn(typed.where.annotate(
        fmt::format("the unit \"{}\" is not that of the file's data set 164. It is applied, and "
                    "that data set is not; set \"unit\" if the numbers are in another.",
                    axis.unit)));
  return labelled;
}

/// The abscissa in seconds for a time response, and else in Hz.
Vector abscissa_of(const UniversalFunction& function, Progress& progress) {
  const UffAxis& axis = function.abscissa;
  const bool in_time = function.type == UniversalFunction::time_response;
  const auto scale = in_time ? label_scale(axis.unit, units::time) : frequency_scale(axis.unit);
  const bool in_rpm = !in_time && axis.type == UffAxis::rpm;
  const bool suits = axis.type <= UffAxis::general || in_rpm ||
                     axis.type == (in_time ? UffAxis::time : UffAxis::frequency);
  if (!scale && (!suits || !axis.unit.empty()))
    progress.warn(function.where_axis(axis).annotate(
        fmt::format("an abscissa of data type {} in \"{}\" is no {}, but is taken in {}. Correct "
                    "this line if that is wrong.",
                    axis.type, axis.unit, in_time ? "time" : "frequency",
                    in_time  ? "s"
                    : in_rpm ? "rpm"
                             : "Hz")));
  return scale.value_or(in_rpm ? 1.0 / 60 : 1) * function.x;
}

void require_data(const UniversalFunction& function, Progress& progress) {
  if (function.fault)
    throw InputError(*function.fault);
  const Vector& x = function.x;
  const Index n = x.size();
  // An FRF is often undefined at 0 Hz, which is never used.
  const Index first = function.type != UniversalFunction::time_response && x[0] == 0 ? 1 : 0;
  if (!x.allFinite() || !function.y.tail(n - first).allFinite() ||
      !((x.tail(n - 1) - x.head(n - 1)).array() > 0).all())
    throw InputError(function.where,
                     "this function's values must be finite, and its abscissa must rise.");
  if (function.dofs_unreadable)
    progress.warn(function.where_dofs().annotate("the nodes and directions of this line cannot be "
                                                 "read, so their signs are not applied. They "
                                                 "belong in columns 42 to 55 and 67 to 80."));
  if (function.surplus)
    progress.warn(function.where.annotate(
        fmt::format("this function holds more numbers than the {} points that it declares. The "
                    "rest are left out; check record 7.",
                    n)));
}

/// Why a function is no translation per force, nor the inverse of that; empty if it may be one.
std::string not_per_force(const UniversalFunction& function, const StoredSignal& numerator,
                          const StoredSignal& denominator) {
  using Kind = StoredSignal::Kind;
  if (numerator.kind == denominator.kind && numerator.kind != Kind::unknown &&
      numerator.kind != Kind::other)
    return fmt::format("this is a transmissibility, a {0} over a {0}, and not a motion per force",
                       numerator.kind == Kind::force ? "force" : "motion");
  if (numerator.kind == Kind::other || denominator.kind == Kind::other)
    return fmt::format("this is data of type {} over type {}, and not a motion per force",
                       function.numerator.type, function.denominator.type);
  if (std::abs(function.response.direction) > 3 || std::abs(function.reference.direction) > 3)
    return fmt::format(
        "this is {} over {}: a rotation or a moment, and not a translation per force",
        function.response.text(), function.reference.text());
  return "";
}

void set_frf_unit(const UniversalFunction& function, bool has_unit, StoredFrf& frf,
                  Progress& progress) {
  using Kind = StoredSignal::Kind;
  Progress silent;
  const StoredSignal top = ordinate_of(function, function.numerator, has_unit ? silent : progress);
  const StoredSignal bottom =
      ordinate_of(function, function.denominator, has_unit ? silent : progress);
  // Some programs write the whole ratio as the numerator's unit, and any data types.
  const std::optional<MotionUnit> whole = frf_unit(top.label);
  if (const std::string cause = not_per_force(function, top, bottom); !cause.empty()) {
    if (!has_unit && !whole)
      throw InputError(bottom.where, cause + ".\nMeasure the FRF against the hammer's force.");
    progress.warn(bottom.where.annotate(cause + ". Its unit says otherwise, and is believed."));
  }

  frf.label = top.label;
  if (whole) {
    frf.unit = whole;
  } else if (top.scale && bottom.scale && top.kind != bottom.kind) {
    const bool inverted = top.kind == Kind::force;
    frf.unit = {*top.scale / *bottom.scale, (inverted ? bottom : top).derivatives, inverted};
  }
  if (!whole && !bottom.label.empty())
    frf.label = top.label.empty() ? "" : fmt::format("({})/({})", top.label, bottom.label);
}

StoredFrf as_frf(const UniversalFunction& function, const FrfChoice& choice, Progress& progress) {
  if (function.type != UniversalFunction::frequency_response ||
      (!function.complex && !function.fault))
    throw InputError(
        function.where,
        fmt::format("this is not an FRF, but {}{}.", kind_of(function),
                    function.type == UniversalFunction::frequency_response ? "'s size alone" : ""));
  require_data(function, progress);
  StoredFrf frf{{abscissa_of(function, progress), function.y}};
  frf.data = function.where;
  set_frf_unit(function, choice.has_unit, frf, progress);
  check_driving_point(function.where_dofs(), function.response, function.reference,
                      choice.direction, progress);
  frf.opposed = function.response.opposes(function.reference);
  if (frf.opposed)
    frf.values *= -1;
  return frf;
}

/// The first coherence of an FRF's points and frequencies; empty if there is none.
Vector coherence_of(const UniversalFunction& frf, const std::vector<UniversalFunction>& functions) {
  for (const UniversalFunction& other : functions)
    if ((other.type == UniversalFunction::coherence ||
         other.type == UniversalFunction::multiple_coherence) &&
        other.response.same_place(frf.response) && other.reference.same_place(frf.reference) &&
        other.x.size() == frf.x.size() && other.x.isApprox(frf.x, 1e-5))
      return other.y.real();
  return {};
}

StoredSignals signals_among(const std::vector<UniversalFunction>& functions, Progress& progress) {
  StoredSignals signals;
  for (int k = 0; k < count(functions); ++k) {
    const UniversalFunction& function = functions[k];
    if (function.type != UniversalFunction::time_response)
      continue;
    require_data(function, progress);
    const Vector times = abscissa_of(function, progress);
    const Index n = times.size();
    const double step = (times[n - 1] - times[0]) / static_cast<double>(n - 1);
    if (!((times - Vector::LinSpaced(n, times[0], times[n - 1])).cwiseAbs().maxCoeff() < step / 2))
      throw InputError(function.where,
                       "the samples of a tap record must be evenly spaced in time.");
    StoredSignal& signal =
        signals.emplace_back(ordinate_of(function, function.numerator, progress));
    signal.where = function.where;
    signal.number = k + 1;
    signal.start = times[0];
    signal.step = step;
    signal.values = function.y.real();
    signal.dof = function.response;
    signal.in_columns = false;
    if (std::abs(signal.dof.direction) > 3)
      signal.kind = StoredSignal::Kind::other;
  }
  return signals;
}

/// The function that a case means, from 0; none if that is the file's time responses.
std::optional<int> chosen_function(const std::vector<UniversalFunction>& functions,
                                   const FrfChoice& choice) {
  std::vector<int> frfs;
  std::vector<int> driving;
  std::vector<std::string> list;
  bool in_time = false;
  for (int k = 0; k < count(functions); ++k) {
    const UniversalFunction& function = functions[k];
    in_time |= function.type == UniversalFunction::time_response;
    if (function.type != UniversalFunction::frequency_response)
      continue;
    frfs.push_back(k);
    if (list.size() < 12)
      list.push_back(fmt::format("{} ({} over {})", k + 1, function.response.text(),
                                 function.reference.text()));
    if (function.response.same_place(function.reference) &&
        function.response.along(choice.direction))
      driving.push_back(k);
  }
  if (choice.number ? *choice.number > count(functions) : frfs.size() > 1 && driving.size() != 1)
    throw InputError({functions.front().where.file},
                     fmt::format("the file has {} functions, of which these are FRFs: {}{}.\n"
                                 "Choose one with \"function\".",
                                 functions.size(), fmt::join(list, ", "),
                                 list.size() < frfs.size() ? ", …" : ""));
  if (choice.number)
    return functions[*choice.number - 1].type == UniversalFunction::time_response
               ? std::nullopt
               : std::optional(*choice.number - 1);
  if (frfs.empty())
    return in_time ? std::nullopt : std::optional(0);
  return frfs.size() == 1 ? frfs.front() : driving.front();
}

} // namespace

std::variant<StoredFrf, StoredSignals> read_universal_file(const std::string& bytes,
                                                           const std::string& file,
                                                           const FrfChoice& choice,
                                                           Progress& progress) {
  const std::vector<UniversalFunction> functions = parse_universal_file(bytes, file);
  const std::optional<int> chosen = chosen_function(functions, choice);
  if (!chosen)
    return signals_among(functions, progress);
  StoredFrf frf = as_frf(functions[*chosen], choice, progress);
  frf.coherence = coherence_of(functions[*chosen], functions);
  return frf;
}

StoredSignals read_universal_signals(const std::string& bytes, const std::string& file,
                                     Progress& progress) {
  const std::vector<UniversalFunction> functions = parse_universal_file(bytes, file);
  StoredSignals signals = signals_among(functions, progress);
  if (signals.empty())
    throw InputError(functions.front().where,
                     fmt::format("this is not a tap record, but {}.", kind_of(functions.front())));
  return signals;
}

} // namespace lenz::input
