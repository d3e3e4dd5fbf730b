#include "mapper/export/prepared_term.hpp"

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/rdf/escaping.hpp"

namespace rifd2rme {

PreparedTerm::PreparedTerm(const TermTemplate& term, const RowReader& row,
                           const Abbreviations& abbreviations)
    : kind_(term.shape.kind()), abbreviations_(&abbreviations) {
  const Datatype type = term.shape.type();
  const bool encodes_twice =
      kind_ != Value::Kind::iri && std::ranges::any_of(term.holes, &TermTemplate::Hole::iri_safe);
  if (term.holes.empty() || encodes_twice || type == Datatype::xml_literal ||
      type == Datatype::base64_binary)
    return;
  if (type != Datatype::string && type != Datatype::lang_string && type != Datatype::other)
    checked_type_ = type;
  if (type == Datatype::other && term.shape.is_literal())
    other_check_ = check_of_other_datatype(term.shape.datatype());
  if (term.is_natural) natural_type_ = type;

  bytes_.append(term_opening(term.shape) + escape_text(term.texts.front(), kind_));
  opening_size_ = bytes_.size();
  for (const TermTemplate::Hole& hole : term.holes) {
    holes_.push_back({&row.field(hole.cell), hole.iri_safe,
                      ByteBuffer(escape_text(term.texts[holes_.size() + 1], kind_))});
    constant_size_ += holes_.back().after.size();
  }
  const std::string closing = term_closing(term.shape, abbreviations);
  holes_.back().after.append(closing);
  closing_size_ = closing.size();
  constant_size_ += closing_size_;
  takes_digits_as_they_are_ =
      kind_ != Value::Kind::local && !natural_type_ && !checked_type_ && other_check_ == nullptr &&
      std::ranges::all_of(
          holes_, [](const Hole& hole) { return hole.field->column->kind == SqlKind::integer; });
}

char* PreparedTerm::write_hole(char* out, const Hole& hole) const {
  const NaturalLiteral& literal = hole.field->literal;
  const std::string_view text = literal.lexical();
  if (kind_ == Value::Kind::local) return is_utf8(text) ? write_label(out, text) : nullptr;
  if (literal.type() == Datatype::integer ||
      (literal.type() != Datatype::string && !hole.iri_safe)) {
    return std::ranges::copy(text, out).out;
  }
  return hole.iri_safe ? write_iri_safe(out, text) : write_escaped(out, text);
}

void PreparedTerm::fill_with_any_values() {
  std::size_t size = 0;
  for (const Hole& hole : holes_) {
    if (hole.field->is_null) {
      state_ = State::absent;
      return;
    }
    size += hole.field->literal.lexical().size();
  }
  // Values of one column rarely change their type, so the closing text is kept until they do.
  if (const Datatype type = holes_.front().field->literal.type();
      natural_type_ && natural_type_ != type) {
    natural_type_ = type;
    takes_digits_as_they_are_ = type == Datatype::integer;
    holes_.front().after.clear();
    holes_.front().after.append(term_closing(Value::literal("", type), *abbreviations_));
    constant_size_ = holes_.front().after.size();
  }

  bytes_.truncate(opening_size_);
  char* out = bytes_.reserve(constant_size_ + (longest_escape * size));
  state_ = State::unknown;
  for (const Hole& hole : holes_) {
    out = write_hole(out, hole);
    if (out == nullptr) return;
    out = hole.after.copy_to(out);
  }
  bytes_.commit(out);
  if (checked_type_ || other_check_ != nullptr) {
    const std::string_view lexical = bytes_.view().substr(1, bytes_.size() - 1 - closing_size_);
    if (lexical.find('\\') != std::string_view::npos ||
        !(checked_type_ ? is_valid_lexical(lexical, *checked_type_) : other_check_(lexical)))
      return;
  }
  state_ = State::ready;
}

}  // namespace rifd2rme
