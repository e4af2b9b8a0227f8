#include "table_state.h"

#include "input/measurements/column_roles.h"
#include "lenz/core/limits.h"

#include <fmt/format.h>

namespace lenz::input {

const units::Quantity& Table::State::quantity_of(const std::string& key) const {
  return assumed != nullptr ? *assumed : *declared(key).quantity;
}

toml::array Table::State::rows_from(const std::string& key,
                                    const std::pair<std::string, std::string>& file,
                                    const std::vector<const units::Quantity*>& quantities,
                                    int least) {
  TextTable& table = files[key] = parse_table(file.second, file.first, document->warnings);
  if (table.values.rows() > limits::series)
    throw InputError(table.where(), fmt::format("\"{}\" may have {} rows, but this file has {}.",
                                                key, limits::series, table.values.rows()));
  table.values = list_columns(table, quantities, least, document->length_unit, document->warnings);
  // Lengths go back into the case's own unit, in which bare ones are read.
  for (Index c = 0; c < table.values.cols(); ++c)
    table.values.col(c) /= quantities[c] == &units::length ? document->length_unit : 1;
  toml::array rows;
  for (const auto& row : table.values.rowwise()) {
    toml::array& numbers = rows.emplace_back<toml::array>();
    numbers.insert(numbers.end(), row.begin(), row.end());
  }
  return rows;
}

void Table::State::fail(const toml::node& node, const std::string& cause) const {
  throw InputError(location_of(node, where), cause);
}

const Key& Table::State::declared(const std::string& key) const {
  if (const Key* found = section.find(key))
    return *found;
  throw std::logic_error(fmt::format("{} does not declare \"{}\"", section.title, key));
}

const toml::node& Table::State::node(const std::string& key) {
  if (const toml::node* found = given.get(key))
    return *found;
  const Key& declaration = declared(key);
  if (declaration.fallback.empty())
    throw InputError(where,
                     declaration.section != nullptr && &section == &case_schema()
                         ? fmt::format("the case needs a {} section.", declaration.section->title)
                         : fmt::format("{} needs the key \"{}\".", section.title, key));
  if (declaration.added_later)
    document->later_defaults.emplace_back(&resolved, key);
  // A copy has no place of its own, so an error in it points at the table.
  const toml::table parsed = toml::parse("value = " + declaration.fallback);
  return defaults.insert_or_assign(key, *parsed.get("value")).first->second;
}

const toml::array& Table::State::list(const toml::node& value, const std::string& key,
                                      const char* form) const {
  if (!value.is_array())
    fail(value, fmt::format("\"{}\" must be {}.", key, form));
  return *value.as_array();
}

double Table::State::to_si(const toml::node& value, const std::string& key,
                           const Bounds& bounds) const {
  return to_si(value, key, bounds, quantity_of(key));
}

double Table::State::to_si(const toml::node& value, const std::string& key, const Bounds& bounds,
                           const units::Quantity& quantity) const {
  double number = value.value_or(std::numeric_limits<double>::quiet_NaN());
  if (const auto* text = value.as_string()) {
    try {
      number = units::parse(text->get(), quantity);
    } catch (const std::invalid_argument& error) {
      fail(value, fmt::format("in \"{}\", {}.", key, error.what()));
    }
  } else if (!value.is_number() || !std::isfinite(number) || quantity.needs_unit) {
    fail(value, fmt::format("\"{}\" must be {}{}, such as \"{}\".", key, quantity.name,
                            quantity.needs_unit ? " with its unit" : "", quantity.example));
  } else if (&quantity == &units::length) {
    number *= document->length_unit;
  }
  require_within(value, key, number, bounds, quantity);
  return number;
}

void Table::State::require_within(const toml::node& value, const std::string& key, double number,
                                  const Bounds& bounds, const units::Quantity& quantity) const {
  const auto shown = [&](double x) {
    if (&quantity == &units::length)
      return units::millimetres(x);
    if (&quantity == &units::angle)
      return fmt::format("{:.4g} deg", x * 180 / pi);
    return fmt::format("{:.6g}{}{}", x, *quantity.si_unit != 0 ? " " : "", quantity.si_unit);
  };
  std::string rule;
  if (bounds.open_below ? number <= bounds.lowest : number < bounds.lowest)
    rule = bounds.lowest == 0
               ? (bounds.open_below ? "be positive" : "not be negative")
               : (bounds.open_below ? "be above " : "be at least ") + shown(bounds.lowest);
  else if (number > bounds.highest + 1e-9 * std::abs(bounds.highest))
    rule = "be at most " + shown(bounds.highest);
  else if (number != 0 && (std::abs(number) > 1e30 || std::abs(number) < 1e-30))
    rule = "be of a physical size";
  if (!rule.empty())
    fail(value, fmt::format("\"{}\" must {}, but is {}.", key, rule, shown(number)));
}

Vec3 Table::State::to_vector(const toml::node& value, const std::string& key, const Bounds& bounds,
                             std::optional<double> z) const {
  const toml::array& entries = list(value, key, "a list [x, y, z]");
  if (entries.size() != 3 && !(z && entries.size() == 2))
    fail(value, fmt::format("\"{}\" needs 3 numbers, [x, y, z], but has {}.", key, entries.size()));
  Vec3 vector(0, 0, z.value_or(0));
  for (int d = 0; d < count(entries); ++d)
    vector[d] = to_si(entries[d], key, bounds);
  return vector;
}

std::vector<double> Table::State::to_range(const toml::table& range, const std::string& key,
                                           const Bounds& bounds) const {
  const auto n = range["count"].value_exact<std::int64_t>();
  if (range.size() != 3 || !range.contains("from") || !range.contains("to") || !n)
    fail(range, fmt::format("a range of \"{}\" has exactly the keys from, to and count.", key));
  if (*n < 2 || *n > limits::series)
    fail(range, fmt::format("the count of \"{}\" must be from 2 to {}.", key, limits::series));
  const Vector values = Vector::LinSpaced(*n, to_si(*range.get("from"), key, bounds),
                                          to_si(*range.get("to"), key, bounds));
  return {values.begin(), values.end()};
}

void Table::State::append(toml::array& values, const std::string& key, double number) const {
  if (const units::Quantity& quantity = quantity_of(key); quantity.needs_unit)
    values.push_back(fmt::format("{} {}", number, quantity.si_unit));
  else
    values.push_back(number);
}

std::shared_ptr<Table::State> Table::State::child(const toml::node& value, const std::string& key,
                                                  toml::table& copy) {
  const Section& inner = *declared(key).section;
  if (!value.is_table())
    fail(value, fmt::format("\"{}\" must be a table: {}.", key,
                            inner.title[0] == '[' ? inner.title : "{ key = value, … }"));
  return children.emplace_back(std::make_shared<State>(
      State{document, inner, *value.as_table(), copy, location_of(value, where)}));
}

void Table::State::require_all_read() const {
  for (const auto& [key, value] : given)
    if (!resolved.contains(key))
      fail(value, fmt::format("\"{}\" has no effect in this {}.\nIt belongs to another shape or "
                              "type, or to a choice that other keys rule out.",
                              key.str(), section.title));
  for (const auto& inner : children)
    inner->require_all_read();
}

} // namespace lenz::input
