#include "algebra/term_template.hpp"

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/other_datatypes.hpp"

namespace rifd2rme {
namespace {

/// Whether func:concat takes the part's lexical form as it is. It respells numbers.
bool is_plain_text(const Expression& part) {
  if (part.is_cell())
    return part.description().kind == SqlKind::character && part.column() != nullptr &&
           part.column()->table->kind == Table::Kind::table;
  return !part.is_constant() || part.constant().type() == Datatype::string;
}

/// Appends the lexical form of `part`. False if it is more than text and cells.
bool append_text(const Expression& part, TermTemplate& result) {
  const bool is_encoded = part.is_call_of(vocabulary::iri_safe);
  if (const Expression& inner = is_encoded ? part.arguments[0] : part; inner.is_cell()) {
    result.holes.push_back({inner, is_encoded});
    result.texts.emplace_back();
    return true;
  }
  if (part.is_constant()) {
    result.texts.back() += part.constant().text();
    return part.constant().is_literal() || part.constant().is_iri();
  }
  const bool is_concat = part.is_call_of(ns::func("concat"));
  return (is_concat || part.is_call_of(vocabulary::text)) &&
         std::ranges::all_of(part.arguments, [&](const Expression& argument) {
           return (!is_concat || is_plain_text(argument)) && append_text(argument, result);
         });
}

/// Makes the template absolute, and tells whether it is valid however its holes are filled.
bool settle_iri(TermTemplate& result, const std::string& base) {
  if (!std::ranges::all_of(result.holes, &TermTemplate::Hole::iri_safe)) return false;
  std::string& start = result.texts.front();
  if (!has_scheme(start)) {
    // With a colon further on, a value could complete a scheme.
    const auto has_colon = [](const std::string& text) {
      return text.find(':') != std::string::npos;
    };
    if (start.find_first_of("/?#") == std::string::npos &&
        std::ranges::any_of(result.texts, has_colon))
      return false;
    start.insert(0, base);
  }
  // A hole may lie in the host's name, but the rest of the authority has rules of its own.
  const std::size_t path = start.find(':') + 1;
  const std::string_view rest = std::string_view(start).substr(path);
  // Empty values could bring together the slashes that start an authority.
  if (rest.size() < 2 && join(result.texts, "").substr(path).starts_with("//")) return false;
  if (rest.starts_with("//") && rest.find_first_of("/?#", 2) == std::string_view::npos) {
    const std::string after = join(result.texts, "x").substr(path + 2);
    if (after.find_first_of(":@[") < after.find_first_of("/?#")) return false;
  }
  // No escape can reach across a hole that holds "x".
  return is_absolute_iri(join(result.texts, "x"));
}

bool may_need_conversion(const Expression& text, const Value& shape) {
  const Datatype type = shape.type();
  if (type == Datatype::other) return check_of_other_datatype(shape.datatype()) != nullptr;
  if (is_string_type(type) || type == Datatype::any_uri) return false;
  const bool is_integer = text.is_cell() && text.description().kind == SqlKind::integer;
  return !is_integer || !(is_integer_type(type) || is_floating_type(type));
}

}  // namespace

std::optional<TermTemplate> as_template(const Expression& term) {
  TermTemplate result;
  if (term.is_constant()) return std::nullopt;
  if (append_text(term, result)) {
    result.is_natural = term.is_cell();
    return result;
  }
  result = {};
  if (term.function() == nullptr || term.arguments.size() != 2 ||
      !term.arguments[1].is_constant() || !append_text(term.arguments[0], result)) {
    return std::nullopt;
  }
  const std::string& second = term.arguments[1].constant().text();
  if (term.is_call_of(vocabulary::iri) && settle_iri(result, second)) {
    result.shape = Value::iri("");
  } else if (term.is_call_of(vocabulary::blank_node)) {
    result.shape = Value::local("", second);
  } else if (term.is_call_of(vocabulary::lang_literal)) {
    result.shape = Value::tagged("", second);
  } else if (term.is_call_of(vocabulary::literal) && second != ns::rdfs("Literal") &&
             second != ns::rdf("langString")) {
    result.shape = Value::literal("", second);
    result.may_be_converted =
        term.is_lenient_literal() && may_need_conversion(term.arguments[0], result.shape);
  } else {
    return std::nullopt;
  }
  return result;
}

}  // namespace rifd2rme
