#include "database/files/virtual_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

struct TableBinding {
  FileTable* table = nullptr;
  SqliteConnection::Watch* watch = nullptr;
};

struct VirtualTable : sqlite3_vtab {
  TableBinding binding;
};

enum class Access : std::uint8_t { in_order, by_index };

/// Runs the work of a callback, and keeps what it throws for `SqliteConnection::failure`.
template <typename Work>
int guarded(const TableBinding& binding, const Work& work) {
  try {
    work();
    return SQLITE_OK;
  } catch (...) {
    binding.watch->failure = std::current_exception();
    return SQLITE_ERROR;
  }
}

class VirtualCursor : public sqlite3_vtab_cursor {
 public:
  explicit VirtualCursor(FileTable& table)
      : sqlite3_vtab_cursor{}, table_(&table), row_(table.rows()) {}

  /// `plan` has a relation for each bound, or the positions of the cells that are looked up.
  void start(Access access, std::string_view plan, std::span<sqlite3_value* const> values) {
    access_ = access;
    if (access == Access::by_index) {
      look_up(plan, values);
    } else {
      bound(plan, values);
    }
    advance();
  }

  void advance() {
    if (access_ == Access::in_order) {
      is_at_end_ = !row_.next() || row_.number() > last_;
      return;
    }
    is_at_end_ = candidates_.empty();
    if (is_at_end_) return;
    row_.fetch(RowIndex::address_of(candidates_.front()));
    candidates_ = candidates_.subspan(1);
  }

  [[nodiscard]] bool is_at_end() const { return is_at_end_; }
  [[nodiscard]] std::int64_t number() const { return static_cast<std::int64_t>(row_.number()); }

  void give(sqlite3_context* context, std::size_t column) {
    const sqlite3_destructor_type copied = SQLITE_TRANSIENT;  // NOLINT: SQLite's macro
    const Cell& cell = row_.cell(table_->position_of(column));
    const auto size = static_cast<int>(cell.bytes.size());
    switch (cell.storage) {
      case Cell::Storage::null: break;
      case Cell::Storage::integer: sqlite3_result_int64(context, cell.integer); break;
      case Cell::Storage::real: sqlite3_result_double(context, cell.real); break;
      case Cell::Storage::text:
        // Unless SQLite finds the NUL at its end, it allocates again for each value.
        text_ = cell.bytes;
        sqlite3_result_text(context, text_.c_str(),
                            text_.find('\0') == std::string::npos ? -1 : size, copied);
        break;
      case Cell::Storage::blob:
        sqlite3_result_blob(context, cell.bytes.data(), size, copied);
        break;
    }
  }

 private:
  // SQLite tests each row again, so the bounds need only be wide enough.
  void bound(std::string_view relations, std::span<sqlite3_value* const> values) {
    std::uint64_t first = 1;
    last_ = UINT64_MAX;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (sqlite3_value_type(values[i]) != SQLITE_INTEGER) continue;
      const auto limit =
          static_cast<std::uint64_t>(std::max<sqlite3_int64>(sqlite3_value_int64(values[i]), 0));
      if (relations[i] == '>') first = std::max(first, limit);
      if (relations[i] == '<') last_ = std::min(last_, limit);
    }
    row_.seek(first);
  }

  void look_up(std::string_view plan, std::span<sqlite3_value* const> values) {
    if (plan != plan_of_index_) {
      Key positions;
      for (const std::string_view position : split(trim(plan), " "))
        positions.push_back(std::stoul(std::string(position)));
      index_ = &table_->index(positions);
      plan_of_index_ = plan;
    }
    std::uint64_t hash = 0;
    Cell cell;
    for (sqlite3_value* value : values) {
      read_cell(value, cell);
      hash = hash_with_cell(hash, cell);
      if (cell.is_null()) break;
    }
    candidates_ = cell.is_null() ? std::span<const std::uint64_t>() : index_->find(hash);
  }

  FileTable* table_;
  RowStoreReader row_;
  Access access_ = Access::in_order;
  bool is_at_end_ = true;
  std::uint64_t last_ = 0;
  const RowIndex* index_ = nullptr;
  std::string plan_of_index_;
  std::string text_;
  std::span<const std::uint64_t> candidates_;
};

/// The constraints that one way of reading can use, by their numbers.
struct AccessPlan {
  std::vector<int> constraints;
  std::string text;
};

AccessPlan plan_access(const FileTable& table, sqlite3_index_info& info, Access access) {
  AccessPlan plan;
  for (int i = 0; i < info.nConstraint; ++i) {
    const auto& constraint = info.aConstraint[i];
    if (constraint.usable == 0 || constraint.iColumn < 0) continue;
    const std::size_t position = table.position_of(static_cast<std::size_t>(constraint.iColumn));
    const bool is_lower =
        constraint.op == SQLITE_INDEX_CONSTRAINT_GE || constraint.op == SQLITE_INDEX_CONSTRAINT_GT;
    const bool is_upper =
        constraint.op == SQLITE_INDEX_CONSTRAINT_LE || constraint.op == SQLITE_INDEX_CONSTRAINT_LT;
    if (access == Access::in_order && position == number_position && (is_lower || is_upper)) {
      plan.text += is_lower ? '>' : '<';
    } else if (access == Access::by_index && constraint.op == SQLITE_INDEX_CONSTRAINT_EQ &&
               sqlite3_stricmp(sqlite3_vtab_collation(&info, i), "BINARY") == 0) {
      plan.text += fmt::format("{} ", position);
    } else {
      continue;
    }
    plan.constraints.push_back(i);
  }
  return plan;
}

// A thread's part of a table is a range. It must stay the outer loop, or each part would cost as
// much as the whole. So a range wins over an equality.
void choose_access(FileTable& table, sqlite3_index_info& info) {
  constexpr double rows_of_a_copy = 1e6;
  constexpr double rows_of_a_range = 16384;
  constexpr double cost_of_a_look_up = 20;
  double rows =
      table.is_copy() ? rows_of_a_copy : std::max(100.0, static_cast<double>(table.rows().size()));
  AccessPlan plan = plan_access(table, info, Access::in_order);
  if (!plan.constraints.empty()) rows = std::min(rows / 2, rows_of_a_range);
  info.estimatedCost = rows;
  if (AccessPlan equalities = plan_access(table, info, Access::by_index);
      plan.constraints.empty() && !equalities.constraints.empty()) {
    plan = std::move(equalities);
    info.idxNum = static_cast<int>(Access::by_index);
    rows = std::max(1.0, 8.0 / static_cast<double>(plan.constraints.size()));
    info.estimatedCost = cost_of_a_look_up + rows;
  } else if (info.nOrderBy == 1 && info.aOrderBy[0].desc == 0 && info.aOrderBy[0].iColumn >= 0) {
    info.orderByConsumed = static_cast<int>(
        table.position_of(static_cast<std::size_t>(info.aOrderBy[0].iColumn)) == number_position);
  }
  info.estimatedRows = static_cast<sqlite3_int64>(rows);
  int argument = 0;
  for (const int constraint : plan.constraints)
    info.aConstraintUsage[constraint].argvIndex = ++argument;
  info.idxStr = sqlite3_mprintf("%s", plan.text.c_str());
  info.needToFreeIdxStr = 1;
  if (info.idxStr == nullptr) throw std::bad_alloc();
}

std::string declaration_of(const Table& table) {
  std::vector<std::string> columns;
  columns.reserve(table.columns.size());
  for (const Column& column : table.columns)
    columns.push_back(fmt::format("{} {}{}", enclose(column.name, '"'),
                                  declared_type_of(column.kind),
                                  column.is_hidden ? " HIDDEN" : ""));
  return fmt::format("CREATE TABLE file ({})", join(columns, ", "));
}

const TableBinding& binding_of(sqlite3_vtab* table) {
  return static_cast<VirtualTable*>(table)->binding;
}
VirtualCursor& cursor_of(sqlite3_vtab_cursor* cursor) {
  return *static_cast<VirtualCursor*>(cursor);
}

// With no xCreate, the module is itself a table of its name.
sqlite3_module file_module() {
  sqlite3_module module{};
  module.xConnect = [](sqlite3* database, void* bound, int, const char* const*, sqlite3_vtab** made,
                       char**) {
    const TableBinding& binding = *static_cast<TableBinding*>(bound);
    return guarded(binding, [&] {
      const Table& table = binding.table->table();
      if (!table.fault.empty()) binding.table->rows();
      if (sqlite3_declare_vtab(database, declaration_of(table).c_str()) != SQLITE_OK)
        throw Error(fmt::format("cannot read {}: {}", table.describe(), sqlite3_errmsg(database)));
      *made = new VirtualTable{{}, binding};
    });
  };
  module.xDisconnect = [](sqlite3_vtab* table) {
    delete static_cast<VirtualTable*>(table);
    return SQLITE_OK;
  };
  module.xBestIndex = [](sqlite3_vtab* table, sqlite3_index_info* info) {
    return guarded(binding_of(table), [&] { choose_access(*binding_of(table).table, *info); });
  };
  module.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** made) {
    return guarded(binding_of(table), [&] { *made = new VirtualCursor(*binding_of(table).table); });
  };
  module.xClose = [](sqlite3_vtab_cursor* cursor) {
    delete &cursor_of(cursor);
    return SQLITE_OK;
  };
  module.xFilter = [](sqlite3_vtab_cursor* cursor, int access, const char* plan, int count,
                      sqlite3_value** values) {
    return guarded(binding_of(cursor->pVtab), [&] {
      cursor_of(cursor).start(static_cast<Access>(access), plan,
                              {values, static_cast<std::size_t>(count)});
    });
  };
  module.xNext = [](sqlite3_vtab_cursor* cursor) {
    return guarded(binding_of(cursor->pVtab), [&] { cursor_of(cursor).advance(); });
  };
  module.xEof = [](sqlite3_vtab_cursor* cursor) {
    return static_cast<int>(cursor_of(cursor).is_at_end());
  };
  module.xColumn = [](sqlite3_vtab_cursor* cursor, sqlite3_context* context, int column) {
    return guarded(binding_of(cursor->pVtab),
                   [&] { cursor_of(cursor).give(context, static_cast<std::size_t>(column)); });
  };
  module.xRowid = [](sqlite3_vtab_cursor* cursor, sqlite3_int64* number) {
    *number = cursor_of(cursor).number();
    return SQLITE_OK;
  };
  return module;
}

}  // namespace

void add_virtual_table(SqliteConnection& connection, FileTable& table) {
  static const sqlite3_module module = file_module();
  const int status =
      sqlite3_create_module_v2(connection.handle(), table.sql_name().c_str(), &module,
                               new TableBinding{&table, &connection.watch()},
                               [](void* binding) { delete static_cast<TableBinding*>(binding); });
  if (status != SQLITE_OK) throw connection.failure();
}

}  // namespace rifd2rme
