// How SQLite computes with values. Any column can hold a value of any type.
#pragma once

#include "database/sql/value_dialect.hpp"

namespace rifd2rme {

class SqliteValues final : public ValueDialect {
 public:
  /// Text is in the order of its code points only if it is stored as UTF-8.
  explicit SqliteValues(bool is_utf8);

  [[nodiscard]] std::vector<TypedValues> typed_values(const Column& column) const override;
  [[nodiscard]] TypedValues declared_values(const Column& column, Datatype declared) const override;
  [[nodiscard]] std::string lexical_form(const Column& column) const override;
  [[nodiscard]] FormEquality form_equality(const Column& a, const Column& b) const override;
  [[nodiscard]] std::string sort_key(const Column& column) const override;

 private:
  bool is_utf8_;
};

}  // namespace rifd2rme
