// Notes where operators and functions meet types that they do not support. SPARQL makes that an
// error of the expression alone, which by itself would only leave the answer short.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "algebra/expression.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::sparql {

class TypeFaults {
 public:
  /// How one call in a query has fared, in the planner and on all solutions.
  struct Call {
    bool has_had_a_value = false;
    bool is_certain = false;  ///< The fault is worth a warning even if other operands did fit.
    std::string fault;

    /// It had no value for these operands, or as `=` was false by their types alone.
    void note_fault(std::string_view function, Arguments operands);
  };

  /// Calls are told apart by their function and their constants. The reference stays valid.
  Call& of(const Expression& call);

  [[nodiscard]] std::vector<Diagnostic> warnings() const;

 private:
  std::map<std::string, Call> calls_;
};

/// Whether `=` is false for any two literals of these types.
bool are_never_equal(const Value& a, const Value& b);

}  // namespace rifd2rme::sparql
