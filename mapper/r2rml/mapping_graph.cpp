#include "mapper/r2rml/mapping_graph.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/language_primitives.hpp"

namespace rifd2rme {

namespace {

bool has_name_among(const Value& property, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, last_part_of(property.text())) != 0;
}

}  // namespace

bool calls_functions(const std::vector<Quad>& quads) {
  return std::ranges::any_of(quads, [](const Quad& quad) {
    return has_name_among(quad.predicate, {"function", "functionValue", "functionExecution",
                                           "execution", "condition"});
  });
}

std::vector<Fact> MappingGraph::add(const Source& source, std::vector<Quad> quads) {
  if (empty()) start_ = {source, 0};
  std::vector<Fact> facts;
  const bool has_order = calls_functions(quads);
  const Value folder = Value::string(std::filesystem::path(source->name()).parent_path().string());
  for (Quad& quad : quads) {
    // RML files often hold a database's password, which `show facts` must not print. Two addresses
    // can still be told apart.
    if (ascii_lower(quad.predicate.text()).ends_with("password")) continue;
    if (quad.predicate.text().ends_with("jdbcDSN"))
      quad.object = Value::string(text_hash(quad.object.text()).substr(0, 4));
    if (has_name_among(quad.predicate, {"source", "path", "url", "downloadURL", "access"}))
      facts.push_back(Fact::atom(ns::rm("folder"), {quad.subject, folder}));
    if (has_order && !quad.object.is_literal() && !first_as_object_.contains(quad.object))
      facts.push_back(Fact::atom(ns::rm("ordinal"),
                                 {quad.object, Value::integer(std::ssize(first_as_object_))}));
    for (const Value* term : {&quad.subject, &quad.predicate, &quad.object}) {
      if (term->is_iri() && !is_absolute_iri(term->text()))
        throw Error(quad.position, quote_briefly(term->text()) + " is not a valid IRI");
    }
    facts.push_back(
        {Predicate::frame(), {quad.subject, quad.predicate, with_lexical_form_kept(quad.object)}});
    if (!quad.object.is_literal()) first_as_object_.try_emplace(quad.object, quad.position);
    by_subject_[quad.subject].push_back(std::move(quad));
  }
  return facts;
}

Position MappingGraph::position_of(const Value& place) const {
  const std::span<const Value> parts = place.items();
  const Value& node = parts.empty() ? place : parts[0];
  if (!node.items().empty()) return position_of(node);
  const auto statements = by_subject_.find(node);
  const auto mention = first_as_object_.find(node);
  if (statements == by_subject_.end())
    return mention == first_as_object_.end() ? start_ : mention->second;
  // Of several values, the last is most likely the one too many.
  const Quad* found = nullptr;
  for (const Quad& quad : parts.size() > 1 ? statements->second : std::span<const Quad>()) {
    if (last_part_of(quad.predicate.text()) == last_part_of(parts[1].text()) &&
        (parts.size() == 2 || with_lexical_form_kept(quad.object) == parts[2]))
      found = &quad;
  }
  if (found != nullptr) return found->position;
  return node.is_local() && mention != first_as_object_.end() ? mention->second
                                                              : statements->second.front().position;
}

void MappingGraph::add_strings(const Value& place, RuleSource& source, int depth) const {
  const auto statements = by_subject_.find(place.items().empty() ? place : place.items()[0]);
  if (statements == by_subject_.end()) return;
  // A node that has more than this owns many others, which are cited by themselves.
  constexpr std::size_t max_statements = 16;
  const std::span<const Quad> all = statements->second;
  for (const Quad& quad : all.first(std::min(all.size(), max_statements))) {
    if (quad.object.is_string()) source.strings.emplace_back(quad.object.text(), quad.position);
    if (quad.object.is_local() && place.items().empty() && depth > 0)
      add_strings(quad.object, source, depth - 1);
  }
}

std::string MappingGraph::other_file(const Value& node, const Position& place) const {
  const auto statements = by_subject_.find(node);
  if (statements == by_subject_.end()) return "";
  for (const Quad& quad : statements->second) {
    if (quad.position.file == place.file) continue;
    return fmt::format(
        "{} is described at {} too, and all files make one mapping: give each map its own name",
        paper_notation(node), quad.position.describe());
  }
  return "";
}

Citation MappingGraph::cite(const std::vector<Value>& arguments) const {
  auto source = std::make_shared<RuleSource>(RuleSource{.position = start_});
  std::vector<Position> places;
  if (!arguments.empty()) {
    source->position = position_of(arguments.front());
    // A node that rules have made is named after the first that it was made of.
    const Value* owner = arguments.data();
    while (owner->is_list() && !owner->items().empty()) owner = owner->items().data();
    if (owner->is_iri()) source->id = owner->text();
    source->name = percent_decode(last_part_of(source->id));
  }
  for (const Value& place :
       arguments.size() == 2 ? arguments[1].items() : std::span<const Value>()) {
    places.push_back(position_of(place));
    add_strings(place, *source, 1);
  }
  std::string note = places.empty() ? "" : other_file(arguments.front(), places.front());
  return {std::move(source), std::move(places), std::move(note)};
}

}  // namespace rifd2rme
