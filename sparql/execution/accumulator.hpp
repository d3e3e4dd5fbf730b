// One aggregate of one group (section 18.5.1).
#pragma once

#include "sparql/execution/budget.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

/// An exact sum. It is quick for as long as its digits fit a machine's integer.
class Sum {
 public:
  /// False if the term is no number.
  bool add(const Value& term, std::int64_t times);

  [[nodiscard]] Value total() const;

 private:
  bool add_digits(const Value& term, std::int64_t times);

  std::int64_t digits_ = 0;
  std::uint8_t scale_ = 0;  ///< How many of them are after the point.
  bool is_decimal_ = false;
  std::optional<double> doubles_;
  std::unique_ptr<Value> rest_;
};

class Accumulator {
 public:
  /// Takes `times` solutions whose argument is `term`. That is null for an error.
  void add(const SetFunction& function, const Value* term, std::int64_t times, Claim& claim);

  /// Takes `count` solutions whose arguments the database has added up.
  void add_total(const Value& total, std::int64_t count);

  [[nodiscard]] Result result(const SetFunction& function) const;

 private:
  std::int64_t count_ = 0;
  Sum sum_;
  std::string
      text_;  ///< The concatenation, or the sort key and then the packed term that is chosen.
  std::uint32_t key_size_ = 0;
  bool has_failed_ = false;
};

}  // namespace rifd2rme::sparql
