#include "tests/property/generated_mapping.hpp"

#include <fmt/core.h>

#include <deque>

#include "kb/support/text.hpp"
#include "tests/support/rules.hpp"

namespace rifd2rme::test {
namespace {

class MappingGenerator {
 public:
  MappingGenerator(const GeneratedDatabase& database, Random& random, Queries queries)
      : database_(&database), random_(&random), kinds_(queries) {}

  std::string rule() {
    const GeneratedTable& table = random_->pick(database_->tables);
    rows_ = {random_->chance(30) ? query() : RowTerm{quote(table.name), &table}};
    for (int left = random_->pick({0, 0, 1, 1, 2}); left > 0; --left) add_row();
    std::string terms = node();
    terms += random_->pick({" t:p ", " t:p ", " t:q ", " t:r ", " t:s ", " t:u "});
    terms += random_->chance(50) ? node() : literal();
    if (random_->chance(15)) terms += ' ' + (random_->chance(50) ? "t:g" : iri(rows_.front()));
    const std::string action = fmt::format("Do(Execute(ex:triple({})))", terms);
    return random_->chance(35) ? fmt::format("If {} Then {}", filter(0), action) : action;
  }

 private:
  struct RowTerm {
    std::string text;
    const GeneratedTable* table;
  };

  static std::string name_list(const GeneratedTable& table,
                               const std::vector<std::size_t>& columns) {
    std::string text;
    for (const std::size_t column : columns) text += quote(table.columns[column].name) + ' ';
    return fmt::format("List({})", text);
  }

  /// Rules often share one.
  RowTerm query() {
    if (queries_.empty() || random_->chance(60))
      queries_.push_back(generate_query(*database_, *random_, kinds_));
    return {fmt::format("External(rm:query({}))", quote(queries_.back().sql)),
            &queries_.back().result};
  }

  /// To the same table on one column, or to a query.
  void add_unusual_join(const RowTerm& from) {
    const bool is_of_query = from.table->name.empty();
    const RowTerm other =
        is_of_query || random_->chance(50) ? query() : RowTerm{quote(from.table->name), from.table};
    const std::string& own = column(*from.table);
    rows_.push_back(
        {fmt::format("External(rm:join({} {} {} {}))", from.text, quote(own), other.text,
                     quote(other.table == from.table ? own : column(*other.table))),
         other.table});
  }

  void add_row() {
    const RowTerm from = random_->pick(rows_);
    if (random_->chance(25)) {
      add_unusual_join(from);
      return;
    }
    const GeneratedTable& other = random_->pick(database_->tables);
    if (!from.table->references.empty() && random_->chance(60)) {
      const GeneratedTable::Reference& reference = random_->pick(from.table->references);
      rows_.push_back({fmt::format("External(rm:follow({} {}))", from.text,
                                   name_list(*from.table, reference.columns)),
                       &database_->tables[reference.target]});
      return;
    }
    for (const GeneratedTable::Reference& reference : other.references) {
      if (&database_->tables[reference.target] != from.table) continue;
      rows_.push_back({fmt::format("External(rm:followBack({} {} {}))", from.text,
                                   quote(other.name), name_list(other, reference.columns)),
                       &other});
      return;
    }
    const std::string own = quote(column(*from.table));
    rows_.push_back({fmt::format("External(rm:join({} {} {} {}))", from.text, own,
                                 quote(other.name), quote(other.columns[0].name)),
                     &other});
  }

  const std::string& column(const GeneratedTable& table) {
    return table
        .columns[table.key.empty() || random_->chance(40) ? random_->below(table.columns.size())
                                                          : random_->pick(table.key)]
        .name;
  }

  std::string data(const RowTerm& row) {
    return fmt::format("External(ex:data({} {}))", row.text, quote(column(*row.table)));
  }

  std::string filled(std::string_view function, const RowTerm& row) {
    std::string text =
        random_->pick({"http://t/a/", "http://t/a/", "http://t/b/", "http://t/a", ""});
    const char* separator = random_->pick({"/", "/", "", "-"});
    const bool by_key = !row.table->key.empty() && random_->chance(70);
    for (std::size_t i = 0, count = by_key ? row.table->key.size() : random_->between(1, 2);
         i < count; ++i) {
      text += fmt::format("{}{{{}}}", i == 0 ? "" : separator,
                          by_key ? row.table->columns[row.table->key[i]].name : column(*row.table));
    }
    return fmt::format("External(rm:{}({} {}))", function, quote(text), row.text);
  }

  std::string iri(const RowTerm& row) { return filled("template", row); }

  std::string node() {
    const RowTerm row = random_->pick(rows_);
    switch (random_->below(12)) {
      case 0: return "<http://t/a/1>";
      case 1:
        return row.table->name.empty() && kinds_ != Queries::any
                   ? iri(row)
                   : fmt::format("External(rm:rowBlankNode({}))", row.text);
      case 2: return fmt::format("External(rm:blankNode({}))", data(row));
      case 3: return fmt::format("External(rm:iri({}))", data(row));
      case 4: return fmt::format("External(rm:coalesce({} t:none))", iri(row));
      default: return iri(row);
    }
  }

  std::string literal() {
    const RowTerm row = random_->pick(rows_);
    switch (random_->below(10)) {
      case 0: return random_->pick({"1", "\"a\""});
      case 1: return filled("format", row);
      case 2:
        return fmt::format("External(rm:literal({} {}))", data(row),
                           random_->pick({"xs:byte", "xs:string", "xs:token"}));
      case 3: return fmt::format("External(rm:langLiteral({} \"en\"))", data(row));
      case 4: return fmt::format("External(rm:split({} \"/\"))", data(row));
      case 5: return fmt::format("External(func:concat({} \"!\"))", data(row));
      default: return data(row);
    }
  }

  /// Negations keep to the scanned row, since one over many joined rows is refused.
  std::string filter(int depth, bool negated = false) {
    const std::string cell = data(negated ? rows_.front() : random_->pick(rows_));
    switch (random_->below(depth < 2 ? 7 : 4)) {
      case 0: return fmt::format("{} = {}", cell, random_->pick({"\"a\"", "\"1\"", "1", "2"}));
      case 1:
        return fmt::format("External(pred:numeric-{}({} 2))",
                           random_->pick({"less-than", "greater-than", "not-equal"}), cell);
      case 2: return fmt::format("External(pred:numeric-less-than-or-equal(2 {}))", cell);
      case 3: return fmt::format("External(rm:hasValue({}))", cell);
      case 4: return fmt::format("Not({})", filter(depth + 1, true));
      default: {
        const std::string first = filter(depth + 1, negated);
        const std::string second = filter(depth + 1, negated);
        return fmt::format("{}({} {})", random_->pick({"And", "Or"}), first, second);
      }
    }
  }

  const GeneratedDatabase* database_;
  Random* random_;
  Queries kinds_;
  std::deque<GeneratedQuery> queries_;
  std::vector<RowTerm> rows_;
};

}  // namespace

std::string generate_mapping(const GeneratedDatabase& database, Random& random, Queries queries) {
  MappingGenerator generator(database, random, queries);
  std::string rules;
  for (std::size_t left = random.between(1, 6); left > 0; --left) rules += generator.rule() + '\n';
  return document_with(rules);
}

}  // namespace rifd2rme::test
