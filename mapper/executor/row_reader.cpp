#include "mapper/executor/row_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string cell_text(const Cell& cell, const Column& column) {
  if (cell.is_null()) return "NULL";
  NaturalLiteral literal;
  literal.assign(cell, column);
  return is_numeric_type(literal.type()) ? std::string(literal.lexical())
                                         : quote_briefly(literal.lexical());
}

}  // namespace

std::string Field::shown() const { return is_null ? "NULL" : cell_text(*cell, *column); }

RowReader::RowReader(const Scan& scan, const ScanQuery& query, const std::vector<KeySet>& keys)
    : scan_(&scan), query_(&query), cells_(query.selected.size()) {
  for (std::size_t number = 1; number < scan.rows.size(); ++number) {
    const Row& row = scan.rows[number];
    if (row.access == Row::Access::join && row.link != Row::Link::forward) continue;
    Reference& reference = references_.emplace_back(Reference{.row = number});
    for (const std::size_t column : row.from_columns)
      reference.from.push_back(selected({row.from, column}));
    if (row.access == Row::Access::join) reference.target = selected({number, row.columns.front()});
    if (row.access == Row::Access::key_test) reference.keys = &keys[number];
  }
  for (const Statement& statement : scan.statements) {
    Statement::for_each_part_of(statement, [&](const Expression& part) {
      if (part.kind == Expression::Kind::cell && !places_.contains(part.cell)) add_field(part.cell);
    });
  }
}

const Cell* RowReader::selected(CellRef cell) const {
  return &cells_[static_cast<std::size_t>(std::ranges::lower_bound(query_->selected, cell) -
                                          query_->selected.begin())];
}

void RowReader::add_field(CellRef cell) {
  places_[cell] = fields_.size();
  Field& field = fields_.emplace_back();
  field.column = &scan_->column(cell);
  const Row& row = scan_->rows[cell.row];
  if (row.access == Row::Access::join) {
    field.cell = selected(cell);
    return;
  }
  const Reference& reference = *std::ranges::find(references_, cell.row, &Reference::row);
  field.cell = reference.from[static_cast<std::size_t>(std::ranges::find(row.columns, cell.column) -
                                                       row.columns.begin())];
  field.row_is_there = &reference.is_there;
}

void RowReader::follow(Reference& reference) {
  for (const Cell* cell : reference.from) {
    if (!cell->is_null()) continue;
    reference.is_there = false;
    return;
  }
  if (reference.keys != nullptr) {
    reference.is_there = reference.keys->contains(*reference.from.front());
  } else {
    reference.is_there = reference.target == nullptr || !reference.target->is_null();
  }
  if (!reference.is_there && reference.dangling++ == 0) reference.first_dangling = describe_key();
}

bool RowReader::next(Cursor& cursor) {
  if (!cursor.next(cells_)) return false;
  ++rows_read_;
  for (Reference& reference : references_) follow(reference);
  for (Field& field : fields_) {
    field.is_null =
        field.cell->is_null() || (field.row_is_there != nullptr && !*field.row_is_there);
    if (field.is_null) continue;
    field.literal.assign(*field.cell, *field.column);
    if (!field.literal.fits() && field.misfits++ == 0) {
      field.first_misfit = fmt::format("{} in {}", field.shown(), describe_key());
    }
  }
  return true;
}

std::string RowReader::describe_key() const {
  const Table& table = *scan_->rows.front().table;
  std::vector<std::string> parts;
  for (const std::size_t column : naming_key(table)) {
    if (!std::ranges::binary_search(query_->selected, CellRef{0, column})) return "a row";
    parts.push_back(fmt::format("{}={}", table.columns[column].name,
                                cell_text(*selected({0, column}), table.columns[column])));
  }
  return parts.empty() ? fmt::format("row {}", rows_read_)
                       : fmt::format("row ({})", join(parts, ", "));
}

std::string RowReader::describe_row() const {
  return scan_->rows.empty()
             ? "no table"
             : fmt::format("{}, {}", scan_->rows.front().table->describe(), describe_key());
}

void RowReader::add_findings(Findings& findings) const {
  // A joined row is read once for each row that refers to it, so its own scan counts better.
  for (const auto& [cell, place] : places_) {
    const Field& field = fields_[place];
    const Findings::Finding misfit{
        fmt::format("{}, column {}", scan_->rows[cell.row].table->describe(),
                    quote(field.column->name)),
        "value", fmt::format("not of type {}, kept under the type found", field.column->type)};
    findings.add(misfit, scan_, field.misfits, field.first_misfit, cell.row == 0);
  }
  for (const Reference& reference : references_) {
    const Row& row = scan_->rows[reference.row];
    if (row.link != Row::Link::forward) continue;
    const Table& from = *scan_->rows[row.from].table;
    const Findings::Finding dangling{
        fmt::format("{}, foreign key ({})", from.describe(),
                    join(from.names_of(row.from_columns), ", ")),
        "reference", fmt::format("to a missing row of {} gave no link", row.table->describe())};
    findings.add(dangling, scan_, reference.dangling, reference.first_dangling, row.from == 0);
  }
}

}  // namespace rifd2rme
