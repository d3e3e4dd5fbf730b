// The notation in which people read executable rules:
//
//     <book/{id}> schema:name {title} from book where {year} < 1850
//
// docs/explaining.md describes it.
#pragma once

#include <map>

#include "algebra/plan.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {

/// Writes IRIs as Turtle may have them: with a prefix, or relative to the base.
class ShortNames {
 public:
  ShortNames(const Prefixes& prefixes, std::string base);

  [[nodiscard]] std::string iri(std::string_view whole) const;
  [[nodiscard]] std::string term(const Value& value) const;
  /// The text, with each `<IRI>` shortened that stands outside a string.
  [[nodiscard]] std::string within(std::string_view text) const;
  /// The start of an IRI, without the base.
  [[nodiscard]] std::string_view relative(std::string_view start) const;

 private:
  Prefixes prefixes_;
  std::string base_;
};

class ReadableRules {
 public:
  ReadableRules(const RulePlan& plan, const ShortNames& names);

  /// It has several lines if lowering made several rules of it. A rule that is not in the plan is
  /// in the paper's notation.
  [[nodiscard]] std::string text_of(const ExecutableRule& rule) const;

 private:
  std::map<const ExecutableRule*, std::string> texts_;
};

}  // namespace rifd2rme
