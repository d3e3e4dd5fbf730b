#include "algebra/rules/topic.hpp"

#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

/// `constant(position)` is null where the term is not known.
template <typename Constant>
Topic topic_of_terms(const std::string& relation, std::size_t count, const Constant& constant) {
  Topic topic{.is_of_triples = relation.empty()};
  if (!topic.is_of_triples) {
    topic.predicate = Value::string(relation);
  } else if (const Value* predicate = constant(Statement::predicate);
             predicate && (predicate->is_iri() || predicate->is_local())) {
    topic.predicate = *predicate;
  }
  if (count == 0 || (topic.is_of_triples && topic.predicate != rdf_type())) return topic;
  // Literals that are written differently may be equal, so none tells topics apart.
  if (const Value* detail = constant(topic.detail_position());
      detail != nullptr && (detail->is_iri() || detail->is_local()))
    topic.detail = *detail;
  return topic;
}

}  // namespace

const Value& rdf_type() {
  static const Value iri = Value::iri(ns::rdf("type"));
  return iri;
}

Topic Topic::of(const std::string& relation, std::span<const Expression> terms) {
  return topic_of_terms(relation, terms.size(), [&](std::size_t position) {
    return std::get_if<Value>(&terms[position].head);
  });
}

Topic Topic::of(const Fact& fact) {
  return topic_of_terms(relation_of(fact), fact.arguments.size(),
                        [&](std::size_t position) { return &fact.arguments[position]; });
}

bool Topic::overlaps(const Topic& other) const {
  return is_of_triples == other.is_of_triples &&
         (!predicate || !other.predicate || predicate == other.predicate) &&
         (!detail || !other.detail || detail == other.detail);
}

bool Topic::may_come_from(const Statement& statement) const {
  const auto may_have = [&](const std::optional<Value>& term, std::size_t position) {
    if (!term || position >= statement.terms.size()) return true;
    const Expression& own = statement.terms[position];
    return own.is_constant() ? own.constant() == *term : TermShape(own).match(*term).has_value();
  };
  return (!is_of_triples || may_have(predicate, Statement::predicate)) &&
         may_have(detail, detail_position());
}

std::string Topic::describe() const {
  if (!predicate) return "triples of any predicate";
  if (!is_of_triples) return paper_name(predicate->text());
  return paper_notation(*predicate) + (detail ? ' ' + paper_notation(*detail) : "");
}

Fact data_fact(const std::string& relation, std::vector<Value> terms) {
  const auto form = relation.empty() ? Predicate::Form::frame : Predicate::Form::atom;
  return {{form, Value::string(relation), terms.size()}, std::move(terms)};
}

}  // namespace rifd2rme
