#include "database/sql/type.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The words that decide a type's kind. Each list has a space at either end.
constexpr std::array<std::pair<SqlKind, std::string_view>, 10> type_words{{
    {SqlKind::untyped, " ANY "},
    {SqlKind::integer,
     " INT INTEGER TINYINT SMALLINT MEDIUMINT BIGINT INT2 INT4 INT8 INT16 INT32 INT64 "
     "SERIAL SMALLSERIAL BIGSERIAL "},
    {SqlKind::decimal, " NUMERIC DECIMAL DEC NUMBER "},
    {SqlKind::floating, " REAL FLOAT DOUBLE FLOAT4 FLOAT8 "},
    {SqlKind::boolean, " BOOLEAN BOOL "},
    {SqlKind::date, " DATE "},
    {SqlKind::time, " TIME TIMETZ "},
    {SqlKind::timestamp, " TIMESTAMP TIMESTAMPTZ DATETIME DATETIME2 SMALLDATETIME "},
    {SqlKind::binary, " BLOB BINARY VARBINARY BYTEA TINYBLOB MEDIUMBLOB LONGBLOB "},
    {SqlKind::character,
     " CHAR CHARACTER VARCHAR VARCHAR2 NCHAR NVARCHAR NVARCHAR2 TEXT NTEXT CLOB NCLOB "
     "TINYTEXT MEDIUMTEXT LONGTEXT "},
}};

}  // namespace

std::string bare_type_name(std::string_view declared) {
  std::string name;
  bool in_brackets = false;
  for (const char c : declared) {
    const bool separates = is_space(c) || c == '(' || c == ')';
    if (c == '(' || c == ')') in_brackets = c == '(';
    if (!separates && !in_brackets) {
      name += c;
    } else if (!name.ends_with(' ')) {
      name += ' ';
    }
  }
  return ascii_upper(trim(name));
}

SqlKind kind_of_type(std::string_view bare_name) {
  if (bare_name.empty()) return SqlKind::untyped;
  if (bare_name.ends_with(']') || bare_name.ends_with(" ARRAY")) return SqlKind::other;
  for (const std::string_view word : split(bare_name, " ")) {
    const std::string spaced = std::string(" ").append(word).append(" ");
    for (const auto& [kind, words] : type_words) {
      if (words.find(spaced) != std::string_view::npos) return kind;
    }
  }
  return SqlKind::other;
}

std::size_t fixed_length_of(std::string_view declared) {
  const std::string name = bare_type_name(declared);
  if (name != "CHAR" && name != "CHARACTER" && name != "NCHAR" && name != "NATIONAL CHAR" &&
      name != "NATIONAL CHARACTER") {
    return 0;
  }
  std::size_t length = 1;
  if (const std::size_t open = declared.find('('); open != std::string_view::npos) {
    const std::string_view digits = trim(declared.substr(open + 1));
    std::from_chars(digits.data(), digits.data() + digits.size(), length);
  }
  // No database allows more.
  return std::min<std::size_t>(length, 10'485'760);
}

std::string natural_datatype_iri(SqlKind kind) {
  return kind == SqlKind::untyped ? ns::rdfs("Literal") : datatype_iri(natural_datatype(kind));
}

}  // namespace rifd2rme
