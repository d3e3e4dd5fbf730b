// How MariaDB computes with values.
#pragma once

#include "database/sql/value_dialect.hpp"

namespace rifd2rme {

class MariadbValues final : public ValueDialect {
 public:
  explicit MariadbValues(bool is_mysql);

  [[nodiscard]] std::vector<TypedValues> typed_values(const Column& column) const override;
  [[nodiscard]] std::string lexical_form(const Column& column) const override;
  [[nodiscard]] FormEquality form_equality(const Column& a, const Column& b) const override;
  [[nodiscard]] std::string distinguishing_key(const Column& column) const override;
  [[nodiscard]] std::string sort_key(const Column& column) const override;
};

}  // namespace rifd2rme
