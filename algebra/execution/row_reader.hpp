// The current row of a scan, as the natural literals of the cells that its statements use.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "algebra/execution/findings.hpp"
#include "algebra/execution/key_set.hpp"

namespace rifd2rme {

/// A cell that statements use.
struct Field {
  NaturalLiteral literal;
  bool is_null = true;
  const Cell* cell = nullptr;
  const Column* column = nullptr;
  const bool* row_is_there = nullptr;  ///< For a row that is not joined in SQL.
  const Table* table = nullptr;        ///< The table or view that messages say it is of.
  bool is_of_first_table = false;
  std::uint64_t misfits = 0;
  std::string first_misfit;

  /// The value as messages have it.
  [[nodiscard]] std::string shown() const;
  /// Such as `table "t", column "c"`.
  [[nodiscard]] std::string describe_column() const;
};

class RowReader {
 public:
  /// `keys` has an entry for each of the scan's references, if any is a key test.
  explicit RowReader(const Scan& scan, const std::vector<KeySet>& keys = {});

  /// False after the last row.
  bool next(Cursor& cursor);
  /// The reference stays valid, and follows the current row.
  [[nodiscard]] const Field& field(const Expression& cell) const {
    return fields_[field_numbers_.at(cell)];
  }
  /// Such as `table "person", row (id=7)`.
  [[nodiscard]] std::string describe_row() const;
  /// Adds the values that did not fit their column, and the references to missing rows.
  void add_findings(Findings& findings) const;

 private:
  /// How one of the scan's references fares.
  struct ReferenceState {
    const Reference* reference = nullptr;
    std::vector<const Cell*> from;
    const Cell* target = nullptr;  ///< NULL if a join found no row.
    const KeySet* keys = nullptr;
    bool is_there = false;
    std::uint64_t dangling = 0;
    std::string first_dangling;
  };

  void follow(ReferenceState& state);
  [[nodiscard]] std::string describe_key() const;

  const Scan* scan_;
  std::vector<Cell> cells_;
  std::vector<ReferenceState> references_;
  std::vector<Field> fields_;
  std::unordered_map<Expression, std::size_t, ExpressionHash> field_numbers_;
};

}  // namespace rifd2rme
