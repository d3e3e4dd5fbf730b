// All tables of a fixpoint. A fact is in the narrowest table that fits it: that of its class, else
// that of its predicate, else that of all other triples.
#pragma once

#include <map>
#include <unordered_map>

#include "algebra/fixpoint/tuple_table.hpp"
#include "algebra/plan.hpp"

namespace rifd2rme::fixpoint {

/// The tables of the triples, or of one predicate of the user's, that have one number of terms.
class TableFamily {
 public:
  /// `terms` has 0 where a term is not known. Null if those that are known do not decide.
  [[nodiscard]] TupleTable* table_of(const TermId* terms) const;
  /// All that may have a fact with those terms.
  void add_tables_for(const TermId* terms, std::vector<TupleTable*>& tables) const;

 private:
  friend class TupleStore;
  struct Group {
    TupleTable* rest = nullptr;
    std::map<TermId, TupleTable*> by_detail;
  };

  [[nodiscard]] const Group& group_of(const TermId* terms) const;
  [[nodiscard]] std::size_t detail_position() const {
    return is_of_triples_ ? Statement::object : 0;
  }

  bool is_of_triples_ = false;
  Group others_;
  std::map<TermId, Group> by_predicate_;
};

class TupleStore {
 public:
  /// It has a table for each topic of the plan.
  TupleStore(const Fixpoint& plan, std::size_t threads);

  Dictionary& terms() { return terms_; }
  [[nodiscard]] const Dictionary& terms() const { return terms_; }
  std::deque<TupleTable>& tables() { return tables_; }
  [[nodiscard]] const std::deque<TupleTable>& tables() const { return tables_; }
  /// Of a statement or a fact of the plan.
  [[nodiscard]] const TableFamily& family(const std::string& relation, std::size_t terms) const {
    return families_.at({relation, terms});
  }
  std::vector<TupleTable*> tables_for(const Atom& atom);
  /// The constants among the terms, and 0 for the others.
  std::vector<TermId> constants_of(const Expressions& terms);

  /// Ends a round, and gives the tables that have new rows.
  const std::vector<TupleTable*>& commit();
  /// How many have been committed.
  [[nodiscard]] Round rounds() const { return rounds_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  friend class Inserter;
  void add_family(const std::string& relation, std::size_t terms);
  void add_tables(const Topic& topic, std::size_t terms, TableFamily& family);
  TupleTable* add_table(const std::string& relation, std::vector<TermId> fixed);

  std::size_t threads_;
  Dictionary terms_;
  std::deque<TupleTable> tables_;
  std::map<std::pair<std::string, std::size_t>, TableFamily> families_;
  std::mutex mutex_;
  std::vector<TupleTable*> inserted_into_;
  std::vector<TupleTable*> grown_;
  Round rounds_ = 0;
};

/// Gathers one thread's facts, and inserts many at a time.
class Inserter {
 public:
  explicit Inserter(TupleStore& store) : store_(&store), batches_(store.tables().size()) {}

  /// `term(position)` gives each term of the fact.
  template <typename Term>
  void add(TupleTable& table, const Term& term) {
    constexpr std::size_t batch_size = 4096;
    std::vector<TermId>& batch = batches_[table.number()];
    if (batch.empty()) waiting_.push_back(&table);
    for (const std::uint32_t position : table.positions()) batch.push_back(term(position));
    if (table.positions().empty()) batch.push_back(1);
    if (batch.size() >= batch_size) flush();
  }
  void add(const TableFamily& family, const std::vector<TermId>& terms) {
    add(*family.table_of(terms.data()), [&](std::size_t position) { return terms[position]; });
  }
  /// Call it before the round is committed.
  void flush();

 private:
  TupleStore* store_;
  std::vector<std::vector<TermId>> batches_;  ///< By the number of the table.
  std::vector<TupleTable*> waiting_;
};

}  // namespace rifd2rme::fixpoint
