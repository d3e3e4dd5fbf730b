#include "algebra/execution/row_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/properties.hpp"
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

RowReader::RowReader(const Scan& scan, const std::vector<KeySet>& keys)
    : scan_(&scan), cells_(scan.selected.size()) {
  std::unordered_map<Expression, const Cell*, ExpressionHash> selected;
  for (std::size_t i = 0; i < cells_.size(); ++i) selected.emplace(scan.selected[i], &cells_[i]);
  for (const Reference& reference : scan.references) {
    ReferenceState& state = references_.emplace_back(ReferenceState{&reference});
    for (const Expression& from : reference.from) state.from.push_back(selected.at(from));
    if (reference.tested_keys) {
      state.keys = &keys.at(references_.size() - 1);
    } else {
      state.target = selected.at(Expression::of(reference.key));
    }
  }
  for (const Expression& cell : scan.construct.cells()) {
    field_numbers_[cell] = fields_.size();
    const ColumnRef* column = cell.column();
    Field& field = fields_.emplace_back();
    field.column = &cell.description();
    field.table = column != nullptr
                      ? column->table
                      : (scan.construct.pivot != nullptr ? scan.construct.pivot : scan.table);
    field.is_of_first_table = column == nullptr || column->alias == 0;
    const auto test = std::ranges::find_if(references_, [&](const ReferenceState& state) {
      return state.keys != nullptr && column != nullptr && state.reference->key == *column;
    });
    field.cell = test == references_.end() ? selected.at(cell) : test->from.front();
    if (test != references_.end()) field.row_is_there = &test->is_there;
  }
}

void RowReader::follow(ReferenceState& state) {
  for (const Cell* cell : state.from) {
    if (!cell->is_null()) continue;
    state.is_there = false;
    return;
  }
  state.is_there =
      state.keys != nullptr ? state.keys->contains(*state.from.front()) : !state.target->is_null();
  if (!state.is_there && state.dangling++ == 0) state.first_dangling = describe_key();
}

bool RowReader::next(Cursor& cursor) {
  if (!cursor.next(cells_)) return false;
  for (ReferenceState& state : references_) follow(state);
  for (Field& field : fields_) {
    field.is_null =
        field.cell->is_null() || (field.row_is_there != nullptr && !*field.row_is_there);
    if (field.is_null) continue;
    field.literal.assign(*field.cell, *field.column);
    if (!field.literal.fits() && field.misfits++ == 0)
      field.first_misfit = fmt::format("{} in {}", field.shown(), describe_key());
  }
  return true;
}

// Without a key, the first cells tell the most.
std::string RowReader::describe_key() const {
  constexpr std::size_t max_cells_shown = 3;
  const Expressions& selected = scan_->selected;
  const auto shown = [&](std::size_t i) {
    return fmt::format("{}={}", selected[i].description().name,
                       cell_text(cells_[i], selected[i].description()));
  };
  const Key key = naming_key(*scan_->table);
  std::vector<std::string> parts;
  for (const std::size_t number : key) {
    const auto found =
        std::ranges::find(selected, Expression::of(ColumnRef{0, scan_->table, number}));
    if (found == selected.end()) continue;
    const auto i = static_cast<std::size_t>(found - selected.begin());
    if (scan_->table->line_column) return fmt::format("line {}", cells_[i].integer);
    parts.push_back(shown(i));
  }
  if (!key.empty() && parts.size() == key.size()) return fmt::format("row ({})", join(parts, ", "));
  parts.clear();
  for (std::size_t i = 0; i < selected.size() && parts.size() < max_cells_shown; ++i) {
    if (field_numbers_.contains(selected[i]) && !selected[i].is_sql_condition() &&
        !selected[i].description().is_hidden)
      parts.push_back(shown(i));
  }
  return parts.empty() ? "a row" : fmt::format("a row with ({})", join(parts, ", "));
}

std::string RowReader::describe_row() const {
  return scan_->table == nullptr ? "no table"
                                 : fmt::format("{}, {}", scan_->table->describe(), describe_key());
}

void RowReader::add_findings(Findings& findings) const {
  // A joined row is read once for each row that refers to it, so its own scan counts better.
  for (const Field& field : fields_) {
    if (field.misfits == 0) continue;
    const Findings::Finding misfit{
        field.describe_column(), "value",
        fmt::format("not of type {}, kept under the type found", field.column->type)};
    findings.add(misfit, scan_, field.misfits, field.first_misfit, field.is_of_first_table);
  }
  for (const ReferenceState& state : references_) {
    const Reference& reference = *state.reference;
    if (!reference.is_foreign_key) continue;
    std::vector<std::string> names;
    for (const Expression& column : reference.from) names.push_back(column.description().name);
    const ColumnRef& from = *reference.from.front().column();
    const Findings::Finding dangling{
        fmt::format("{}, foreign key ({})", from.table->describe(), join(names, ", ")), "reference",
        fmt::format("to a missing row of {} gave no link", reference.key.table->describe())};
    findings.add(dangling, scan_, state.dangling, state.first_dangling, from.alias == 0);
  }
}

std::string Field::describe_column() const {
  return fmt::format("{}, column {}", table->describe(), quote(column->name));
}

}  // namespace rifd2rme
