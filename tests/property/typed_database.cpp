#include "tests/property/typed_database.hpp"

#include <fmt/core.h>

#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

struct TypedColumn {
  std::string name;
  std::array<const char*, 3> types;  ///< In SQLite, PostgreSQL and MariaDB, as are the strays.
  std::vector<const char*> values;
  std::array<std::vector<const char*>, 3> strays;
  std::vector<const char*> datatypes;
};

// The doubles have few bits, so that their sums do not depend on the order.
const std::vector<TypedColumn> typed_columns{
    {"n",
     {"INTEGER", "INTEGER", "INTEGER"},
     {"0", "1", "2", "3", "-1", "10", "2147483647"},
     {{{"'a'", "2.5"}, {}, {}}},
     {"integer", "decimal", "double", "boolean", "string", "byte"}},
    {"big",
     {"BIGINT", "BIGINT", "BIGINT"},
     {"1", "2", "9223372036854775807", "-9223372036854775807", "9007199254740993"},
     {},
     {"integer", "long"}},
    {"price",
     {"DECIMAL(10,2)", "DECIMAL(10,2)", "DECIMAL(10,2)"},
     {"0.25", "1.5", "2", "2.50", "-3.75"},
     {{{"'a'"}, {"'NaN'"}, {}}},
     {"decimal", "double", "integer"}},
    {"ratio",
     {"REAL", "DOUBLE PRECISION", "DOUBLE"},
     {"0.5", "1.5", "2", "-8", "0"},
     {{{"'a'", "'INF'", "'NaN'"}, {"'NaN'", "'Infinity'"}, {}}},
     {"double", "decimal"}},
    {"name",
     {"TEXT", "TEXT", "VARCHAR(20)"},
     {"'a'", "'A'", "'a '", "'ab'", "'B'", "''", "'é'", "'Éa'", "'😀'", "'ｚ'", "'1'", "'%_'"},
     {{{"x'C0DE'"}, {}, {}}},
     {"string", "token"}},
    {"code",
     {"TEXT COLLATE NOCASE", "VARCHAR(20) COLLATE \"C\"", "TEXT"},
     {"'a'", "'A'", "'b'", "'a b'", "'1'", "'2'", "'a-1'"},
     {},
     {"string", "integer"}},
    {"day",
     {"DATE", "DATE", "DATE"},
     {"'2020-02-28'", "'2020-02-29'", "'2020-03-01'", "'1999-12-31'", "'2021-01-01'"},
     {{{"'2020-02-29 00:00:00'", "'2020-02-29+14:00'", "'31/12/2020'", "20200229"},
       {"'0044-03-15 BC'"},
       {}}},
     {"date", "dateTime", "string"}},
    {"moment",
     {"TIMESTAMP", "TIMESTAMP", "DATETIME(3)"},
     {"'2020-02-28 00:00:00'", "'2020-02-28 23:30:00'", "'2020-02-29 00:00:00.5'",
      "'2021-01-01 12:00:00'"},
     {{{"'2020-02-29T01:00:00+02:00'", "'2020-02-28T23:30:00'", "'2020-02-28'", "'soon'"}, {}, {}}},
     {"dateTime", "date"}},
    {"flag",
     {"BOOLEAN", "BOOLEAN", "BOOLEAN"},
     {"TRUE", "FALSE"},
     {{{"'true'", "'t'", "2"}, {}, {"2"}}},
     {"boolean", "integer"}},
    {"loose",
     {"", "CHAR(3)", "CHAR(3)"},
     {"'a'", "'1'"},
     {{{"1", "1.0", "2"}, {}, {}}},
     {"string"}},
    {"parent", {"INTEGER", "INTEGER", "INTEGER"}, {"1", "2", "3", "4", "5", "9"}, {}, {"integer"}}};

std::size_t number_of(Product product) {
  return product == Product::sqlite ? 0 : (product == Product::postgresql ? 1 : 2);
}

std::string object_map(const TypedColumn& column, Random& random) {
  if (column.name == "parent")
    return random.pick(
        {R"(rr:template "http://t/a/{parent}")",
         R"(rr:parentTriplesMap <#first> ; rr:joinCondition [ rr:child "parent" ; rr:parent "id" ])"});
  if (random.chance(15))
    return fmt::format(R"(rr:template "http://t/{}/{{{}}}")", random.pick({"a", "b"}), column.name);
  const std::string plain = fmt::format(R"(rr:column "{}")", column.name);
  if (random.chance(8)) return plain + R"( ; rr:language "en")";
  return random.chance(55)
             ? plain
             : fmt::format("{} ; rr:datatype xsd:{}", plain, random.pick(column.datatypes));
}

}  // namespace

std::string typed_tables(Product product, Random& random, bool has_strays) {
  const std::size_t own = number_of(product);
  std::string sql;
  for (const char* table : {"first", "second"}) {
    sql += fmt::format("CREATE TABLE {}_table (id INTEGER {}", table,
                       table[0] == 'f' || random.chance(50) ? "PRIMARY KEY" : "");
    for (const TypedColumn& column : typed_columns)
      sql += fmt::format(", {} {}", column.name, column.types.at(own));
    sql += fmt::format(");\nCREATE INDEX {0}_days ON {0}_table ({1});\n", table,
                       random.pick({"day", "moment", "parent"}));
    for (std::size_t id = random.between(3, 7); id > 0; --id) {
      sql += fmt::format("INSERT INTO {}_table VALUES ({}", table, id);
      for (const TypedColumn& column : typed_columns) {
        const bool is_stray = has_strays && !column.strays.at(own).empty() && random.chance(20);
        sql.append(", ").append(
            random.chance(15) ? "NULL"
                              : random.pick(is_stray ? column.strays.at(own) : column.values));
      }
      sql += ");\n";
    }
  }
  return sql;
}

std::string typed_mapping(Random& random) {
  std::string mapping =
      "@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix xsd: "
      "<http://www.w3.org/2001/XMLSchema#> . @prefix t: <http://t/> .\n";
  for (const char* table : {"first", "second"}) {
    const bool is_first = table[0] == 'f';
    const char* subject = is_first ? "a/{id}"
                                   : random.pick({"a/{id}", "b/{id}", "a/{parent}", "b/{code}",
                                                  "b/{code}-{id}", "a/{code}"});
    mapping += fmt::format(
        "<#{0}> rr:logicalTable [ rr:tableName \"{0}_table\" ] ;\n  rr:subjectMap [ rr:template "
        "\"http://t/{1}\" ; rr:class t:{2} ]",
        table, subject, random.pick({"A", "B"}));
    for (const TypedColumn& column : typed_columns) {
      if (!random.chance(is_first ? 70 : 35)) continue;
      const std::string object = object_map(column, random);
      mapping +=
          fmt::format(" ;\n  rr:predicateObjectMap [ rr:predicate t:{}{} ; rr:objectMap [ {} ] ]",
                      column.name, is_first || random.chance(50) ? "" : "2", object);
    }
    mapping += " .\n";
  }
  return mapping;
}

}  // namespace rifd2rme::test
