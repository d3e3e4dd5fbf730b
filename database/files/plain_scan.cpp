#include "database/files/plain_scan.hpp"

#include <algorithm>

#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

class PlainScan final : public Cursor {
 public:
  explicit PlainScan(FileTable& table) : table_(&table), row_(table.rows()) {}

  bool select(const sql::Item& item) { return add_position(item.value, selected_); }

  bool restrict_to(const sql::Expression& condition) {
    if (std::holds_alternative<sql::And>(condition.head))
      return std::ranges::all_of(condition.arguments,
                                 [&](const sql::Expression& part) { return restrict_to(part); });
    const auto* form = std::get_if<sql::Form>(&condition.head);
    if (form == nullptr) return false;
    if (form->pieces == std::vector<std::string>{"", " IS NOT NULL"})
      return add_position(condition.arguments[0], required_);
    Key bounded;
    if (form->pieces != std::vector<std::string>{"", " BETWEEN ", " AND ", ""} ||
        !add_position(condition.arguments[0], bounded) || bounded.front() != number_position)
      return false;
    const auto bound = [&](std::size_t i) {
      return std::stoull(std::get<sql::Form>(condition.arguments[i].head).pieces.front());
    };
    row_.seek(bound(1));
    last_ = bound(2);
    return true;
  }

  bool next(std::span<Cell> cells) override {
    do {
      if (!row_.next() || row_.number() > last_) return false;
      if (row_.number() % 4096 == 0) stop_if_cancelled();
    } while (std::ranges::any_of(
        required_, [&](std::size_t position) { return row_.cell(position).is_null(); }));
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = row_.cell(selected_[i]);
    return true;
  }

 private:
  bool add_position(const sql::Expression& value, Key& positions) const {
    const auto* name = std::get_if<sql::ColumnName>(&value.head);
    const std::vector<Column>& columns = table_->table().columns;
    const auto column =
        name == nullptr ? columns.end() : std::ranges::find(columns, name->name, &Column::name);
    if (column != columns.end())
      positions.push_back(table_->position_of(static_cast<std::size_t>(column - columns.begin())));
    return column != columns.end();
  }

  FileTable* table_;
  RowStoreReader row_;
  Key selected_;
  Key required_;
  std::uint64_t last_ = UINT64_MAX;
};

}  // namespace

sql::Expression row_range(const Table& table, std::uint64_t first, std::uint64_t last) {
  return sql::form("{0} BETWEEN {1} AND {2}",
                   sql::column("t0", table.columns[table.range_key.front()].name), first, last);
}

std::unique_ptr<Cursor> plain_scan(const sql::Select& select, const FileCatalog& catalog) {
  const auto* name = std::get_if<std::string>(&select.from.front().rows);
  FileTable* table = name == nullptr ? nullptr : catalog.find({.sql = *name});
  if (table == nullptr || select.items.empty() || select.is_distinct || !select.group_by.empty() ||
      !select.order_by.empty() || select.limit || !select.union_all.empty())
    return nullptr;
  auto scan = std::make_unique<PlainScan>(*table);
  const bool is_plain =
      std::ranges::all_of(select.items,
                          [&](const sql::Item& item) { return scan->select(item); }) &&
      scan->restrict_to(sql::all_of(select.where));
  return is_plain ? std::move(scan) : nullptr;
}

}  // namespace rifd2rme
