#include "algebra/term_shape.hpp"

#include <algorithm>

#include "kb/iri.hpp"

namespace rifd2rme {
namespace {

/// Whether the character never occurs in an IRI-safe value.
bool is_delimiter(char c) { return is_ascii(c) && !is_unreserved(c) && c != '%'; }

bool has_delimiter(const std::string& text) { return std::ranges::any_of(text, is_delimiter); }

std::string delimiters_of(std::span<const std::string> texts) {
  std::string result;
  for (const std::string& text : texts)
    std::ranges::copy_if(text, std::back_inserter(result), is_delimiter);
  return result;
}

/// A constant or a template, as texts with holes between them.
struct Outline {
  const Value* shape;
  std::span<const std::string> texts;
  bool is_natural = false;
  bool holes_are_safe = true;
};

bool kinds_may_agree(const Outline& a, const Outline& b) {
  if (a.shape->kind() != b.shape->kind()) return false;
  if (a.is_natural || b.is_natural)
    return a.shape->type() != Datatype::lang_string && b.shape->type() != Datatype::lang_string;
  return a.shape->type() == b.shape->type() && a.shape->scope() == b.shape->scope();
}

bool texts_may_agree(const Outline& a, const Outline& b) {
  const std::string& first = a.texts.front();
  const std::string& last = a.texts.back();
  if (!first.starts_with(b.texts.front()) && !b.texts.front().starts_with(first)) return false;
  if (!last.ends_with(b.texts.back()) && !b.texts.back().ends_with(last)) return false;
  // Safe values add no delimiters, so `a/{x}` is never `a/{x}/{y}`.
  return !a.holes_are_safe || !b.holes_are_safe || delimiters_of(a.texts) == delimiters_of(b.texts);
}

}  // namespace

TermShape::TermShape(const Expression& term) : template_(as_template(term)) {
  if (term.is_constant()) constant_ = term.constant();
}

bool TermShape::may_equal(const TermShape& other) const {
  if (constant_ && other.constant_) return *constant_ == *other.constant_;
  if ((!constant_ && !template_) || (!other.constant_ && !other.template_)) return true;
  const auto outline = [](const TermShape& term) -> Outline {
    if (term.constant_) return {&*term.constant_, {&term.constant_->text(), 1}};
    const TermTemplate& filled = term.template_.value();
    return {&filled.shape, filled.texts, filled.is_natural,
            std::ranges::all_of(filled.holes, &TermTemplate::Hole::iri_safe)};
  };
  const bool hides_text = (template_ && template_->may_be_converted) ||
                          (other.template_ && other.template_->may_be_converted);
  return kinds_may_agree(outline(*this), outline(other)) &&
         (hides_text || texts_may_agree(outline(*this), outline(other)));
}

std::optional<std::vector<std::pair<Expression, Expression>>> TermShape::cells_to_equate(
    const TermShape& other) const {
  if (!template_ || !other.template_ || template_->texts != other.template_->texts ||
      revealed_cells().size() != template_->holes.size() || other.template_->may_be_converted)
    return std::nullopt;
  std::vector<std::pair<Expression, Expression>> pairs;
  for (const TermTemplate::Hole& hole : template_->holes) {
    const TermTemplate::Hole& twin = other.template_->holes[pairs.size()];
    if (hole.iri_safe != twin.iri_safe) return std::nullopt;
    pairs.emplace_back(hole.cell, twin.cell);
  }
  return pairs;
}

// `{a}{b}` and `{a}-{b}` reveal nothing: "1" and "-2" give what "1-" and "2" give. `{a}/{b}`
// reveals both if the values are IRI-safe. A template with one hole always reveals it.
//
// `{a}-{b}` does reveal both if `b` has only digits, since the last `-` then ends `a`. So holes are
// read from the left and from the right, and one that is left between them is revealed too.
Cells TermShape::revealed_cells(
    const std::function<bool(const Expression&)>& has_only_digits) const {
  if (!template_ || template_->may_be_converted) return {};
  const std::vector<TermTemplate::Hole>& holes = template_->holes;
  const auto ends_at = [&](std::size_t hole, const std::string& text, bool asks) {
    if (holes[hole].iri_safe && has_delimiter(text)) return true;
    return asks && !std::ranges::all_of(text, is_digit) && has_only_digits(holes[hole].cell);
  };
  // The holes from `first` up to `end` are not revealed yet.
  std::size_t first = 0;
  std::size_t end = holes.size();
  for (const bool asks : {false, static_cast<bool>(has_only_digits)}) {
    while (first + 1 < end && ends_at(end - 1, template_->texts[end - 1], asks)) --end;
    while (first + 1 < end && ends_at(first, template_->texts[first + 1], asks)) ++first;
  }
  Cells cells;
  for (std::size_t i = 0; i < holes.size(); ++i) {
    if (i < first || i >= end || first + 1 == end) cells.push_back(&holes[i].cell);
  }
  return cells;
}

std::size_t TermShape::leading_revealed_holes() const {
  if (!template_ || template_->may_be_converted) return 0;
  const std::vector<TermTemplate::Hole>& holes = template_->holes;
  std::size_t count = 0;
  while (count + 1 < holes.size() && holes[count].iri_safe &&
         has_delimiter(template_->texts[count + 1]))
    ++count;
  return count + 1 == holes.size() ? holes.size() : count;
}

std::optional<std::vector<std::pair<const Expression*, std::string>>> TermShape::match(
    const Value& term) const {
  TermShape given;
  given.constant_ = term;
  if (!may_equal(given)) return std::nullopt;
  std::vector<std::pair<const Expression*, std::string>> forms;
  std::string_view rest = term.text();
  for (std::size_t hole = 0, count = leading_revealed_holes(); hole < count; ++hole) {
    if (!rest.starts_with(template_->texts[hole])) return std::nullopt;
    rest.remove_prefix(template_->texts[hole].size());
    // The value ends where the text after it begins, which its first delimiter or its length tells.
    const std::string& after = template_->texts[hole + 1];
    const std::ptrdiff_t length =
        hole + 1 == template_->holes.size()
            ? std::ssize(rest) - std::ssize(after)
            : (std::ranges::find_if(rest, is_delimiter) - rest.begin()) -
                  (std::ranges::find_if(after, is_delimiter) - after.begin());
    if (length < 0) return std::nullopt;
    const std::string_view value = rest.substr(0, static_cast<std::size_t>(length));
    forms.emplace_back(&template_->holes[hole].cell, template_->holes[hole].iri_safe
                                                         ? percent_decode(value)
                                                         : std::string(value));
    rest.remove_prefix(value.size());
  }
  return forms;
}

Shapes shapes_of(const Statement& statement) {
  Shapes shapes;
  for (std::size_t i = 0; i < std::min(statement.terms.size(), shapes.size()); ++i)
    shapes.at(i) = TermShape(statement.terms[i]);
  return shapes;
}

}  // namespace rifd2rme
