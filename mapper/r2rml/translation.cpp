#include "mapper/r2rml/translation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "algebra/functions/names.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Nodes that a loader has numbered come in the order of its text.
bool comes_earlier(const Value& a, const Value& b) {
  if (a.is_list() != b.is_list())
    return a.is_list() ? comes_earlier(a.items()[0], b) : !comes_earlier(b.items()[0], a);
  if (a.is_list()) return std::ranges::lexicographical_compare(a.items(), b.items(), comes_earlier);
  return a.is_local() && b.is_local() ? std::tuple(a.scope(), a.text().size(), a.text()) <
                                            std::tuple(b.scope(), b.text().size(), b.text())
                                      : a < b;
}

class TranslationWriter {
 public:
  TranslationWriter(const KnowledgeBase& facts, Prefixes preferred)
      : preferred_(std::move(preferred)) {
    for (const Namespace& space :
         {ns::rr, ns::rml, Namespace{"ql", "http://semweb.mmlab.be/ns/ql#"},
          Namespace{"fnml", "http://semweb.mmlab.be/ns/fnml#"},
          Namespace{"fno", "https://w3id.org/function/ontology#"},
          Namespace{"core", "http://w3id.org/rml/"},
          Namespace{"csvw", "http://www.w3.org/ns/csvw#"}})
      preferred_.declare(std::string(space.prefix), std::string(space.iri));
    for (const std::vector<Value>& triple : facts.arguments_of(ns::rm("translation"), 3)) {
      properties_[triple[0]].emplace_back(triple[1], triple[2]);
      if (triple[1].text().ends_with("#subjectMap")) maps_.push_back(triple[0]);
    }
    std::ranges::sort(maps_, comes_earlier);
    std::map<std::string, std::size_t> uses;
    for (const Value& map : maps_) {
      const Value* named = &map;
      while (named->is_list()) named = named->items().data();
      const std::string name = iri_safe(percent_decode(last_part_of(named->text())));
      names_[map] = ++uses[name] == 1 ? fmt::format("<#{}>", name)
                                      : fmt::format("<#{}/{}>", name, uses[name]);
    }
  }

  std::string text() {
    std::string body;
    for (const Value& map : maps_)
      body += fmt::format("\n{} a {} ;\n  {} .\n", names_.at(map),
                          term(Value::iri(ns::rr("TriplesMap")), 0), properties_of(map, 1));
    return abbreviations_.declarations() + body;
  }

 private:
  std::string properties_of(const Value& node, std::size_t depth) {
    std::vector<std::pair<Value, Value>> own = properties_.at(node);
    const auto rank = [](const Value& property) {
      constexpr std::array<std::string_view, 6> first{"logicalTable", "logicalSource", "subjectMap",
                                                      "predicate",    "predicateMap",  "source"};
      return std::pair(std::ranges::find(first, last_part_of(property.text())) - first.begin(),
                       property.text());
    };
    std::ranges::sort(own, [&](const auto& a, const auto& b) {
      return a.first == b.first ? comes_earlier(a.second, b.second) : rank(a.first) < rank(b.first);
    });
    std::vector<std::string> parts;
    parts.reserve(own.size());
    for (const auto& [property, value] : own) {
      const std::string name = term(property, depth);
      parts.push_back(name + ' ' + term(value, depth));
    }
    const std::string line = join(parts, " ; ");
    constexpr std::size_t longest_line = 80;
    return depth > 1 && line.size() <= longest_line
               ? line
               : join(parts, " ;\n" + std::string(2 * depth, ' '));
  }

  std::string term(const Value& value, std::size_t depth) {
    if (names_.contains(value)) return names_.at(value);
    if (value.is_call_of(vocabulary::spelled)) return term(value.items()[0], depth);
    if (properties_.contains(value)) return fmt::format("[ {} ]", properties_of(value, depth + 1));
    if (value.is_iri() || value.type() != Datatype::string)
      abbreviations_.cover(value.is_iri() ? value.text() : value.datatype(), preferred_);
    return write_term(value, abbreviations_);
  }

  Prefixes preferred_;
  Abbreviations abbreviations_;
  std::map<Value, std::vector<std::pair<Value, Value>>> properties_;
  std::vector<Value> maps_;
  std::map<Value, std::string> names_;
};

}  // namespace

std::string write_translation(const KnowledgeBase& facts, const Prefixes& preferred) {
  return TranslationWriter(facts, preferred).text();
}

}  // namespace rifd2rme
