#include "mapper/vocabulary/language_primitives.hpp"

#include <filesystem>

#include "algebra/functions/names.hpp"
#include "kb/fact.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/hash.hpp"
#include "mapper/vocabulary/string_template.hpp"

namespace rifd2rme {
namespace {

const Value& unwrapped_literal(const Value& term) {
  return term.is_call_of(vocabulary::spelled) ? term.items()[0] : term;
}

Result term_kind(Arguments given) {
  const Value& term = given[0];
  if (term.is_call_of(vocabulary::spelled) || term.is_literal())
    return Value::string(term.type() == Datatype::string ? "string" : "literal");
  if (term.is_list() || term.is_call_of(ns::func("make-list"))) return Value::string("list");
  return Value::string(term.is_iri() ? "IRI" : (term.is_local() ? "blank node" : "deferred"));
}

Result notation(Arguments given) {
  const Value& term = unwrapped_literal(given[0]);
  return Value::string(term.type() == Datatype::string ? quote(term.text()) : paper_notation(term));
}

Result template_parts(Arguments given) try {
  if (!given[0].is_string()) return std::nullopt;
  return Value::list_of_strings(split_template(given[0].text()));
} catch (const Error&) {
  return std::nullopt;
}

Result in_graph(Arguments given) {
  if (!given[0].is_call_of(vocabulary::blank_node)) return given[0];
  return Value::deferred(std::string(vocabulary::blank_node), {given[0].items()[0], given[1]});
}

/// All that tells a node of a mapping from others, but for the folder of its file.
std::string identity_of_node(const Value& node) {
  std::string text =
      quote(node.text()) +
      (node.is_local() ? std::filesystem::path(node.scope()).filename().string() : "");
  for (const Value& item : node.items()) text += '(' + identity_of_node(item) + ')';
  return text;
}

}  // namespace

std::vector<Predicate> loader_predicates() {
  const auto atom = [](std::string_view name, std::size_t arity) {
    return Predicate{Predicate::Form::atom, Value::iri(ns::rm(name)), arity};
  };
  return {atom("folder", 2), atom("ordinal", 2), atom("source", 1)};
}

Value with_lexical_form_kept(const Value& literal) {
  return canonical_form(literal) ? Value::deferred(std::string(vocabulary::spelled), {literal})
                                 : literal;
}

void add_language_primitives(Library& library) {
  const auto at_once = [&](std::string_view name, std::size_t count, Result (*compute)(Arguments)) {
    library.function(ns::rm(name), count, count, compute).timing = Builtin::Timing::at_once;
  };
  at_once("termKind", 1, term_kind);
  at_once("notation", 1, notation);
  at_once("templateParts", 1, template_parts);
  at_once("inGraph", 2, in_graph);
  at_once("label", 1, [](Arguments given) -> Result {
    return Value::string(text_hash(identity_of_node(given[0])).substr(0, 12));
  });
  at_once("spelled", 1, [](Arguments given) -> Result {
    return given[0].is_deferred() ? given[0]
                                  : Value::deferred(std::string(vocabulary::spelled), {given[0]});
  });
  at_once("localName", 1, [](Arguments given) {
    return given[0].is_iri() ? Value::string(local_name_of(given[0].text())) : Result();
  });
  library.predicate(ns::rm("isLanguageTag"), 1, 1, [](Arguments given) {
    return given[0].is_string() && is_language_tag(given[0].text());
  });
  library.action(std::string(vocabulary::cite), 0, 2);
  library.action(std::string(vocabulary::check), 1, Builtin::any_number);
}

}  // namespace rifd2rme
