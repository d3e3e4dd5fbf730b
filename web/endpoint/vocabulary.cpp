#include "web/endpoint/vocabulary.hpp"

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
GraphVocabulary GraphVocabulary::of(std::span<const IndexedRule> rules,
                                    const Background& ontology) {
  GraphVocabulary found;
  for (const IndexedRule& rule : rules) {
    const std::optional<TermTemplate>& subject = rule.shapes[Statement::subject].form();
    const std::optional<Value>& property = rule.shapes[Statement::predicate].constant();
    const std::optional<Value>& object = rule.shapes[Statement::object].constant();
    if (!rule.statement().is_triple()) continue;
    if (subject && subject->shape.is_iri()) found.resource_starts.insert(subject->texts.front());
    if (property) found.properties.insert(property->text());
    if (property && object && object->is_iri() && ns::rdf.has("type", property->text()))
      found.classes.insert(object->text());
  }
  for (const Fact& fact : ontology.all()) {
    const std::span<const Value> terms = fact.arguments;
    if (terms.size() != 3 || !terms[0].is_iri() || !ns::rdf.has("type", terms[1].text()) ||
        terms[0].text().starts_with("http://www.w3.org/"))
      continue;
    if (terms[2].text().ends_with("#Class")) found.classes.insert(terms[0].text());
    if (terms[2].text().ends_with("Property")) found.properties.insert(terms[0].text());
  }
  return found;
}

void GraphVocabulary::name_namespaces(const Prefixes& known) {
  prefixes = known;
  Abbreviations made;
  const auto cover = [&](const std::string& iri) {
    if (prefixed_name(iri, known).starts_with('<')) made.cover(iri, Prefixes());
  };
  std::ranges::for_each(properties, cover);
  std::ranges::for_each(classes, cover);
  for (const std::string& start : resource_starts) {
    if (start.ends_with('/') || start.ends_with('#')) cover(start + 'x');
  }
  const Prefixes more = made.prefixes();
  for (const Prefix& prefix : more.all()) {
    std::string name = prefix.name;
    while (prefixes.find(name) != nullptr) name += '_';
    prefixes.declare(std::move(name), prefix.iri);
  }
}

std::string prefixed_name(std::string_view iri, const Prefixes& prefixes) {
  const std::string_view name = last_part_of(iri);
  if (!name.empty() && is_digit(name.front()) && is_plain_name("n" + std::string(name))) {
    const auto own =
        std::ranges::find(prefixes.all(), iri.substr(0, iri.size() - name.size()), &Prefix::iri);
    if (own != prefixes.all().end()) return (own->name + ':').append(name);
  }
  return prefixes.abbreviate(iri);
}

}  // namespace rifd2rme
