#include "engine/builtins/library.hpp"

#include <fmt/core.h>

#include <utility>

#include "kb/fact.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

std::vector<Value> Arguments::copy() const {
  std::vector<Value> result;
  result.reserve(values_.size());
  for (const Value* value : values_) result.push_back(*value);
  return result;
}

std::string Builtin::describe_failure(Arguments arguments) const {
  std::vector<std::string> shown;
  for (const Value& value : arguments.copy()) {
    shown.push_back(value.type() == Datatype::string ? quote_briefly(value.text())
                                                     : paper_notation(value));
  }
  return fmt::format("{} has no value for ({})", short_name(iri), join(shown, " "));
}

const Library& Library::standard() {
  static const Library library = [] {
    Library result;
    add_guards_and_casts(result);
    add_numeric_builtins(result);
    add_string_builtins(result);
    add_regex_builtins(result);
    add_plain_literal_builtins(result);
    add_temporal_builtins(result);
    add_list_builtins(result);
    result.action(ns::act("print"), 1, 1);
    return result;
  }();
  return library;
}

Builtin& Library::add(Builtin builtin) {
  Builtin& place = all_[builtin.iri];
  return place = std::move(builtin);
}

Builtin& Library::function(std::string iri, std::size_t min_arguments, std::size_t max_arguments,
                           std::function<Result(Arguments)> compute) {
  return add({.iri = std::move(iri),
              .min_arguments = min_arguments,
              .max_arguments = max_arguments,
              .compute = std::move(compute)});
}

Builtin& Library::predicate(std::string iri, std::size_t min_arguments, std::size_t max_arguments,
                            std::function<bool(Arguments)> holds) {
  return add({.iri = std::move(iri),
              .role = Builtin::Role::predicate,
              .min_arguments = min_arguments,
              .max_arguments = max_arguments,
              .holds = std::move(holds)});
}

Builtin& Library::action(std::string iri, std::size_t min_arguments, std::size_t max_arguments) {
  return add({.iri = std::move(iri),
              .role = Builtin::Role::action,
              .min_arguments = min_arguments,
              .max_arguments = max_arguments});
}

void Library::comparisons(std::string_view family, const Comparison& compare,
                          std::initializer_list<std::string_view> relations) {
  for (const std::string_view relation : relations) {
    const bool differs = relation == "not-equal";
    const bool if_less = differs || relation.starts_with("less");
    const bool if_greater = differs || relation.starts_with("greater");
    const bool if_equal = !differs && relation.ends_with("equal");
    predicate(ns::pred(fmt::format("{}-{}", family, relation)), 2, 2, [=](Arguments given) {
      const std::optional<int> order = compare(given[0], given[1]);
      if (!order) return false;
      return *order == 0 ? if_equal : (*order < 0 ? if_less : if_greater);
    });
  }
}

const Builtin* Library::find(std::string_view iri) const {
  const auto found = all_.find(iri);
  return found == all_.end() ? nullptr : &found->second;
}

}  // namespace rifd2rme
