#include "algebra/functions/aggregates.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/fact.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

/// The predicate that orders values of this one's kind. Null if only their text does.
const Builtin* less_than_for(const Value& value) {
  static const std::array predicates = [] {
    const auto find = [](const char* family) {
      return Library::standard().find(ns::pred(fmt::format("{}-less-than", family)));
    };
    return std::array{find("numeric"),
                      find("boolean"),
                      find("date"),
                      find("time"),
                      find("dateTime"),
                      find("dayTimeDuration"),
                      find("yearMonthDuration")};
  }();
  if (!value.is_literal() || value.text() == "NaN" || !is_valid_lexical(value.text(), value.type()))
    return nullptr;
  if (is_numeric_type(value.type())) return predicates[0];
  switch (value.type()) {
    case Datatype::boolean: return predicates[1];
    case Datatype::date: return predicates[2];
    case Datatype::time: return predicates[3];
    case Datatype::date_time:
    case Datatype::date_time_stamp: return predicates[4];
    case Datatype::day_time_duration: return predicates[5];
    case Datatype::year_month_duration: return predicates[6];
    default: return nullptr;
  }
}

/// A total order: by kind, then by size, then by text.
bool precedes(const Value& a, const Value& b) {
  const std::optional<std::int64_t> first = a.small_integer();
  const std::optional<std::int64_t> second = b.small_integer();
  if (first && second && *first != *second) return *first < *second;
  const Builtin* less = less_than_for(a);
  if (const Builtin* other = less_than_for(b); less != other)
    return other == nullptr || (less != nullptr && less->iri < other->iri);
  if (less == nullptr) return a < b;
  const std::array forward{&a, &b};
  const std::array backward{&b, &a};
  return less->holds(Arguments(forward)) || (!less->holds(Arguments(backward)) && a < b);
}

Value compute(const Builtin& aggregate, std::string_view operation, const Value& a,
              const Value& b) {
  const std::array operands{&a, &b};
  Result result = Library::standard().find(ns::func(operation))->compute(Arguments(operands));
  if (!result)
    throw Error(fmt::format("{} takes numbers, but is given {}", short_name(aggregate.iri),
                            paper_notation(b)));
  return std::move(*result);
}

// Floating-point numbers are added in a fixed order, since their sum depends on it.
Value sum_of(const Builtin& aggregate, std::vector<std::vector<Value>> rows) {
  std::int64_t whole = 0;
  std::erase_if(rows, [&](const std::vector<Value>& row) {
    const std::optional<std::int64_t> number = row[0].small_integer();
    std::int64_t more = 0;
    if (!number || __builtin_add_overflow(whole, *number, &more)) return false;
    whole = more;
    return true;
  });
  std::ranges::sort(rows);
  Value sum = Value::integer(whole);
  for (const std::vector<Value>& row : rows) sum = compute(aggregate, "numeric-add", sum, row[0]);
  return sum;
}

Value extreme_of(const Builtin& aggregate, const std::vector<std::vector<Value>>& rows) {
  const auto [least, greatest] = std::ranges::minmax_element(
      rows, precedes, [](const std::vector<Value>& row) -> const Value& { return row[0]; });
  if (less_than_for(least->front()) != less_than_for(greatest->front()))
    throw Error(fmt::format("{} cannot compare {} with {}", short_name(aggregate.iri),
                            paper_notation(least->front()), paper_notation(greatest->front())));
  return aggregate.iri == vocabulary::min ? least->front() : greatest->front();
}

Value list_of(std::vector<std::vector<Value>> rows) {
  std::ranges::sort(rows, [](const std::vector<Value>& a, const std::vector<Value>& b) {
    return a.back() == b.back() ? precedes(a[0], b[0]) : precedes(a.back(), b.back());
  });
  std::vector<Value> items;
  items.reserve(rows.size());
  for (std::vector<Value>& row : rows) items.push_back(std::move(row[0]));
  return Value::list(std::move(items));
}

}  // namespace

void add_aggregates(Library& library) {
  for (const std::string_view name : {vocabulary::count, vocabulary::sum, vocabulary::min,
                                      vocabulary::max, vocabulary::average, vocabulary::list}) {
    Builtin& function =
        library.function(std::string(name), 1, name == vocabulary::list ? 2 : 1, nullptr);
    function.timing = Builtin::Timing::with_rows;
    function.is_aggregate = true;
  }
}

Value aggregate(const Builtin& function, std::vector<std::vector<Value>> rows) {
  if (function.iri == vocabulary::list) return list_of(std::move(rows));
  if (function.iri == vocabulary::min || function.iri == vocabulary::max)
    return extreme_of(function, rows);
  const Value count = Value::integer(std::ssize(rows));
  Value sum = sum_of(function, std::move(rows));
  if (function.iri == vocabulary::sum) return sum;
  return compute(function, "numeric-divide", sum, count);
}

}  // namespace rifd2rme
