// Fuzz targets for encodings, lexical forms, names and addresses, views, regular expressions and
// built-ins.
#include "database/postgresql/row_text.hpp"
#include "database/server/connection_string.hpp"
#include "database/sql/view_parser.hpp"
#include "database/sqlite/foreign_dump.hpp"
#include "engine/builtins/library.hpp"
#include "extractor/declarations/check_parser.hpp"
#include "extractor/declarations/sqlite_definition.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/passwords.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/string_template.hpp"
#include "tests/fuzz/targets.hpp"
#include "web/http/http_fields.hpp"
#include "web/http/http_server.hpp"

namespace rifd2rme::fuzz {

void encoding(std::string_view input) {
  refuse_foreign_dump("input", input);
  const Source source = decode_source("input", std::string(input));
  require(is_utf8(source->text()), "decoded text is UTF-8");
  static_cast<void>(encode_like(std::string(input), source->text()));
}

void values(std::string_view input) {
  require(is_floating_numeral(input) == parse_double(input).has_value(),
          "a double is valid just if it is read");
  for (auto number = 0; number < static_cast<int>(Datatype::other); ++number) {
    const auto type = static_cast<Datatype>(number);
    const std::optional<std::string> canonical = canonical_lexical(input, type);
    if (canonical)
      require(canonical_lexical(*canonical, type) == canonical,
              "a canonical form is its own: " + datatype_iri(type));
  }
  for (const std::string_view type :
       {"INT", "DECIMAL", "REAL", "BOOL", "DATE", "TIME", "TIMESTAMP", "BLOB", "TEXT"}) {
    const Column column{.type = std::string(type), .kind = kind_of_type(type)};
    NaturalLiteral literal;
    literal.assign({.storage = Cell::Storage::text, .bytes = input}, column);
    require(
        literal.type() == Datatype::string || is_valid_lexical(literal.lexical(), literal.type()),
        "a cell's literal is valid: " + column.type);
    std::vector<Cell> cells(2);
    std::string line = std::string(input) + '\n';
    Diagnostics().collect([&] { RowTextReader({&column, &column}).read_line(line, cells); });
  }
}

void declarations(std::string_view input) {
  for (const SqlQuoting quoting :
       {SqlQuoting(), {.brackets_quote = false}, {.backslashes_escape = true}}) {
    for (const ColumnLimit& limit : parse_check(input, quoting))
      require(!limit.values.empty(), "a limit has a value");
    static_cast<void>(parse_constant(input, quoting));
    static_cast<void>(parse_type_arguments(input, quoting));
  }
  static_cast<void>(parse_table_definition(input));
}

void names(std::string_view input) {
  const std::string text(input);
  require(hide_passwords(text).size() == text.size(), "hiding passwords moves nothing");
  require(percent_decode(percent_encode(text, is_letter)) == text,
          "percent-encoding can be undone");
  static_cast<void>(is_absolute_iri(
      resolve_iri(text.substr(text.find('\n') + 1), text.substr(0, text.find('\n')))));
  static_cast<void>(is_language_tag(text));
  for (const bool strict : {false, true}) static_cast<void>(parse_sql_name(text, strict));
  static_cast<void>(kind_of_type(bare_type_name(text)));
  static_cast<void>(fixed_length_of(text));
  static_cast<void>(read_form(text));
  static_cast<void>(host_name_of(text));
  constexpr std::array<std::string_view, 2> offers{"text/html", "text/turtle"};
  require(negotiate(text, offers).value_or(0) < offers.size(), "an offer is chosen");
  Diagnostics refusals;
  refusals.collect([&] {
    require(split_template(text).size() % 2 == 1, "a template starts and ends with text");
  });
  refusals.collect([&] { static_cast<void>(DatabaseUrl::parse(text).describe()); });
  refusals.collect([&] { static_cast<void>(ConnectionString(text).text()); });
}

void view(std::string_view input) {
  for (const ParsedSelect& select : parse_view(std::string(input))) {
    for (const ParsedItem& item : select.items)
      require(!item.value || item.value->pieces.size() == item.value->columns.size() + 1,
              "a column stands between two pieces");
    require(parse_view(select.text).size() == 1, "a branch is a view by itself");
  }
}

/// The lines are a text, a pattern, a replacement and flags.
void regex(std::string_view input) {
  if (!is_utf8(input)) throw ErrorsReported();
  std::vector<Value> lines;
  for (const std::string_view line : split(input, "\n"))
    lines.push_back(Value::string(std::string(line)));
  lines.resize(4);
  const std::array<const Value*, 4> arguments{lines.data(), &lines[1], &lines[2], &lines[3]};
  const Result result =
      Library::standard().find(ns::func("replace"))->compute(Arguments(arguments));
  require(!result || is_utf8(result->text()), "a replacement is UTF-8");
}

/// Calls every built-in of RIF with the lines, under each of the usual types that they fit.
void builtins(std::string_view input) {
  if (!is_utf8(input)) throw ErrorsReported();
  std::vector<Value> given;
  for (const std::string_view line : split(input, "\n")) {
    Value value = Value::string(std::string(line));
    for (const std::string_view type : {"double", "decimal", "integer", "date", "time", "dateTime",
                                        "dayTimeDuration", "yearMonthDuration"}) {
      const Value typed = Value::literal(std::string(line), ns::xs(type));
      if (is_valid_lexical(line, typed.type())) value = typed;
    }
    given.push_back(line.starts_with('(') ? Value::list(given) : value);
    if (given.size() == 4) break;
  }
  for (const auto& entry : Library::standard().all()) {
    const Builtin& builtin = entry.second;
    if (builtin.min_arguments > given.size() || builtin.role == Builtin::Role::action) continue;
    std::vector<const Value*> arguments;
    for (const Value& value : std::span(given).last(std::min(builtin.max_arguments, given.size())))
      arguments.push_back(&value);
    Diagnostics().collect([&] {
      if (builtin.holds) builtin.holds(Arguments(arguments));
      const Result result = builtin.compute ? builtin.compute(Arguments(arguments)) : Result();
      require(!result || is_valid_lexical(result->text(), result->type()),
              "the result is valid: " + builtin.iri);
    });
  }
}

}  // namespace rifd2rme::fuzz
