#include "algebra/view_branch.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Whether a value has the same literal under either description.
bool are_read_alike(const Column& a, const Column& b) {
  if (a.kind != b.kind || a.padded_to != b.padded_to) return false;
  const bool keeps_spaces = a.type != "CHARACTER" && b.type != "CHARACTER";
  return a.type == b.type || a.kind == SqlKind::integer || a.kind == SqlKind::binary ||
         (a.kind == SqlKind::character && keeps_spaces);
}

class BranchResolver {
 public:
  BranchResolver(const ParsedSelect& select, Views& views) : select_(&select), views_(&views) {
    for (const ParsedSource& source : select.from) add_source(source);
    for (const ParsedCondition& condition : select.where) chain_.require(condition_of(condition));
  }

  ViewBranch branch(const Table& described, const Table& view) && {
    const std::size_t count = view.visible_columns().size();
    Expressions columns;
    for (const ParsedItem& item : select_->items) {
      if (!item.value) {
        add_all_columns(item.qualifier, columns);
      } else if (columns.size() >= count ||
                 (!item.bare_alias.empty() &&
                  ascii_lower(item.bare_alias) !=
                      ascii_lower(described.columns[columns.size()].name))) {
        throw mismatch();
      } else {
        columns.push_back(cell_of(*item.value, &view.columns[columns.size()]));
      }
    }
    if (columns.size() != count) throw mismatch();
    for (std::size_t i = 0; i < count; ++i)
      check_column(columns[i], described.columns[i], view.columns[i]);
    return {std::move(chain_), std::move(columns)};
  }

 private:
  struct NamedSource {
    SqlName name;
    AliasedTable table;
    Key merged;  ///< Those that USING has made one with an earlier table's.
  };

  static ViewObstacle mismatch() {
    return ViewObstacle{"the database gives it other columns or types than its text shows"};
  }

  void check_column(const Expression& cell, const Column& in_branch, const Column& in_view) const {
    const auto* sql = std::get_if<SqlExpression>(&cell.head);
    const bool is_null = sql != nullptr && ascii_upper(sql->pieces.front()) == "(NULL)";
    if (!is_null &&
        (!are_read_alike(cell.description(), in_view) || !are_read_alike(in_branch, in_view)))
      throw mismatch();
    // Of values that are equal and yet differ, DISTINCT keeps any one.
    if (select_->is_distinct &&
        !are_equal_only_if_identical(cell.description(), cell.description()))
      throw ViewObstacle("it has DISTINCT, on values that may be equal and yet differ");
  }

  void add_source(const ParsedSource& source) {
    const Table& table =
        source.table.empty() ? views_->query(source.subquery) : views_->table_named(source.table);
    const AliasedTable joined{sources_.size(), &table};
    NamedSource named{
        source.alias.value_or(SqlName{table.path.empty() ? "" : table.path.back().text}), joined};
    Expressions conditions;
    for (const SqlName& name : source.using_columns) {
      const Expression own = only_column({named}, name);
      conditions.push_back({SqlEquality{}, {only_column(sources_, name), own}});
      named.merged.push_back(own.column()->number);
    }
    sources_.push_back(std::move(named));
    for (const ParsedCondition& condition : source.on)
      conditions.push_back(condition_of(condition));
    chain_.steps.push_back({{source.is_left_joined ? Join::Kind::left : Join::Kind::inner},
                            rows_of(table, joined.alias)});
    for (Expression& condition : conditions) {
      if (source.is_left_joined) {
        chain_.steps.back().join.conditions.push_back(std::move(condition));
      } else {
        chain_.require(std::move(condition));
      }
    }
  }

  /// All of them if there is no qualifier.
  [[nodiscard]] std::vector<NamedSource> sources_named(std::span<const SqlName> qualifier) const {
    if (qualifier.empty()) return sources_;
    std::vector<NamedSource> found;
    for (const NamedSource& source : sources_) {
      const SqlName& written = qualifier.back();
      const bool is_written_alike =
          written.text == source.name.text && written.is_regular == source.name.is_regular;
      if (is_written_alike ||
          (!source.name.is_regular && views_->dialect().names(written, source.name.text, false)) ||
          (source.name.is_regular &&
           views_->dialect().names(
               source.name, written.is_regular ? ascii_lower(written.text) : written.text, false)))
        found.push_back({source.name, source.table});
    }
    if (found.size() != 1)
      throw ViewObstacle("it is not clear which table is " + quote(qualifier.back().text));
    return found;
  }

  [[nodiscard]] Expression only_column(const std::vector<NamedSource>& sources,
                                       const SqlName& name) const {
    Expressions found;
    for (const NamedSource& source : sources) {
      for (const std::size_t number : source.table.table->visible_columns()) {
        if (std::ranges::count(source.merged, number) == 0 &&
            views_->dialect().names(name, source.table.table->columns[number].name, true))
          found.push_back(source.table.column(number));
      }
    }
    if (found.size() != 1)
      throw ViewObstacle("it is not clear which column is " + quote(name.text));
    return found.front();
  }

  void add_all_columns(const SqlPath& qualifier, Expressions& columns) const {
    for (const NamedSource& source : sources_named(qualifier)) {
      if (!source.merged.empty()) throw ViewObstacle("it has * with USING");
      for (const std::size_t number : source.table.table->visible_columns())
        columns.push_back(source.table.column(number));
    }
  }

  /// `result` is null for a condition.
  [[nodiscard]] Expression cell_of(const ParsedExpression& parsed, const Column* result) const {
    Expressions columns;
    for (const SqlPath& path : parsed.columns)
      columns.push_back(
          only_column(sources_named(std::span(path).first(path.size() - 1)), path.back()));
    if (parsed.is_column() && result != nullptr) return columns.front();
    SqlExpression sql{parsed.pieces, result};
    sql.pieces.front().insert(0, "(");
    sql.pieces.back() += ')';
    return {std::move(sql), std::move(columns)};
  }

  [[nodiscard]] Expression condition_of(const ParsedCondition& sides) const {
    static const Column of_unknown_type{.name = "operand"};
    if (sides.size() == 1) return cell_of(sides[0], nullptr);
    return {SqlEquality{},
            {cell_of(sides[0], &of_unknown_type), cell_of(sides[1], &of_unknown_type)}};
  }

  const ParsedSelect* select_;
  Views* views_;
  std::vector<NamedSource> sources_;
  JoinChain chain_;
};

}  // namespace

ViewBranch resolve_branch(const ParsedSelect& select, const Table& described, const Table& view,
                          Views& views) {
  return BranchResolver(select, views).branch(described, view);
}

}  // namespace rifd2rme
