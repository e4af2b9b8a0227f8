#include "column_roles.h"

#include "unit_labels.h"

#include <fmt/format.h>

#include <numeric>

namespace lenz::input {
namespace {

/// Words that add nothing to a name, and are no units.
bool is_filler(const std::string& word) {
  static const std::vector<std::string> fillers{
      "part", "of",   "the",   "value*", "pos*",   "coord*",   "axis", "per", "tooth", "mean",
      "av*",  "data", "force", "field",  "point*", "magnetic", "frf",  "h",   "coil",  "rate"};
  return is_among(word, fillers) || std::isdigit(static_cast<unsigned char>(word.front())) != 0;
}

ColumnRole role_in_list(const units::Quantity& quantity, int place) {
  const auto role = [&](std::string title, std::vector<std::string> names) {
    return ColumnRole{std::move(title), std::move(names), units_of(quantity)};
  };
  if (&quantity == &units::length) {
    const std::string axis(1, "xyz"[place]);
    return role(axis, {axis, axis + "pos", "pos" + axis});
  }
  if (&quantity == &units::field_strength)
    return role("H", {"h", "strength", "intensity"});
  if (&quantity == &units::flux_density)
    return role("B", {"b", "flux", "density", "induction", "j", "polari*"});
  if (&quantity == &units::time)
    return role("time", {"t", "time"});
  if (&quantity == &units::current)
    return role("current", {"i", "current"});
  if (&quantity == &units::force)
    return role("force", {"f", "force", "yield"});
  if (&quantity == &units::pressure)
    return role("stress", {"tau", "τ", "stress", "yield", "shear"});
  return role("factor", {"factor", "strength", "scale", "amp*", "value", "ratio", "level",
                         "current", "i", "field", "b"});
}

} // namespace

std::function<bool(const std::string&)> units_of(const units::Quantity& quantity) {
  return [&quantity](const std::string& unit) { return label_scale(unit, quantity).has_value(); };
}

ColumnFinder::ColumnFinder(const TextTable& table, std::vector<ColumnRole> roles)
    : table_(table), roles_(std::move(roles)), columns_(roles_.size(), -1) {
  for (const int wanted : {2, 1})
    for (int role = 0; role < count(roles_); ++role)
      for (const Index column : others())
        if (!has(role) && match(role, column) == wanted)
          columns_[role] = column;
  for (const Index column : others()) {
    std::vector<int> suited;
    for (int role = 0; role < count(roles_); ++role)
      if (unit_suits(role, column))
        suited.push_back(role);
    if (suited.size() == 1 && !has(suited.front()))
      columns_[suited.front()] = column;
  }
}

bool ColumnFinder::unit_suits(int role, Index column) const {
  const std::string& unit = table_.headers[column].unit;
  return !unit.empty() && roles_[role].takes_unit && roles_[role].takes_unit(unit);
}

int ColumnFinder::match(int role, Index column) const {
  const ColumnHeader& header = table_.headers[column];
  const std::vector<std::string>& names = roles_[role].names;
  if (!header.has_word(names))
    return 0;
  // "fz [mm]" is a feed, and no force.
  for (int other = 0; other < count(roles_); ++other)
    if (roles_[role].takes_unit && unit_suits(other, column) && !unit_suits(role, column))
      return 0;
  const auto known = [&](const std::string& word) {
    return is_among(word, names) || is_filler(word);
  };
  return std::all_of(header.words.begin(), header.words.end(), known) ? 2 : 1;
}

std::vector<Index> ColumnFinder::others() const {
  std::vector<Index> free;
  for (Index column = 0; column < table_.values.cols(); ++column)
    if (std::find(columns_.begin(), columns_.end(), column) == columns_.end())
      free.push_back(column);
  return free;
}

void ColumnFinder::fill_in_order(const std::vector<int>& roles, Progress& progress) {
  std::vector<std::string> guesses;
  std::vector<std::string> titles;
  titles.reserve(roles.size());
  for (const int role : roles)
    titles.push_back(roles_[role].title);
  for (const int role : roles) {
    if (has(role))
      continue;
    const std::vector<Index> free = others();
    if (free.empty())
      throw InputError(table_.header_line > 0 ? table_.where_headers() : table_.where(),
                       fmt::format("this file has no column for {}.\nIt needs {} columns: {}.",
                                   roles_[role].title, titles.size(), fmt::join(titles, ", ")));
    columns_[role] = free.front();
    if (const ColumnHeader& header = table_.headers[free.front()]; !header.words.empty())
      guesses.push_back(fmt::format("\"{}\" as {}", header.text, roles_[role].title));
  }
  if (!guesses.empty())
    progress.warn(table_.where_headers().annotate(
        fmt::format("some headers are not known, so their order decides: {}. To be sure, name the "
                    "columns {}.",
                    fmt::join(guesses, ", "), fmt::join(titles, ", "))));
}

void ColumnFinder::warn_of_doubts(Progress& progress) const {
  for (int role = 0; role < count(roles_); ++role) {
    if (!has(role))
      continue;
    const Index column = columns_[role];
    const ColumnHeader& header = table_.headers[column];
    const int fit = match(role, column);
    for (const Index other : others())
      if (fit > 0 && match(role, other) == fit)
        progress.warn(table_.where_headers().annotate(
            fmt::format("\"{}\" is taken as {}, and not \"{}\". Remove the one that is not meant.",
                        header.text, roles_[role].title, table_.headers[other].text)));
    const bool odd_word = header.words.size() > 1 && !is_filler(header.words.back()) &&
                          !is_among(header.words.back(), roles_[role].names);
    if (roles_[role].takes_unit && !header.marked && !unit_suits(role, column) &&
        (odd_word || !header.unit.empty()))
      progress.warn(table_.where_headers().annotate(
          fmt::format("\"{}\" holds no known unit of {}, so its numbers count as bare ones. If it "
                      "has a unit, put that in brackets.",
                      header.text, roles_[role].title)));
  }
}

Matrix list_columns(const TextTable& table, const std::vector<const units::Quantity*>& quantities,
                    int least, double length_unit, Progress& progress) {
  const int most = count(quantities);
  std::vector<ColumnRole> roles(most);
  for (int k = 0; k < most; ++k)
    roles[k] = role_in_list(*quantities[k], k);
  ColumnFinder columns(table, roles);

  // A last column that is not called z is the height, unless it is plainly something else.
  const ColumnHeader& last = table.headers.back();
  const bool foreign = (!last.unit.empty() && !roles.back().takes_unit(last.unit)) ||
                       last.has_word({"f", "feed*", "s", "speed", "t", "time", "n", "no", "index"});
  const std::vector<Index> others = columns.others();
  const bool has_last = columns.has(most - 1) || (table.values.cols() == most && !foreign &&
                                                  !others.empty() && others.back() == most - 1);
  std::vector<int> needed(has_last ? most : least);
  std::iota(needed.begin(), needed.end(), 0);
  if (table.values.cols() > most &&
      !std::all_of(needed.begin(), needed.end(), [&](int role) { return columns.has(role); }))
    throw InputError(table.where(),
                     fmt::format("this file has {} columns, where {} are needed.\nRemove the "
                                 "others, or give each a header, such as \"{}\".",
                                 table.values.cols(), most, roles.front().title));
  columns.fill_in_order(needed, progress);
  columns.warn_of_doubts(progress);
  for (const Index other : columns.others())
    progress.warn(table.where_headers().annotate(
        fmt::format("column {}, \"{}\", is not used. Remove it to silence this.", other + 1,
                    table.headers[other].text)));

  Matrix values(table.values.rows(), count(needed));
  for (const int k : needed)
    values.col(k) =
        table.column(columns[k], *quantities[k], quantities[k] == &units::length ? length_unit : 1);
  // Data sheets of steel often give the polarisation J = B − μ0 H.
  if (quantities.front() == &units::field_strength &&
      table.headers[columns[1]].has_word({"j", "polari*"}))
    values.col(1) += mu0 * values.col(0);
  return values;
}

} // namespace lenz::input
