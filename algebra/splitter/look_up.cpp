#include "algebra/splitter/look_up.hpp"

#include <algorithm>

#include "algebra/splitter/sql_translation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
bool LookUp::require(const TermShape& shape, const Value& term, const Dialect& dialect) {
  const auto forms = shape.match(term);
  if (!forms) return false;
  for (const auto& [cell, lexical] : *forms) {
    const bool is_made_up = cell->description().is_hidden && cell->column()->table->is_numbered;
    std::pair form{*cell, lexical};
    if (is_made_up || !is_utf8(lexical) || std::ranges::count(lexical_forms, form) != 0) continue;
    if (std::optional<sql::Expression> condition =
            dialect.looks_up(cell_in_sql(*cell, dialect), {&lexical, 1})) {
      conditions.push_back(std::move(*condition));
      lexical_forms.push_back(std::move(form));
    }
  }
  return true;
}

}  // namespace rifd2rme
