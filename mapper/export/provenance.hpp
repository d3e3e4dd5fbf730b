// Says which rules made each statement, as reified statements in N-Triples.
#pragma once

#include "algebra/execution/statement_set.hpp"
#include "algebra/plan.hpp"
#include "kb/rdf/statement_writer.hpp"

namespace rifd2rme {

class Provenance {
 public:
  Provenance(Sink sink, std::size_t memory)
      : writer_(Format::n_triples, std::move(sink)), seen_(memory), memory_(memory) {}

  /// Any thread may call this.
  void add(const WrittenTerms& terms, const Statement& statement);
  void finish();

 private:
  std::mutex mutex_;
  StatementWriter writer_;
  StatementSet seen_;
  std::size_t memory_;
};

}  // namespace rifd2rme
