#include "mapper/export/input_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rifd2rme {
using fixpoint::TermId;

InputReader::InputReader(const Scan& scan, const RowReader& row, RunContext& context,
                         fixpoint::TupleStore& store, Observer observe)
    : row_(&row),
      context_(&context),
      store_(&store),
      observe_(std::move(observe)),
      inserter_(store),
      evaluator_(row) {
  for (const Statement& statement : scan.construct.statements) {
    PreparedFact& fact = facts_.emplace_back(
        PreparedFact{.statement = &statement,
                     .family = &store.family(statement.relation, statement.terms.size()),
                     .terms = store.constants_of(statement.terms)});
    fact.table = fact.family->table_of(fact.terms.data());
    for (std::size_t position = 0; position < statement.terms.size(); ++position) {
      add_lists(statement.terms[position], fact.lists);
      if (fact.terms[position] == 0)
        fact.open_terms.emplace_back(position, &shared(statement.terms[position]));
    }
    if (!statement.filter) continue;
    add_lists(*statement.filter, fact.lists);
    fact.has_other_tests = !add_guards(*statement.filter, row, fact.guards);
  }
}

InputReader::SharedTerm& InputReader::shared(const Expression& term) {
  SharedTerm*& known = known_terms_[term];
  if (known != nullptr) return *known;
  const std::optional<TermTemplate> form =
      context_->options.prepare_terms ? as_template(term) : std::nullopt;
  known = &terms_.emplace_back(
      SharedTerm{&term, form ? PreparedTerm(*form, *row_, no_abbreviations_) : PreparedTerm()});
  return *known;
}

TermId InputReader::term_of(SharedTerm& term) {
  if (term.is_current) return term.last;
  fixpoint::Dictionary& dictionary = store_->terms();
  if (term.prepared.has_holes()) term.prepared.fill();
  if (term.prepared.state() == PreparedTerm::State::absent) return 0;
  if (term.prepared.state() == PreparedTerm::State::unknown) {
    const Result value = evaluator_.value(*term.expression);
    return value ? dictionary.intern(*value) : 0;
  }
  const std::string_view text = term.prepared.bytes().view();
  if (term.last == 0 || dictionary.text(term.last) != text)
    term.last = dictionary.intern_text(text);
  term.is_current = true;
  return term.last;
}

void InputReader::read_fact(PreparedFact& fact) {
  const Statement& statement = *fact.statement;
  try {
    if (fact.has_other_tests && !evaluator_.holds(statement.filter.value())) return;
    for (const auto& [position, term] : fact.open_terms) {
      faulty_term_ = position;
      fact.terms[position] = term_of(*term);
      if (fact.terms[position] == 0) return;
    }
  } catch (const Error& error) {
    // As in a scan that writes, a statement that a NULL leaves out has no fault.
    const std::vector<const Expression*> needed = statement.needed_cells();
    if (std::ranges::none_of(needed,
                             [&](const Expression* cell) { return row_->field(*cell).is_null; }))
      fail(fact, error);
    return;
  }
  inserter_.add(fact.table != nullptr ? *fact.table : *fact.family->table_of(fact.terms.data()),
                [&](std::size_t position) { return fact.terms[position]; });
  if (!statement.is_triple()) return;
  if (fixpoint::Dictionary::is_literal_or_list(fact.terms[Statement::subject] |
                                               fact.terms[Statement::predicate]))
    beyond_rdf_.insert(statement.origin);
  if (observe_) observe_(fact.terms, statement);
}

void InputReader::read_row() {
  for (SharedTerm& term : terms_) term.is_current = false;
  for (PreparedFact& fact : facts_) {
    if (std::ranges::any_of(fact.guards, &Field::is_null)) continue;
    evaluator_.for_each_choice(
        fact.lists, [&] { read_fact(fact); }, [&](const Error& error) { fail(fact, error); });
  }
}

void InputReader::fail(PreparedFact& fact, const Error& error) const {
  const DataFault fault{fact.statement, faulty_term_,
                        fmt::format("{}: {}", row_->describe_row(), error.what())};
  if (!context_->options.skip_errors) throw fault.error();
  if (fact.skipped++ == 0) fact.first_skipped = fault;
}

std::set<const ExecutableRule*> InputReader::finish() {
  inserter_.flush();
  row_->add_findings(context_->findings);
  for (const PreparedFact& fact : facts_) {
    if (fact.skipped != 0)
      context_->findings.add(fact.first_skipped.finding(), nullptr, fact.skipped,
                             fact.first_skipped.text);
  }
  return std::move(beyond_rdf_);
}

}  // namespace rifd2rme
