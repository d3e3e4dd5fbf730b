#include "tests/property/generated_query.hpp"

#include <fmt/format.h>

#include "database/sql/name.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

class SelectGenerator {
 public:
  SelectGenerator(const GeneratedDatabase& database, Random& random, Queries kinds)
      : database_(&database), random_(&random), kinds_(kinds) {}

  GeneratedQuery query() {
    const std::string from = sources();
    GeneratedQuery found;
    if (tables_.size() == 1 && random_->chance(30)) {
      found.result = {.columns = tables_[0]->columns, .key = tables_[0]->key};
      found.sql = fmt::format("SELECT {} FROM {}", random_->pick({"*", "s0.*"}), from);
      found.sql += where();
      return found;
    }
    std::vector<std::string> items;
    const auto add = [&](const Operand& value) {
      const std::string name = fmt::format("v{}", items.size());
      items.push_back(fmt::format("{} {}{}", value.sql, random_->pick({"AS ", ""}), name));
      found.result.columns.push_back({name, value.is_integer});
    };
    for (const std::size_t column : tables_[0]->key) {
      found.result.key.push_back(items.size());
      add(column_of(0, column));
    }
    for (std::size_t left = random_->between(1, 3); left > 0; --left)
      add(random_->chance(35) ? computed() : any_column());
    const std::string select = fmt::format(
        "SELECT {}{} FROM {}", kinds_ == Queries::any && random_->chance(10) ? "DISTINCT " : "",
        join(items, ", "), from);
    found.sql = select + where();
    if (random_->chance(15)) found.sql += " UNION ALL " + select + where();
    if (random_->chance(10)) found.sql = fmt::format("SELECT * FROM ({}) inner_query", found.sql);
    if (kinds_ == Queries::any && random_->chance(15)) found.sql += " LIMIT 1000";
    return found;
  }

 private:
  struct Operand {
    std::string sql;
    bool is_integer = false;
  };

  [[nodiscard]] Operand column_of(std::size_t source, std::size_t number) const {
    const GeneratedTable::Column& column = tables_[source]->columns[number];
    return {fmt::format("s{}.{}", source, enclose(column.name, '"')), column.is_integer};
  }

  Operand any_column() {
    const std::size_t source = random_->below(tables_.size());
    return column_of(source, random_->below(tables_[source]->columns.size()));
  }

  Operand computed() {
    const Operand column = any_column();
    if (column.is_integer)
      return {fmt::format(fmt::runtime(random_->pick(
                              {"{} % 2", "COALESCE({}, 1)", "CASE WHEN {} > 1 THEN 1 ELSE 2 END"})),
                          column.sql),
              true};
    return {fmt::format(
        fmt::runtime(random_->pick({"upper({})", "COALESCE({}, 'a')", "{} || 'b'"})), column.sql)};
  }

  std::string condition() {
    const Operand column = any_column();
    if (random_->chance(25)) return column.sql + random_->pick({" IS NULL", " IS NOT NULL"});
    if (column.is_integer)
      return column.sql + random_->pick({" <> 2", " BETWEEN 1 AND 3", " IN (1, 2, 4)", " > 1"});
    return column.sql + random_->pick({" <> 'a'", " = 'a'", " NOT LIKE 'b%'"});
  }

  std::string where() {
    if (random_->chance(45)) return "";
    std::string text = " WHERE " + condition();
    if (random_->chance(70)) return text;
    text += random_->pick({" AND ", " OR "});
    return text + condition();
  }

  std::string sources() {
    tables_ = {&random_->pick(database_->tables)};
    std::string from = enclose(tables_[0]->name, '"') + " s0";
    for (int left = random_->pick({0, 0, 0, 1, 1, 2}); left > 0; --left) {
      const Operand earlier = any_column();
      const GeneratedTable& table = *tables_.emplace_back(
          random_->chance(30) ? tables_[0] : &random_->pick(database_->tables));
      std::string on = "1 = 1";
      for (std::size_t number = 0; number < table.columns.size() && on == "1 = 1"; ++number) {
        if (table.columns[number].is_integer == earlier.is_integer)
          on = earlier.sql + " = " + column_of(tables_.size() - 1, number).sql;
      }
      if (random_->chance(25)) on += " AND " + condition();
      from += fmt::format(" {}JOIN {} s{} ON {}", random_->pick({"", "LEFT "}),
                          enclose(table.name, '"'), tables_.size() - 1, on);
    }
    return from;
  }

  const GeneratedDatabase* database_;
  Random* random_;
  Queries kinds_;
  std::vector<const GeneratedTable*> tables_;
};

}  // namespace

GeneratedQuery generate_query(const GeneratedDatabase& database, Random& random, Queries kinds) {
  return SelectGenerator(database, random, kinds).query();
}

}  // namespace rifd2rme::test
