// Functions and predicates on lists (RIF-DTB section 4.11). Positions count from 0, and negative
// ones from the end.
#include <algorithm>
#include <unordered_set>
#include <utility>

#include "engine/builtins/library.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

using Items = std::vector<Value>;

/// A set of values under RIF's equality.
class ValueSet {
 public:
  explicit ValueSet(std::span<const Value> values = {}) {
    for (const Value& value : values) insert(value);
  }
  bool insert(const Value& value) {
    return values_.insert(canonical_form(value).value_or(value)).second;
  }
  [[nodiscard]] bool contains(const Value& value) const {
    return values_.contains(canonical_form(value).value_or(value));
  }

 private:
  std::unordered_set<Value, ValueHash> values_;
};

Value distinct(Items items) {
  ValueSet seen;
  std::erase_if(items, [&](const Value& item) { return !seen.insert(item); });
  return Value::list(std::move(items));
}

/// The position counted from the start, which may lie outside the list.
std::optional<std::int64_t> position_in(const Value& list, const Value& position) {
  const std::optional<std::int64_t> number =
      canonical_form(position).value_or(position).small_integer();
  if (!number) return std::nullopt;
  return *number < 0 ? *number + std::ssize(list.items()) : *number;
}

std::optional<std::int64_t> index_in(const Value& list, const Value& position) {
  const std::optional<std::int64_t> index = position_in(list, position);
  return index && *index >= 0 && *index < std::ssize(list.items()) ? index : std::nullopt;
}

Items items_of(const Value& list) { return {list.items().begin(), list.items().end()}; }

std::optional<Items> concatenated(Arguments given) {
  Items items;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!given[i].is_list()) return std::nullopt;
    items.insert(items.end(), given[i].items().begin(), given[i].items().end());
  }
  return items;
}

Result sublist(Arguments given) {
  const std::int64_t size = std::ssize(given[0].items());
  const std::optional<std::int64_t> start = position_in(given[0], given[1]);
  const std::optional<std::int64_t> stop =
      given.size() > 2 ? position_in(given[0], given[2]) : size;
  if (!start || !stop) return std::nullopt;
  const std::int64_t first = std::clamp<std::int64_t>(*start, 0, size);
  const auto begin = given[0].items().begin();
  return Value::list({begin + first, begin + std::clamp(*stop, first, size)});
}

/// The items of the first list that are, or are not, in each of the others.
Result filtered(Arguments given, bool wanted) {
  Items items = items_of(given[0]);
  for (std::size_t i = 1; i < given.size(); ++i) {
    if (!given[i].is_list()) return std::nullopt;
    const ValueSet other(given[i].items());
    std::erase_if(items, [&](const Value& item) { return other.contains(item) != wanted; });
  }
  return distinct(std::move(items));
}

Result index_of(Arguments given) {
  Items positions;
  std::int64_t position = 0;
  for (const Value& item : given[0].items()) {
    if (same_value(item, given[1])) positions.push_back(Value::integer(position));
    ++position;
  }
  return Value::list(std::move(positions));
}

/// func:insert-before with three arguments, and func:remove with two.
Result edited(Arguments given) {
  const std::optional<std::int64_t> index = index_in(given[0], given[1]);
  if (!index) return std::nullopt;
  Items items = items_of(given[0]);
  if (given.size() == 3) {
    items.insert(items.begin() + *index, given[2]);
  } else {
    items.erase(items.begin() + *index);
  }
  return Value::list(std::move(items));
}

/// The functions whose first argument is a list.
void add_list_functions(Library& library) {
  const auto add = [&](std::string_view name, std::size_t min_arguments, std::size_t max_arguments,
                       Result (*compute)(Arguments)) {
    library.function(ns::func(name), min_arguments, max_arguments, [compute](Arguments given) {
      return given[0].is_list() ? compute(given) : std::nullopt;
    });
  };
  add("count", 1, 1,
      [](Arguments given) -> Result { return Value::integer(std::ssize(given[0].items())); });
  add("get", 2, 2, [](Arguments given) {
    const std::optional<std::int64_t> index = index_in(given[0], given[1]);
    return index ? Result(given[0].items().begin()[*index]) : std::nullopt;
  });
  add("sublist", 2, 3, sublist);
  add("append", 1, Builtin::any_number, [](Arguments given) -> Result {
    Items items = items_of(given[0]);
    for (std::size_t i = 1; i < given.size(); ++i) items.push_back(given[i]);
    return Value::list(std::move(items));
  });
  add("insert-before", 3, 3, edited);
  add("remove", 2, 2, edited);
  add("reverse", 1, 1, [](Arguments given) -> Result {
    return Value::list({given[0].items().rbegin(), given[0].items().rend()});
  });
  add("index-of", 2, 2, index_of);
  add("distinct-values", 1, 1,
      [](Arguments given) -> Result { return distinct(items_of(given[0])); });
  add("intersect", 1, Builtin::any_number, [](Arguments given) { return filtered(given, true); });
  add("except", 2, 2, [](Arguments given) { return filtered(given, false); });
}

}  // namespace

void add_list_builtins(Library& library) {
  add_list_functions(library);
  library.function(ns::func("make-list"), 0, Builtin::any_number,
                   [](Arguments given) { return Value::list(given.copy()); });
  library.function(ns::func("concatenate"), 0, Builtin::any_number, [](Arguments given) {
    std::optional<Items> items = concatenated(given);
    return items ? Result(Value::list(std::move(*items))) : std::nullopt;
  });
  library.function(ns::func("union"), 0, Builtin::any_number, [](Arguments given) {
    std::optional<Items> items = concatenated(given);
    return items ? Result(distinct(std::move(*items))) : std::nullopt;
  });
  library.predicate(ns::pred("is-list"), 1, 1, [](Arguments given) { return given[0].is_list(); });
  Builtin& contains = library.predicate(ns::pred("list-contains"), 2, 2, [](Arguments given) {
    return std::ranges::any_of(given[0].items(),
                               [&](const Value& item) { return same_value(item, given[1]); });
  });
  contains.solvers.push_back({1, items_of, ns::rm("each")});
}

}  // namespace rifd2rme
