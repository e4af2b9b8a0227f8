#pragma once

#include "lenz/input/schema.h"

namespace lenz::input::declare {

using Kind = Key::Kind;

inline Key plain(Kind kind, const char* name, const char* meaning,
                 const std::string& fallback = "") {
  return {name, kind, meaning, fallback};
}

inline Key measured(Kind kind, const char* name, const units::Quantity& quantity,
                    const char* meaning, const char* fallback = "") {
  return {name, kind, meaning, fallback, &quantity};
}

inline Key number(const char* name, const units::Quantity& quantity, const char* meaning,
                  const char* fallback = "") {
  return measured(Kind::number, name, quantity, meaning, fallback);
}

inline Key length(const char* name, const char* meaning, const char* fallback = "") {
  return number(name, units::length, meaning, fallback);
}

inline Key point(const char* name, const char* meaning, const char* fallback = "") {
  return measured(Kind::vector, name, units::length, meaning, fallback);
}

inline Key pairs(const char* name, const units::Quantity& first, const units::Quantity& second,
                 const char* meaning) {
  return {name, Kind::pairs, meaning, "", &first, {}, nullptr, &second};
}

inline Key choice(const char* name, std::vector<std::string> choices, const char* meaning,
                  const char* fallback = "") {
  return {name, Kind::choice, meaning, fallback, &units::ratio, std::move(choices)};
}

inline Key nested(Kind kind, const char* name, const Section& section, const char* meaning = "") {
  return {name, kind, *meaning != 0 ? meaning : section.meaning, "", &units::ratio, {}, &section};
}

inline Key added_later(Key key) {
  key.added_later = true;
  return key;
}

inline std::vector<Key> operator+(std::vector<Key> first, const std::vector<Key>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

using Keys = std::vector<Key>;

/// The keys that give a solid its size, place and orientation.
Keys solid_keys();
/// Those of a solid that may be a mesh too.
Keys meshed_solid_keys();
Key body_key(const char* meaning, const char* fallback = "");

/// The top-level keys, by subject.
Keys structure_keys();
Keys source_keys();
Keys damper_keys();
Keys measurement_keys();
Keys cutting_keys();
Keys analysis_keys();
Keys study_keys();

} // namespace lenz::input::declare
