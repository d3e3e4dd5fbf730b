// A term of a scan as bytes: constant runs that are escaped once, with cells copied between them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "algebra/execution/row_reader.hpp"
#include "algebra/term_template.hpp"
#include "kb/other_datatypes.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/byte_buffer.hpp"

namespace rifd2rme {

class PreparedTerm {
 public:
  /// In order of precedence, for a statement whose terms are in different states.
  enum class State : std::uint8_t {
    ready,
    unknown,  ///< The evaluator must work out the term, or what is wrong with it.
    absent,
  };

  /// A term that is the same in every row.
  explicit PreparedTerm(std::string_view text) : bytes_(text), state_(State::ready) {}
  /// A term that is `unknown` in every row.
  PreparedTerm() = default;
  PreparedTerm(const TermTemplate& term, const RowReader& row, const Abbreviations& abbreviations);

  [[nodiscard]] bool has_holes() const { return !holes_.empty(); }
  /// Fills the holes from the current row. It allocates only while its buffer grows.
  void fill() {
    if (!takes_digits_as_they_are_ || !fill_with_digits()) fill_with_any_values();
  }

  [[nodiscard]] State state() const { return state_; }
  [[nodiscard]] const ByteBuffer& bytes() const { return bytes_; }

 private:
  struct Hole {
    const Field* field = nullptr;
    bool iri_safe = false;
    ByteBuffer after;
  };

  /// The commonest case. False unless all cells are integers.
  bool fill_with_digits() {
    bytes_.truncate(opening_size_);
    char* out = bytes_.reserve(constant_size_ + (holes_.size() * NaturalLiteral::max_digits));
    for (const Hole& hole : holes_) {
      const NaturalLiteral& literal = hole.field->literal;
      if (hole.field->is_null || !literal.holds_digits() || literal.type() != Datatype::integer)
        return false;
      std::memcpy(out, literal.lexical().data(), NaturalLiteral::max_digits);
      out = hole.after.copy_to(out + literal.lexical().size());
    }
    bytes_.commit(out);
    state_ = State::ready;
    return true;
  }

  void fill_with_any_values();
  char* write_hole(char* out, const Hole& hole) const;

  ByteBuffer bytes_;  ///< It keeps the text before the first hole from row to row.
  State state_ = State::unknown;
  Value::Kind kind_ = Value::Kind::literal;
  std::vector<Hole> holes_;
  /// Whether integers need no escape and no check here, and the closing text is right for them.
  bool takes_digits_as_they_are_ = false;
  std::size_t opening_size_ = 0;
  std::size_t closing_size_ = 0;
  std::size_t constant_size_ = 0;
  /// For a natural literal, the datatype that the closing text names.
  std::optional<Datatype> natural_type_;
  /// The datatype whose lexical space the text must be checked against.
  std::optional<Datatype> checked_type_;
  LexicalCheck other_check_ = nullptr;  ///< The same for a datatype that RIF lacks.
  const Abbreviations* abbreviations_ = nullptr;
};

}  // namespace rifd2rme
