#include "sparql/parser/triple_reader.hpp"

#include <fmt/core.h>

#include <ranges>
#include <utility>

namespace rifd2rme::sparql {

TripleBlock TripleReader::pattern(const std::vector<const SyntaxNode*>& triples) {
  for (const SyntaxNode* node : triples) read(*node);
  for (const auto& [label, slot] : std::exchange(labels_, {})) earlier_labels_.insert(label);
  return std::exchange(block_, {});
}

std::vector<QuadPattern> TripleReader::construction(const SyntaxNode& node) {
  is_template_ = true;
  for (const SyntaxNode& triples : node.children) read(triples);
  is_template_ = false;
  labels_.clear();
  return std::exchange(block_, {}).quads;
}

void TripleReader::read(const SyntaxNode& triples) {
  const SyntaxNode& subject = triples.children.front();
  const bool says_something = !subject.children.empty() && subject.kind != Syntax::literal;
  if (triples.children.size() == 1 && !says_something)
    throw terms_->error(subject, "a subject needs a property and an object");
  add_properties(graph_node(subject), std::span(triples.children).subspan(1));
}

PatternTerm TripleReader::blank_node(const SyntaxNode& node) {
  terms_->count_part(node);
  return is_template_ ? PatternTerm{Value::local(std::to_string(++blank_nodes_), "made")}
                      : PatternTerm{.variable = terms_->fresh()};
}

PatternTerm TripleReader::graph_node(const SyntaxNode& node) {
  if (node.kind == Syntax::blank_node) {
    if (!is_template_ && earlier_labels_.contains(node.text))
      throw terms_->error(node, fmt::format("{} is used in two graph patterns", node.text),
                          "use a variable");
    if (!labels_.contains(node.text)) labels_[node.text] = blank_node(node);
    return labels_[node.text];
  }
  if (node.kind == Syntax::anonymous) {
    PatternTerm subject = blank_node(node);
    add_properties(subject, node.children);
    return subject;
  }
  if (node.kind != Syntax::collection) return terms_->slot(node);
  const auto rdf = [](std::string_view name) { return PatternTerm{Value::iri(ns::rdf(name))}; };
  std::vector<PatternTerm> items;
  items.reserve(node.children.size());
  for (const SyntaxNode& item : node.children) items.push_back(graph_node(item));
  PatternTerm rest = rdf("nil");
  for (const PatternTerm& item : std::views::reverse(items)) {
    const PatternTerm cell = blank_node(node);
    block_.quads.push_back({cell, rdf("first"), item});
    block_.quads.push_back({cell, rdf("rest"), std::exchange(rest, cell)});
  }
  return rest;
}

void TripleReader::add_properties(const PatternTerm& subject,
                                  std::span<const SyntaxNode> properties) {
  for (const SyntaxNode& property : properties) {
    const SyntaxNode& verb = property.children.front();
    if (is_template_ && !verb.children.empty())
      throw terms_->error(verb, "a template cannot hold a path");
    for (const SyntaxNode& object : std::span(property.children).subspan(1)) {
      if (verb.kind == Syntax::variable) {
        terms_->count_part(object);
        block_.quads.push_back({subject, terms_->slot(verb), graph_node(object)});
      } else {
        add_path(subject, path(verb), graph_node(object));
      }
    }
  }
}

void TripleReader::add_path(const PatternTerm& subject, const Path& path,
                            const PatternTerm& object) {
  if (path.kind == Path::Kind::link) {
    block_.quads.push_back({subject, {path.property}, object});
  } else if (path.kind == Path::Kind::inverse) {
    add_path(object, path.parts[0], subject);  // NOLINT(*-suspicious-call-argument)
  } else if (path.kind == Path::Kind::sequence) {
    PatternTerm start = subject;
    for (const Path& step : path.parts) {
      const PatternTerm end =
          &step == &path.parts.back() ? object : PatternTerm{.variable = terms_->fresh()};
      add_path(start, step, end);
      start = end;
    }
  } else {
    block_.paths.push_back({path, subject, object});
  }
}

Path TripleReader::negated_set(const SyntaxNode& node) {
  Path forward{Path::Kind::other_link};
  Path backward = forward;
  for (const SyntaxNode& excluded : node.children) {
    const bool is_inverse = excluded.has_word("^");
    (is_inverse ? backward : forward)
        .parts.push_back(path(is_inverse ? excluded.children[1] : excluded));
  }
  if (backward.parts.empty()) return forward;
  Path inverse{.kind = Path::Kind::inverse, .parts = {backward}};
  if (forward.parts.empty()) return inverse;
  return {.kind = Path::Kind::alternative, .parts = {forward, inverse}};
}

Path TripleReader::path(const SyntaxNode& node) {
  using enum Path::Kind;
  terms_->count_part(node);
  if (node.kind == Syntax::path_negation) return negated_set(node);
  if (node.children.empty()) return {.property = terms_->constant(node)};
  if (node.kind != Syntax::path_element) {
    Path whole{node.kind == Syntax::path_sequence ? sequence : alternative};
    for (const SyntaxNode& part : node.children) whole.parts.push_back(path(part));
    return whole;
  }
  Path element = path(node.children[node.has_word("^") ? 1 : 0]);
  for (const auto& [sign, kind] :
       {std::pair{"?", zero_or_one}, {"*", zero_or_more}, {"+", one_or_more}, {"^", inverse}}) {
    if (node.has_word(sign)) element = {.kind = kind, .parts = {element}};
  }
  return element;
}

}  // namespace rifd2rme::sparql
