// A producer is one way to get facts from rows: a rule of the mapping, or a rule over the data with
// producers in the place of its atoms.
#pragma once

#include <deque>
#include <map>
#include <memory>

#include "algebra/join_chain.hpp"
#include "algebra/rules/data_rule.hpp"
#include "algebra/rules/term_pool.hpp"

namespace rifd2rme {

/// Tables with the conditions between them, in no order of joining. A table's alias is its number.
struct JoinedTables {
  std::vector<JoinStep> steps;  ///< Only an optional one has conditions of its own.
  Expressions conditions;       ///< The database decides each.
  const Table* pivot = nullptr;
  std::optional<Node> original;  ///< The tree that they are taken from, if they are just that.

  static JoinedTables of(const Construct& construct);
  /// Whether conditions lead from the first table to every other that must be there.
  [[nodiscard]] bool is_connected() const;
  /// A construct on these tables, each of which follows one that it is joined to.
  [[nodiscard]] Construct construct(Statement statement) const;
};

struct Producer {
  std::shared_ptr<const JoinedTables> tables;
  std::string relation;  ///< Empty for a triple.
  TermRefs terms;
  TermRefs tests;  ///< A set.
  /// That the terms have values. A rule that leaves a term out must still test this. A set.
  TermRefs guards;
  const Construct* mapped = nullptr;   ///< If it is a rule of the mapping.
  std::vector<const DataRule*> rules;  ///< Those that it is unfolded from, its own last.
  std::size_t number = 0;              ///< In the order of their making.
  bool is_redundant = false;           ///< Another gives all that it gives.

  [[nodiscard]] Topic topic() const;
};

class Producers {
 public:
  TermPool pool;

  void add_mapped(const Construct& construct);
  void add_fact(const Fact& fact);
  /// False if one that is there gives all that this does.
  [[nodiscard]] bool is_new(const Producer& producer);
  void add(Producer producer);

  /// Those that are not redundant, and can give the atom's constants.
  std::vector<const Producer*> matching(const Atom& atom);
  [[nodiscard]] const std::deque<Producer>& all() const { return all_; }
  [[nodiscard]] const std::shared_ptr<const JoinedTables>& no_tables() const { return no_tables_; }
  /// Tests that these terms have values.
  TermRefs guards_of(const TermRefs& terms, const JoinedTables& tables);

 private:
  /// What a producer gives, as if it read only the one table that its terms read.
  struct Claim {
    const Table* table = nullptr;  ///< Null if they read several.
    TermRefs terms;
    TermRefs conditions;
    bool is_whole = false;  ///< Whether the producer has no other table or condition.
  };
  struct Rival {
    Producer* producer;
    Claim claim;
  };
  using RivalKey = std::pair<std::string, std::vector<std::size_t>>;

  Claim claim_of(const Producer& producer);
  static RivalKey key_of(const Producer& producer, const Claim& claim);
  static bool covers(const Producer& wide, const Claim& wide_claim, const Producer& narrow,
                     const Claim& narrow_claim);

  std::deque<Producer> all_;
  TopicIndex<const Producer*> by_topic_;
  std::map<RivalKey, std::vector<Rival>> rivals_;
  std::shared_ptr<const JoinedTables> no_tables_ = std::make_shared<const JoinedTables>();
  std::map<const Table*, std::vector<std::shared_ptr<const JoinedTables>>> mapped_tables_;
};

}  // namespace rifd2rme
