// What a catalogue declares beyond names, types and keys. No plan rests on it, so it is read only
// for rules that ask for it.
#pragma once

#include <map>

#include "database/schema.hpp"
#include "database/sql/tokens.hpp"

namespace rifd2rme {

/// Each part is as the catalogue spells it, and empty if there is none.
struct ColumnDeclaration {
  std::string type;  ///< With its sizes, or as `enum('a','b')`.
  std::string default_sql;
  std::string comment;
  std::vector<std::string> domain_checks;  ///< Conditions on `VALUE`.
};

struct TableDeclaration {
  std::string comment;
  std::map<std::string, ColumnDeclaration> columns;
  std::vector<std::string> checks;  ///< The conditions that all rows meet.
};

struct Declarations {
  SqlQuoting quoting;
  std::map<const Table*, TableDeclaration> tables;
};

}  // namespace rifd2rme
