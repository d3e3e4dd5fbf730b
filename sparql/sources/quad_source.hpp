// What a query runs on: a database with rules that make quads of its rows. That is a mapped
// database, or the store.
#pragma once

#include <functional>
#include <memory>

#include "algebra/facts/data_facts.hpp"
#include "mapper/rule_index.hpp"
#include "sparql/execution/budget.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

/// For a source whose columns hold numbers that stand for terms.
class TermDictionary {
 public:
  TermDictionary() = default;
  TermDictionary(const TermDictionary&) = delete;
  TermDictionary& operator=(const TermDictionary&) = delete;
  virtual ~TermDictionary() = default;

  /// That of the term, if it is there. `by_value` adds those for which `matches_by_value` holds.
  virtual std::vector<std::int64_t> numbers_of(const Value& term, bool by_value) = 0;

  virtual void read(std::int64_t number, Value& term) = 0;
};

struct Plan;

/// It serves one query, and sees one state of the data.
class QuadSource {
 public:
  QuadSource() = default;
  QuadSource(const QuadSource&) = delete;
  QuadSource& operator=(const QuadSource&) = delete;
  virtual ~QuadSource() = default;

  /// At least the rules that can give a match.
  virtual std::shared_ptr<const RuleIndex> rules_for(const QuadPattern& quad) = 0;

  virtual Reader& reader() = 0;
  [[nodiscard]] virtual const Dialect& dialect() const = 0;

  /// If not null, each term of a rule is a column of its numbers.
  virtual TermDictionary* dictionary() { return nullptr; }

  /// Null if it has none to offer.
  virtual DataFacts* facts() { return nullptr; }

  /// May put the tables of a tree in the order in which they are best joined.
  virtual void arrange(Node& /*tree*/) {}

  /// Whether some matches are in memory, and no rule gives them, or a rule may give them too.
  enum class Holding : std::uint8_t { none, apart, overlapping };
  virtual Holding holding(const QuadPattern& /*quad*/) { return Holding::none; }

  /// Visits the terms of those matches that also fit `wanted`, until that returns false.
  virtual bool match_held(const QuadPattern& /*quad*/, const WantedTerms& /*wanted*/,
                          const std::function<bool(std::span<const Value>)>& /*visit*/) {
    return true;
  }

  /// A plan that was kept for this query, and that holds in the present state of the data.
  virtual std::shared_ptr<const Plan> kept_plan(const std::string& /*query*/) { return nullptr; }
  virtual void keep_plan(const std::string& /*query*/,
                         const std::shared_ptr<const Plan>& /*plan*/) {}

  /// After the last row. It passes on the database's warnings, and throws if the state that was
  /// read was not whole.
  virtual void finish(Diagnostics& /*warnings*/) {}
};

using SourceOpener = std::function<std::unique_ptr<QuadSource>(Budget&)>;

}  // namespace rifd2rme::sparql
