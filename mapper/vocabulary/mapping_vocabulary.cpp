#include "mapper/vocabulary/mapping_vocabulary.hpp"

#include <algorithm>
#include <array>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"
#include "engine/builtins/strings.hpp"
#include "extractor/declarations/declared_facts.hpp"
#include "extractor/schema_extractor.hpp"
#include "mapper/lowering/reflection.hpp"
#include "mapper/vocabulary/language_primitives.hpp"

namespace rifd2rme {
namespace {

bool starts_a_path(const Value& row) {
  return !row.is_deferred() || row.is_call_of(vocabulary::row) ||
         row.is_call_of(vocabulary::query) || row.is_call_of(vocabulary::file);
}

/// rm:at: the term, with `row` in place of the row that its paths start from.
Value moved_to(const Value& term, const Value& row) {
  if (!term.is_deferred()) return term;
  const std::optional<std::size_t> place = row_argument_of(term);
  std::vector<Value> arguments;
  for (const Value& argument : term.items()) {
    arguments.push_back(
        arguments.size() == place && starts_a_path(argument) ? row : moved_to(argument, row));
  }
  return Value::deferred(term.text(), std::move(arguments));
}

/// The paper's `concat(value "^^" datatype)`, where the value is known to the reasoner.
Result concat_or_literal(Arguments given) {
  if (given.size() != 3 || given[1] != Value::string("^^") || !given[2].is_iri())
    return concatenate_strings(given);
  const std::array<const Value*, 2> parts{&given[0], &given[2]};
  return row_functions().find(vocabulary::literal)->compute(Arguments(parts));
}

Library library_without_idioms() {
  Library library = row_functions();
  const auto deferred = [&](std::string_view name, std::size_t min_arguments,
                            std::size_t max_arguments) {
    library.function(std::string(name), min_arguments, max_arguments, nullptr).timing =
        Builtin::Timing::with_rows;
  };
  deferred(vocabulary::data, 2, 2);
  deferred(vocabulary::table_iri, 1, 1);
  deferred(vocabulary::column_iri, 2, 2);
  deferred(vocabulary::row_iri, 3, 3);
  deferred(vocabulary::row, 1, 2);
  deferred(vocabulary::query, 1, 2);
  deferred(vocabulary::file, 1, 3);
  deferred(vocabulary::follow, 2, 4);
  deferred(vocabulary::follow_back, 2, 3);
  deferred(vocabulary::join, 4, 4);
  deferred(vocabulary::join_on, 4, 4);
  deferred(vocabulary::iri, 1, 2);
  deferred(vocabulary::iri_template, 2, 2);
  deferred(vocabulary::format, 2, 2);
  deferred(vocabulary::identifier, 1, 1);
  deferred(vocabulary::blank_node, 1, 2);
  deferred(vocabulary::row_blank_node, 1, 1);
  deferred(vocabulary::split, 2, 2);
  deferred(vocabulary::each, 1, 1);
  deferred(vocabulary::reference, 2, 4);
  deferred(vocabulary::row_id, 1, 1);
  deferred(vocabulary::json, 2, 2);
  deferred(vocabulary::if_then, 2, 3);

  library.function(std::string(vocabulary::type), 1, 1, [](Arguments given) -> Result {
    if (!given[0].is_string()) return std::nullopt;
    return Value::iri(natural_datatype_iri(kind_of_type(bare_type_name(given[0].text()))));
  });
  library
      .function(std::string(vocabulary::at), 2, 2,
                [](Arguments given) { return moved_to(given[0], given[1]); })
      .timing = Builtin::Timing::at_once;
  // What the reasoner knows is never NULL.
  library.function(std::string(vocabulary::coalesce), 1, Builtin::any_number,
                   [](Arguments given) { return given[0]; });

  library.action(std::string(vocabulary::triple), 3, 4);
  library.action(std::string(vocabulary::axiom), 3, 3);
  library.action(std::string(vocabulary::for_queries), 0, 0);
  library.action(std::string(vocabulary::error), 1, Builtin::any_number);
  library.action(std::string(vocabulary::warning), 1, Builtin::any_number);
  add_language_primitives(library);
  return library;
}

std::vector<Predicate> given_predicates() {
  std::vector<Predicate> all = schema_predicates();
  std::ranges::move(declared_predicates(), std::back_inserter(all));
  std::ranges::move(reflection_predicates(), std::back_inserter(all));
  std::ranges::move(loader_predicates(), std::back_inserter(all));
  return all;
}

std::map<std::string, std::string> hints_for_unknown_functions() {
  std::map<std::string, std::string> hints;
  for (const char* name : {"sum", "avg", "average", "min", "max"})
    hints[ns::func(name)] = aggregate_hint;
  return hints;
}

}  // namespace

const Vocabulary& reasoning_vocabulary() {
  static const Library library = library_without_idioms();
  static const Vocabulary vocabulary{&library, given_predicates(), hints_for_unknown_functions()};
  return vocabulary;
}

const Vocabulary& mapping_vocabulary() {
  static const Library library = [] {
    Library with_idioms = library_without_idioms();
    with_idioms.function(ns::func("concat"), 0, Builtin::any_number, concat_or_literal);
    return with_idioms;
  }();
  static const Vocabulary vocabulary{&library, given_predicates(), hints_for_unknown_functions()};
  return vocabulary;
}

std::optional<std::size_t> row_argument_of(const Value& call) {
  for (const std::string_view name :
       {vocabulary::data, vocabulary::row_blank_node, vocabulary::follow, vocabulary::follow_back,
        vocabulary::join, vocabulary::join_on, vocabulary::row_id}) {
    if (call.is_call_of(name)) return 0;
  }
  if (call.is_call_of(vocabulary::iri_template) || call.is_call_of(vocabulary::format)) return 1;
  if (call.is_call_of(vocabulary::has_value) && is_row(call.items()[0])) return 0;
  return std::nullopt;
}

bool is_path_step(const Value& row) {
  return row.is_call_of(vocabulary::follow) || row.is_call_of(vocabulary::follow_back) ||
         row.is_call_of(vocabulary::join) || row.is_call_of(vocabulary::join_on);
}

bool is_row(const Value& term) {
  return is_path_step(term) || (term.is_deferred() && starts_a_path(term));
}

}  // namespace rifd2rme
