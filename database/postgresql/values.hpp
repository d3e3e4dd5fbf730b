// How PostgreSQL computes with values.
#pragma once

#include "database/sql/value_dialect.hpp"

namespace rifd2rme {

class PostgresqlValues final : public ValueDialect {
 public:
  /// Text is in the order of its code points only if `is_unicode`. With `pads`, a CHAR(n) keeps
  /// its spaces.
  PostgresqlValues(bool is_unicode, bool pads);

  [[nodiscard]] std::vector<TypedValues> typed_values(const Column& column) const override;
  [[nodiscard]] std::string lexical_form(const Column& column) const override;
  [[nodiscard]] FormEquality form_equality(const Column& a, const Column& b) const override;
  [[nodiscard]] std::string distinguishing_key(const Column& column) const override;
  [[nodiscard]] std::string sort_key(const Column& column) const override;

 private:
  bool is_unicode_;
  bool pads_;
};

}  // namespace rifd2rme
