#include "kb/rdf/term_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/rdf/escaping.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string_view namespace_of(std::string_view iri) {
  return iri.substr(0, iri.size() - last_part_of(iri).size());
}

std::string declaration_of(std::string_view name, std::string_view space) {
  return fmt::format("@prefix {}: <{}> .\n", name, space);
}

std::string prefix_for(std::string_view space, const Prefixes& preferred) {
  if (space == ns::xs.iri) return "xsd";
  for (const Prefix& prefix : preferred.all()) {
    if (prefix.iri == space && is_plain_name(prefix.name)) return prefix.name;
  }
  space.remove_suffix(1);
  const std::string_view word = space.substr(namespace_of(space).size());
  // Some parsers take these for the keywords, even before a colon.
  const std::string lower = ascii_lower(word);
  const bool is_keyword = lower == "a" || lower == "true" || lower == "false" || lower == "base" ||
                          lower == "prefix" || lower == "graph";
  if (is_keyword) return lower == "base" ? "db" : "ns";
  return is_plain_name(word) ? std::string(word) : "ns";
}

}  // namespace

std::string Abbreviations::cover(std::string_view iri, const Prefixes& preferred) {
  const std::string_view space = namespace_of(iri);
  if (!is_plain_name(iri.substr(space.size())) || prefix_of_.contains(space)) return "";
  const std::string wanted = prefix_for(space, preferred);
  std::string name = wanted;
  for (std::size_t number = taken_.size(); !taken_.insert(name).second; ++number)
    name = wanted + std::to_string(number);
  prefix_of_.emplace(space, name);
  return declaration_of(name, space);
}

std::string Abbreviations::write_iri(std::string_view iri) const {
  if (!prefix_of_.empty()) {
    const std::string_view name = iri.substr(namespace_of(iri).size());
    const auto found = prefix_of_.find(namespace_of(iri));
    if (found != prefix_of_.end() && is_plain_name(name))
      return fmt::format("{}:{}", found->second, name);
  }
  return fmt::format("<{}>", iri);
}

Prefixes Abbreviations::prefixes() const {
  Prefixes all;
  for (const auto& [space, name] : prefix_of_) all.declare(name, space);
  return all;
}

std::string Abbreviations::declarations() const {
  std::string text;
  for (const auto& [space, name] : prefix_of_) text += declaration_of(name, space);
  return text;
}

std::string term_opening(const Value& shape) {
  if (shape.is_local()) return fmt::format("_:{}_", escape_text(shape.scope(), shape.kind()));
  return shape.is_iri() ? "<" : "\"";
}

std::string term_closing(const Value& shape, const Abbreviations& abbreviations) {
  if (shape.is_local()) return "";
  if (shape.is_iri()) return ">";
  if (shape.type() == Datatype::string) return "\"";
  if (shape.type() == Datatype::lang_string) return "\"@" + shape.language();
  return "\"^^" + abbreviations.write_iri(shape.datatype());
}

std::string escape_text(std::string_view text, Value::Kind kind) {
  if (kind == Value::Kind::iri) return std::string(text);
  std::string result(longest_escape * text.size(), '\0');
  const char* end = kind == Value::Kind::local ? write_label(result.data(), text)
                                               : write_escaped(result.data(), text);
  if (end == nullptr) throw Error(quote_briefly(text) + " is not UTF-8");
  result.resize(static_cast<std::size_t>(end - result.data()));
  return result;
}

Value blank_node_of_label(std::string_view label) {
  const auto decoded = [](std::string_view part) {
    return percent_decode(replace_all(part, "-", "%"));
  };
  const std::size_t mark = label.find('_');
  return Value::local(decoded(label.substr(mark + 1)),
                      mark == std::string_view::npos ? "" : decoded(label.substr(0, mark)));
}

std::string write_term(const Value& term, const Abbreviations& abbreviations) {
  if (term.is_iri()) return abbreviations.write_iri(term.text());
  return term_opening(term) + escape_text(term.text(), term.kind()) +
         term_closing(term, abbreviations);
}

void append_term(std::string& out, const Value& term) {
  const auto is_plain = [](char c) { return c >= ' ' && c < '\x7F' && c != '"' && c != '\\'; };
  if (term.is_iri()) {
    out.append("<").append(term.text()) += '>';
  } else if (term.is_literal() && term.type() != Datatype::lang_string &&
             std::ranges::all_of(term.text(), is_plain)) {
    out.append("\"").append(term.text()) += '"';
    if (term.type() != Datatype::string) out.append("^^<").append(term.datatype()) += '>';
  } else {
    out += write_term(term, {});
  }
}

std::string write_term_or_list(const Value& value) {
  std::string text = value.is_list() ? "(" : write_term(value, {});
  for (const Value& item : value.items()) text += write_term_or_list(item);
  return text + (value.is_list() ? ") " : " ");
}

}  // namespace rifd2rme
