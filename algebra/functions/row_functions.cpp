#include "algebra/functions/row_functions.hpp"

#include <fmt/core.h>

#include "algebra/functions/aggregates.hpp"
#include "algebra/functions/conversions.hpp"
#include "algebra/functions/names.hpp"
#include "algebra/functions/nested_values.hpp"
#include "algebra/functions/rdf_lists.hpp"
#include "algebra/functions/text_functions.hpp"
#include "engine/builtins/casts.hpp"
#include "kb/fact.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/other_datatypes.hpp"

namespace rifd2rme {
namespace {

/// A literal's lexical form, or an IRI's text.
const std::string& lexical_form(const Value& value) {
  if (!value.is_literal() && !value.is_iri())
    throw InvalidTerm(paper_notation(value) + " has no text");
  return value.text();
}

Result make_text(Arguments given) {
  std::string text;
  for (std::size_t i = 0; i < given.size(); ++i) text += lexical_form(given[i]);
  return Value::string(std::move(text));
}

// R2RML, section 11.2: the base is put in front of a relative IRI, with no resolution.
Result make_iri(Arguments given) {
  const std::string& text = lexical_form(given[0]);
  std::string iri = has_scheme(text) ? text : given[1].text() + text;
  if (!is_absolute_iri(iri)) throw InvalidTerm(quote_briefly(text) + " is not a valid IRI");
  return Value::iri(std::move(iri));
}

bool is_valid_for(const Value& literal, bool is_strict) {
  if (literal.type() != Datatype::other)
    return literal.type() != Datatype::lang_string && is_well_typed(literal.text(), literal.type());
  const LexicalCheck check = is_strict ? check_of_xsd_datatype(literal.datatype())
                                       : check_of_other_datatype(literal.datatype());
  return check == nullptr || check(literal.text());
}

Result make_literal(Arguments given, bool is_strict) {
  const std::string& datatype = lexical_form(given[1]);
  if (datatype == ns::rdfs("Literal") && given[0].is_literal()) return given[0];
  if (!is_absolute_iri(datatype))
    throw InvalidTerm(fmt::format("the datatype {} is not a valid IRI", quote_briefly(datatype)));
  Value literal = Value::literal(lexical_form(given[0]), datatype);
  // Hexadecimal digits can pass for Base64, but of other bytes.
  const bool would_be_misread = !is_strict && given[0].type() == Datatype::hex_binary &&
                                literal.type() == Datatype::base64_binary;
  if (!would_be_misread && is_valid_for(literal, is_strict)) return literal;
  if (const auto text = is_strict ? std::nullopt : convert_without_loss(given[0], datatype)) {
    if (Value converted = Value::literal(*text, datatype); is_valid_for(converted, is_strict))
      return converted;
  }
  throw InvalidTerm(
      fmt::format("{} is not a valid {}", quote_briefly(literal.text()), short_name(datatype)));
}

Result make_lang_literal(Arguments given) {
  const std::string& language = lexical_form(given[1]);
  if (!is_language_tag(language))
    throw InvalidTerm(quote_briefly(language) + " is not a valid language tag");
  return Value::tagged(lexical_form(given[0]), language);
}

Result make_literal_with_any_language(Arguments given) {
  return lexical_form(given[1]).empty() ? Value::string(lexical_form(given[0]))
                                        : make_lang_literal(given);
}

bool is_value_of(Arguments given) {
  const Value& literal = given[0];
  const std::string& datatype = given[1].text();
  if (!literal.is_literal() || !given[1].is_iri()) return false;
  if (literal.datatype() == datatype) return is_valid_lexical(literal.text(), literal.type());
  if (ns::rdfs.has("Literal", datatype)) return true;
  const bool is_known = datatype.starts_with(ns::xs.iri) || datatype.starts_with(ns::rdf.iri);
  const Builtin* guard =
      is_known ? Library::standard().find(ns::pred("is-literal-") + local_name_of(datatype))
               : nullptr;
  const std::array operand{&literal};
  return guard != nullptr && guard->holds(Arguments(operand));
}

Result split_text(Arguments given) {
  if (lexical_form(given[1]).empty()) return std::nullopt;
  std::vector<Value> pieces;
  for (const std::string_view piece : split(lexical_form(given[0]), given[1].text())) {
    if (!trim(piece).empty()) pieces.push_back(Value::string(std::string(trim(piece))));
  }
  return Value::list(std::move(pieces));
}

/// A list with one item if the truth of the first argument is the second, and else with none.
Result guard_list(Arguments given) {
  const std::string word = ascii_lower(trim(given[0].text()));
  const bool is_true = word == "true" || word == "1";
  return Value::list(is_true == (given[1].text() == "true") ? std::vector{given[1]}
                                                            : std::vector<Value>());
}

Result truth_of_predicate(Arguments given) {
  const Builtin* predicate = strict_row_functions().find(given[0].text());
  const std::size_t count = given.size() - 1;
  if (predicate == nullptr || !predicate->holds || count < predicate->min_arguments ||
      count > predicate->max_arguments)
    throw Error(fmt::format("{} is no built-in predicate of {}", paper_notation(given[0]),
                            count_of(count, "argument")));
  std::vector<const Value*> operands(count);
  for (std::size_t i = 0; i < count; ++i) operands[i] = &given[i + 1];
  return Value::boolean(predicate->holds(Arguments(operands)));
}

}  // namespace

const Library& strict_row_functions() {
  static const Library library = [] {
    Library result = Library::standard();
    const auto add = [&](std::string_view name, std::size_t min_arguments,
                         std::size_t max_arguments, Result (*compute)(Arguments)) {
      result.function(std::string(name), min_arguments, max_arguments, compute);
    };
    add(vocabulary::text, 1, Builtin::any_number, make_text);
    add(vocabulary::iri_safe, 1, 1,
        [](Arguments given) -> Result { return Value::string(iri_safe(lexical_form(given[0]))); });
    add(vocabulary::iri, 2, 2, make_iri);
    add(vocabulary::blank_node, 2, 2, [](Arguments given) -> Result {
      return Value::local(lexical_form(given[0]), given[1].text());
    });
    add(vocabulary::literal, 2, 2, [](Arguments given) { return make_literal(given, true); });
    add(vocabulary::lang_literal, 2, 2, make_lang_literal);
    add(vocabulary::split, 2, 2, split_text);
    result.predicate(std::string(vocabulary::is_literal), 1, 1,
                     [](Arguments given) { return given[0].is_literal(); });
    result.predicate(std::string(vocabulary::is_value_of), 2, 2, is_value_of);
    // A call has no value if an argument is NULL.
    result.predicate(std::string(vocabulary::has_value), 1, 1, [](Arguments) { return true; });
    add(vocabulary::holds, 1, Builtin::any_number, truth_of_predicate);
    add(vocabulary::guard, 2, 2, guard_list);
    add(vocabulary::last, 2, 2, [](Arguments given) -> Result { return given[1]; });
    add_text_functions(result);
    add_nested_value_functions(result);
    add_aggregates(result);
    add_rdf_list_functions(result);
    return result;
  }();
  return library;
}

const Library& row_functions() {
  static const Library library = [] {
    Library result = strict_row_functions();
    result.function(std::string(vocabulary::literal), 2, 2,
                    [](Arguments given) { return make_literal(given, false); });
    result.function(std::string(vocabulary::lang_literal), 2, 2, make_literal_with_any_language);
    return result;
  }();
  return library;
}

}  // namespace rifd2rme
