// What a query runs on: anything that can match basic graph patterns.
#pragma once

#include <memory>

#include "sparql/evaluation/solutions.hpp"

namespace rifd2rme::sparql {

struct BasicPattern {
  std::vector<QuadPattern> quads;
  Variables bound;   ///< Those of its variables that each input binds.
  Variables needed;  ///< Others may be left unbound, though each of their solutions still counts.
  std::vector<Restriction> restrictions;
  bool is_summarised = false;
  /// Of solutions that agree in all else, one may have the total of these, and the others 0.
  Variables summed;

  /// Takes off the first `count` quads, as a pattern to be matched before what is left.
  BasicPattern take_front(std::size_t count);
};

/// Emits each solution that extends the input. It is not called again while it runs.
using Matcher = std::function<bool(const Solution& input, const Emit& emit)>;

/// Gives each solution of one matcher to the next.
Matcher chained(Matcher first, Matcher second);

/// It serves one query, and sees one state of the data.
class GraphSource {
 public:
  GraphSource() = default;
  GraphSource(const GraphSource&) = delete;
  GraphSource& operator=(const GraphSource&) = delete;
  virtual ~GraphSource() = default;

  /// The pattern has at least one quad.
  virtual Matcher prepare(BasicPattern pattern) = 0;
  /// After the last match. Throws if that state was not whole.
  virtual void confirm() {}
};

using SourceOpener = std::function<std::unique_ptr<GraphSource>(Context&)>;

}  // namespace rifd2rme::sparql
