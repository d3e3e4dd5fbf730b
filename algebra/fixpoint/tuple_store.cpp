#include "algebra/fixpoint/tuple_store.hpp"

#include <algorithm>
#include <set>

namespace rifd2rme::fixpoint {
const TableFamily::Group& TableFamily::group_of(const TermId* terms) const {
  if (by_predicate_.empty()) return others_;
  const auto group = by_predicate_.find(terms[Statement::predicate]);
  return group == by_predicate_.end() ? others_ : group->second;
}

TupleTable* TableFamily::table_of(const TermId* terms) const {
  if (is_of_triples_ && terms[Statement::predicate] == 0) return nullptr;
  const Group& group = group_of(terms);
  if (group.by_detail.empty()) return group.rest;
  if (terms[detail_position()] == 0) return nullptr;
  const auto own = group.by_detail.find(terms[detail_position()]);
  return own == group.by_detail.end() ? group.rest : own->second;
}

void TableFamily::add_tables_for(const TermId* terms, std::vector<TupleTable*>& tables) const {
  const auto add_all = [&](const Group& group) {
    tables.push_back(group.rest);
    for (const auto& [detail, table] : group.by_detail) {
      if (terms[detail_position()] == 0 || terms[detail_position()] == detail)
        tables.push_back(table);
    }
  };
  if (TupleTable* only = table_of(terms)) {
    tables.push_back(only);
  } else if (is_of_triples_ && terms[Statement::predicate] == 0) {
    add_all(others_);
    for (const auto& [predicate, group] : by_predicate_) add_all(group);
  } else {
    add_all(group_of(terms));
  }
}

TupleStore::TupleStore(const Fixpoint& plan, std::size_t threads) : threads_(threads) {
  for (const Construct& input : plan.inputs)
    add_family(input.statements.front().relation, input.statements.front().terms.size());
  for (const DataRule& rule : plan.rules) {
    if (!rule.head.is_error) add_family(rule.head.relation, rule.head.terms.size());
  }
  for (const Fact* fact : plan.background) add_family(relation_of(*fact), fact->arguments.size());
  for (const Topic& topic : plan.topics) {
    if (!topic.predicate) continue;
    const std::string relation = topic.is_of_triples ? "" : topic.predicate->text();
    for (auto at = families_.lower_bound({relation, 0});
         at != families_.end() && at->first.first == relation; ++at)
      add_tables(topic, at->first.second, at->second);
  }
}

TupleTable* TupleStore::add_table(const std::string& relation, std::vector<TermId> fixed) {
  return &tables_.emplace_back(relation, std::move(fixed), tables_.size(), threads_);
}

void TupleStore::add_family(const std::string& relation, std::size_t terms) {
  const auto [entry, is_new] = families_.try_emplace({relation, terms});
  if (!is_new) return;
  entry->second.is_of_triples_ = relation.empty();
  entry->second.others_.rest = add_table(relation, std::vector<TermId>(terms));
}

void TupleStore::add_tables(const Topic& topic, std::size_t terms, TableFamily& family) {
  std::vector<TermId> fixed(terms);
  TableFamily::Group* group = &family.others_;
  if (topic.is_of_triples) {
    fixed[Statement::predicate] = terms_.intern(topic.predicate.value());
    group = &family.by_predicate_[fixed[Statement::predicate]];
    if (group->rest == nullptr) group->rest = add_table("", fixed);
  }
  if (!topic.detail || terms == 0) return;
  const TermId detail = fixed[topic.detail_position()] = terms_.intern(*topic.detail);
  group->by_detail[detail] = add_table(group->rest->relation(), std::move(fixed));
}

std::vector<TermId> TupleStore::constants_of(const Expressions& terms) {
  std::vector<TermId> constants;
  constants.reserve(terms.size());
  for (const Expression& term : terms)
    constants.push_back(term.is_constant() ? terms_.intern(term.constant()) : 0);
  return constants;
}

std::vector<TupleTable*> TupleStore::tables_for(const Atom& atom) {
  const std::vector<TermId> constants = constants_of(atom.terms);
  const std::size_t most = atom.relation.empty() ? Statement::graph + 1 : atom.terms.size();
  std::vector<TupleTable*> found;
  for (std::size_t count = atom.terms.size(); count <= most; ++count) {
    if (const auto family = families_.find({atom.relation, count}); family != families_.end())
      family->second.add_tables_for(constants.data(), found);
  }
  return found;
}

const std::vector<TupleTable*>& TupleStore::commit() {
  for (TupleTable* table : grown_) table->old_rows = table->rows().size();
  grown_.clear();
  for (TupleTable* table : inserted_into_) {
    if (table->commit(rounds_)) grown_.push_back(table);
  }
  inserted_into_.clear();
  ++rounds_;
  return grown_;
}

std::size_t TupleStore::bytes() const {
  std::size_t total = terms_.bytes();
  for (const TupleTable& table : tables_) total += table.bytes();
  return total;
}

void Inserter::flush() {
  for (TupleTable* table : waiting_) {
    std::vector<TermId>& batch = batches_[table->number()];
    if (table->insert(batch)) {
      const std::scoped_lock lock(store_->mutex_);
      store_->inserted_into_.push_back(table);
    }
    batch.clear();
  }
  waiting_.clear();
}

}  // namespace rifd2rme::fixpoint
