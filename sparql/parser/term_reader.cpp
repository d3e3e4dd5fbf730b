#include "sparql/parser/term_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::sparql {

Position TermReader::position_of(const SyntaxNode& node) const {
  return {source_, static_cast<std::size_t>(node.text.begin() - source_->text().data())};
}

Error TermReader::error(const SyntaxNode& node, std::string message, std::string hint) const {
  return {position_of(node), std::move(message), std::move(hint)};
}

void TermReader::count_part(const SyntaxNode& node) {
  constexpr std::size_t max_parts = 2000;
  if (++parts_ > max_parts)
    throw error(
        node,
        fmt::format("the query has more than {} patterns, variables and operators", max_parts),
        "VALUES and IN can list any number of terms");
}

std::string TermReader::unescape(const SyntaxNode& node, std::string_view text) const {
  constexpr std::string_view letters = "tbnrf";
  constexpr std::string_view characters = "\t\b\n\r\f";
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\') {
      result += text[at];
    } else if (const char letter = text[++at]; letter == 'u' || letter == 'U') {
      const std::size_t digits = letter == 'u' ? 4 : 8;
      const auto code = std::stoul(std::string(text.substr(at + 1, digits)), nullptr, 16);
      if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        throw error(node, fmt::format("\\{} is no character", text.substr(at, digits + 1)));
      append_character(result, static_cast<char32_t>(code));
      at += digits;
    } else {
      const std::size_t place = letters.find(letter);
      result += place == std::string_view::npos ? letter : characters[place];
    }
  }
  return result;
}

void TermReader::declare(const SyntaxNode& node) {
  std::string iri = constant(node.children.back()).text();
  if (node.kind == Syntax::base) {
    base_ = std::move(iri);
    return;
  }
  const std::string_view name = node.children[0].text;
  query_->prefixes.declare(std::string(name.substr(0, name.size() - 1)), std::move(iri));
}

std::string TermReader::expand(const SyntaxNode& node) {
  const std::string_view name = node.text.substr(0, node.text.find(':'));
  const Prefix* prefix = query_->prefixes.find(name);
  if (prefix == nullptr) prefix = known_->find(name);
  if (prefix == nullptr) {
    throw error(node, fmt::format("the prefix {}: is not declared", name),
                fmt::format("start the query with PREFIX {}: <...>", name));
  }
  budget_.expand(prefix->iri.size(), position_of(node));
  return prefix->iri + unescape(node, node.text.substr(name.size() + 1));
}

Value TermReader::constant(const SyntaxNode& node) {
  const std::string_view text = node.text;
  switch (node.kind) {
    case Syntax::iri: {
      const std::string iri = unescape(node, text.substr(1, text.size() - 2));
      if (std::ranges::any_of(iri, [](char c) {
            return (c >= 0 && c <= ' ') ||
                   std::string_view(R"(<>"{}|^`\)").find(c) != std::string_view::npos;
          }))
        throw error(node, "an escape here stands for a character that no IRI can hold");
      budget_.expand(base_.size(), position_of(node));
      return Value::iri(has_scheme(iri) ? iri : resolve_iri(iri, base_));
    }
    case Syntax::prefixed_name: return Value::iri(expand(node));
    case Syntax::word:
      return text == "a" ? Value::iri(ns::rdf("type"))
                         : Value::boolean(ascii_lower(text) == "true");
    case Syntax::number:
      if (text.find_first_of("eE") != std::string_view::npos)
        return Value::literal(std::string(text), Datatype::double_precision);
      return Value::literal(std::string(text), text.find('.') == std::string_view::npos
                                                   ? Datatype::integer
                                                   : Datatype::decimal);
    case Syntax::string: {
      const std::size_t marks = text.size() > 2 && text[0] == text[1] ? 3 : 1;
      return Value::string(unescape(node, text.substr(marks, text.size() - (2 * marks))));
    }
    default: break;
  }
  Value string = constant(node.children[0]);
  if (node.children.size() == 1) return string;
  const SyntaxNode& suffix = node.children[1];
  if (suffix.kind == Syntax::language)
    return Value::tagged(string.text(), std::string(suffix.text.substr(1)));
  const Value datatype = constant(suffix);
  if (ns::rdf.has("langString", datatype.text()))
    throw error(suffix, "a literal of type rdf:langString needs a language tag");
  return Value::literal(string.text(), datatype.text());
}

Variable TermReader::fresh() {
  query_->names.emplace_back();
  return query_->names.size() - 1;
}

Variable TermReader::variable(const SyntaxNode& node) {
  const auto [entry, is_new] = variables_.try_emplace(node.text.substr(1), query_->names.size());
  if (is_new) {
    count_part(node);
    query_->names.emplace_back(entry->first);
  }
  return entry->second;
}

PatternTerm TermReader::slot(const SyntaxNode& node) {
  return node.kind == Syntax::variable ? PatternTerm{.variable = variable(node)}
                                       : PatternTerm{constant(node)};
}

TermReader::Names TermReader::hide_all_but(const std::vector<const SyntaxNode*>& shared) {
  Names inner;
  for (const SyntaxNode* node : shared) inner.emplace(node->text.substr(1), variable(*node));
  return std::exchange(variables_, std::move(inner));
}

void TermReader::warn(const SyntaxNode& node, std::string message, std::string hint) {
  const auto is_same = [&](const Diagnostic& earlier) { return earlier.message == message; };
  if (std::ranges::none_of(query_->warnings, is_same))
    query_->warnings.push_back(
        {Diagnostic::Severity::warning, position_of(node), std::move(message), std::move(hint)});
}

}  // namespace rifd2rme::sparql
