// What metadata tells of a column, and the reading of its cells by that (CSVW, Model for Tabular
// Data, section 6.4).
#pragma once

#include <string>
#include <vector>

#include "database/cell.hpp"

namespace rifd2rme {

struct CsvColumn {
  std::string name;
  std::vector<std::string> titles;  ///< What the header may call it.
  Datatype type = Datatype::string;
  std::string format;  ///< The pattern of a date, or `Y|N` for a boolean.
  std::string decimal_mark = ".";
  std::string group_mark;
  std::vector<std::string> nulls;  ///< Beside the empty text.
  std::string default_text;
  bool is_required = false;

  [[nodiscard]] SqlKind kind() const;
  /// Whether each text is its own cell.
  [[nodiscard]] bool is_plain() const {
    return kind() == SqlKind::character && nulls.empty() && default_text.empty() && !is_required;
  }
  /// The cell points into `text`, `buffer` or this. Throws if the text is no value of the type.
  Cell read(std::string_view text, std::string& buffer) const;
};

}  // namespace rifd2rme
