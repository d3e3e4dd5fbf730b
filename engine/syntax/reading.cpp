#include "engine/syntax/reading.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

Value plain_literal(std::string_view lexical, const Position& position) {
  const std::size_t at = lexical.rfind('@');
  const std::string_view language = lexical.substr(at + 1);
  if (at == std::string_view::npos ||
      !(language.empty() || is_valid_lexical(language, Datatype::language))) {
    throw Error(position, fmt::format("{} is not a valid rdf:PlainLiteral", quote_briefly(lexical)),
                "it ends with @ and a language tag, which may be empty");
  }
  std::string text(lexical.substr(0, at));
  return language.empty() ? Value::string(std::move(text))
                          : Value::tagged(std::move(text), std::string(language));
}

bool is_fact(const Formula& formula) {
  return formula.kind == Formula::Kind::atom || formula.kind == Formula::Kind::frame ||
         formula.kind == Formula::Kind::member || formula.kind == Formula::Kind::subclass;
}

}  // namespace

Value make_constant(std::string_view lexical, const std::string& symbol_space,
                    const std::string& base, const Position& position) {
  if (ns::rif.has("iri", symbol_space)) {
    std::string iri = resolve_iri(std::string(trim(lexical)), base);
    if (!is_absolute_iri(iri)) {
      throw Error(position, fmt::format("{} is not a valid absolute IRI", quote_briefly(iri)));
    }
    return Value::iri(std::move(iri));
  }
  if (ns::rif.has("local", symbol_space)) {
    return Value::local(std::string(trim(lexical)), position.file->name());
  }
  if (ns::rdf.has("PlainLiteral", symbol_space)) return plain_literal(lexical, position);
  const Datatype type = datatype_from_iri(symbol_space);
  if (type == Datatype::other && !is_absolute_iri(symbol_space)) {
    throw Error(position, fmt::format("the type {} is not an IRI", quote_briefly(symbol_space)));
  }

  const bool space_counts = type == Datatype::string || type == Datatype::normalized_string ||
                            type == Datatype::xml_literal || type == Datatype::other;
  if (!space_counts) lexical = trim(lexical);
  if (type == Datatype::lang_string || !is_valid_lexical(lexical, type)) {
    throw Error(position, fmt::format("{} is not a valid {}", quote_briefly(lexical),
                                      short_name(symbol_space)));
  }
  return type == Datatype::other ? Value::literal(std::string(lexical), symbol_space)
                                 : Value::literal(std::string(lexical), type);
}

int parse_priority(std::string_view text, const Position& position) {
  const auto number = Value::literal(std::string(trim(text)), Datatype::integer).small_integer();
  if (!number || *number < -10000 || *number > 10000) {
    throw Error(position, fmt::format("the priority {} is not an integer from -10000 to 10000",
                                      quote_briefly(text)));
  }
  return static_cast<int>(*number);
}

void require_known_strategy(const std::string& iri, const Position& position) {
  if (iri != ns::rif("forwardChaining")) {
    throw Error(position, "unknown conflict resolution strategy " + short_name(iri),
                "RIF-PRD defines one: rif:forwardChaining");
  }
}

void require_facts(const Formula& formula) {
  for (const Formula& part : formula.conjuncts()) {
    if (!is_fact(part)) {
      throw Error(part.node.position, "only atoms, frames and memberships can be asserted",
                  "a condition belongs between If and Then");
    }
  }
}

void require_fitting_target(const Action& action) {
  const auto is = [&](Formula::Kind kind) { return action.target && action.target->kind == kind; };
  const auto require = [&](bool fits, const char* message) {
    if (!fits) throw Error(action.node.position, message);
  };
  switch (action.kind) {
    case Action::Kind::assertion:
      require(is(Formula::Kind::atom) || is(Formula::Kind::frame) || is(Formula::Kind::member),
              "Assert takes an atom, a frame or a membership");
      break;
    case Action::Kind::retraction:
      require(is(Formula::Kind::atom) || is(Formula::Kind::frame) || action.terms.size() == 1 ||
                  action.terms.size() == 2,
              "Retract takes an atom, a frame, an object, or an object and a slot");
      break;
    case Action::Kind::modification:
      require(is(Formula::Kind::frame), "Modify takes a frame");
      break;
    case Action::Kind::execution: require(is(Formula::Kind::atom), "Execute takes an atom"); break;
  }
}

void require_frames(const Formula& meta) {
  for (const Formula& part : meta.conjuncts()) {
    if (part.kind != Formula::Kind::frame) {
      throw Error(part.node.position, "an annotation holds only frames");
    }
  }
}

void report_bare_call(const Term& call, std::string_view fix, Diagnostics& diagnostics) {
  diagnostics.error(call.node.position,
                    fmt::format("the function {} is called without External",
                                short_name(call.terms.front().value.text())),
                    fmt::format("RIF-PRD has only external functions: write {}", fix));
}

std::string tidy_comment(std::string_view text) {
  const std::string unix_text = replace_all(text, "\r\n", "\n");
  const std::vector<std::string_view> lines = split(unix_text, "\n");
  std::size_t margin = std::string_view::npos;
  for (const std::string_view line : std::span(lines).subspan(1)) {
    margin = std::min(margin, line.find_first_not_of(" \t"));
  }
  std::string result(lines.front());
  for (const std::string_view line : std::span(lines).subspan(1)) {
    result.append("\n").append(line.substr(std::min(margin, line.size())));
  }
  return std::string(trim(result));
}

}  // namespace rifd2rme::syntax
