#include "engine/syntax/slips.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

using Slip = std::pair<std::string_view, std::string_view>;

constexpr std::string_view comment_hint = "a comment stands between /* and */";
constexpr std::string_view unequal_hint = "write Not(?a = ?b)";
constexpr std::string_view and_hint = "write And(one other)";
constexpr std::string_view or_hint = "write Or(one other)";
constexpr std::string_view rule_hint = "a rule is If CONDITION Then CONCLUSION";
constexpr std::string_view quote_hint = "a string stands in plain double quotes";

/// By how the text goes on. A longer mark comes before its own start.
constexpr std::array<Slip, 31> marks{{
    {",", "RIF has no commas: arguments and conditions stand side by side"},
    {";", "RIF has no semicolons: leave it out"},
    {".", "a sentence ends with no full stop"},
    {"//", comment_hint},
    {"--", comment_hint},
    {"%", comment_hint},
    {"!=", unequal_hint},
    {"<>", unequal_hint},
    {"=>", rule_hint},
    {"==", "an equation has one ="},
    {">=", "write External(pred:numeric-greater-than-or-equal(?a ?b))"},
    {"<=", "write External(pred:numeric-less-than-or-equal(?a ?b))"},
    {">", "write External(pred:numeric-greater-than(?a ?b))"},
    {"< ", "write External(pred:numeric-less-than(?a ?b))"},
    {"+", "write External(func:numeric-add(?a ?b))"},
    {"- ", "write External(func:numeric-subtract(?a ?b))"},
    {"* ", "write External(func:numeric-multiply(?a ?b))"},
    {"/ ", "write External(func:numeric-divide(?a ?b))"},
    {"&", and_hint},
    {"||", "write Or(one other), or for text External(func:concat(?a ?b))"},
    {"!", "write Not(condition)"},
    {"'", quote_hint},
    {"`", quote_hint},
    {"“", quote_hint},
    {"‘", quote_hint},
    {"{", "RIF groups with round brackets"},
    {"}", "RIF groups with round brackets"},
    {"$", "a variable starts with a question mark"},
    {"@prefix", "write Prefix(name <IRI>)"},
    {"# ", comment_hint},
    {"[", "a list is List(one other)"},
}};

/// By the word, in lower case.
constexpr std::array<Slip, 9> words{{
    {"a", "write rdf:type"},
    {"true", R"(write "true"^^xs:boolean)"},
    {"false", R"(write "false"^^xs:boolean)"},
    {"null", "test for NULL with Not(External(rm:hasValue(...)))"},
    {"else", "RIF has no Else: write a second rule, with Not"},
    {"implies", rule_hint},
    {"when", rule_hint},
    {"where", rule_hint},
    {"rule", "a rule has no keyword; to name it, put (* prefix:name *) before it"},
}};

std::string hint_for_word(const std::string& word, std::string_view rest,
                          std::string_view expected) {
  static const std::vector<std::string> keywords{
      "And",      "Assert", "Base",  "Do",     "Document", "Execute", "Exists",
      "External", "Forall", "Group", "If",     "Import",   "List",    "Modify",
      "New",      "Not",    "Or",    "Prefix", "Retract",  "Then"};
  const std::string lower = ascii_lower(word);
  const bool is_call = rest.substr(word.size()).starts_with('(');
  if (lower == "and" && !is_call) return std::string(and_hint);
  if (lower == "or" && !is_call) return std::string(or_hint);
  if (std::ranges::count(keywords, word) != 0) return "";
  if (const auto* known = std::ranges::find(words, lower, &Slip::first); known != words.end())
    return std::string(known->second);
  if (expected == "a variable") return fmt::format("write ?{}", word);
  if (expected == "a term" && !is_call)
    return fmt::format("a name stands in quotes, as {}, and a variable is ?{}", quote(word), word);
  const std::string nearest = suggest(word, keywords);
  return nearest.empty() && is_call
             ? fmt::format("a predicate or a function needs a prefix, as in ex:{}", word)
             : nearest;
}

}  // namespace

std::string hint_for_slip(const Token& found, std::string_view rest, std::string_view expected) {
  const auto* mark =
      std::ranges::find_if(marks, [&](const Slip& slip) { return rest.starts_with(slip.first); });
  if (mark != marks.end()) return std::string(mark->second);
  if (found.is("=") && expected == "a term") return "an equation has one =";
  if (found.is("->") && expected == "'Then'") return std::string(rule_hint);
  if (found.kind == Token::Kind::curie && expected == "a prefix's name")
    return "leave out the colon";
  if (found.kind == Token::Kind::string && expected == "an IRI")
    return "an IRI stands in <angle brackets>";
  if (found.kind == Token::Kind::word) {
    if (std::string hint = hint_for_word(found.text, rest, expected); !hint.empty()) return hint;
  }
  const bool starts_formula = found.kind == Token::Kind::curie ||
                              found.kind == Token::Kind::variable ||
                              found.kind == Token::Kind::iri || found.is("External") ||
                              found.is("Not") || found.is("Exists");
  if (starts_formula && expected == "'Then'") return "several conditions stand in And(...)";
  if (expected == "an action" && found.kind == Token::Kind::curie)
    return "write Execute(...) around ex:triple, and Assert(...) around a fact";
  if (expected == "'Document'" && found.kind == Token::Kind::end) return "the file is empty";
  if (expected == "'Document'") return "a file of rules is Document(Prefix(...) Group(RULES))";
  if (expected == "Import or Group")
    return "Prefix comes first, then Import, and then one Group(...) around all rules";
  return "";
}

}  // namespace rifd2rme::syntax
