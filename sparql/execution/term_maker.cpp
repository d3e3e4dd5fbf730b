#include "sparql/execution/term_maker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/fact.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/validation.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

/// Whether each natural literal of the one type has a lexical form that is valid for the other.
bool keeps_its_text(Datatype natural, Datatype declared) {
  return natural == declared || (natural == Datatype::integer && declared == Datatype::decimal) ||
         (is_decimal_type(natural) && is_floating_type(declared));
}

}  // namespace

Error data_error(const Statement& statement, const Error& error) {
  const ExecutableRule& rule = *statement.origin;
  return {rule.position, fmt::format("data error in {}: {}", rule.rule->describe(), error.what()),
          conversion_hint(statement) +
              "--on-error skip leaves such statements out; rifd2rme run names the row"};
}

TermMaker::TermMaker(const Expression& term, const CurrentRow& row)
    : term_(&term), row_(&row), form_(template_of(term)) {
  if (form_ == nullptr && !is_stored(term)) return;
  for_each_cell(term, [&](const Expression& cell) { fields_.push_back(&row.reader->field(cell)); });
}

bool TermMaker::fill(Value& made) const {
  const Value& shape = form_->shape;
  const NaturalLiteral* only = fields_.size() == 1 ? &fields_.front()->literal : nullptr;
  const bool is_text = !shape.is_literal() || shape.type() == Datatype::string ||
                       shape.type() == Datatype::lang_string;
  if (!is_text && (only == nullptr || !form_->texts[0].empty() || !form_->texts[1].empty() ||
                   !keeps_its_text(only->type(), shape.type())))
    return false;

  std::string& text =
      made.rewrite(shape.kind(), form_->is_natural ? only->type() : shape.type(), shape.scope());
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const NaturalLiteral& cell = fields_[i]->literal;
    if (cell.type() == Datatype::string && !is_utf8(cell.lexical())) return false;
    if (!form_->texts[i].empty()) text += form_->texts[i];
    const bool is_safe = !form_->holes[i].iri_safe || cell.type() == Datatype::integer ||
                         std::ranges::all_of(cell.lexical(), is_unreserved);
    if (is_safe) text += cell.lexical();
    if (!is_safe) text += iri_safe(cell.lexical());
  }
  if (!form_->texts.back().empty()) text += form_->texts.back();
  return true;
}

bool TermMaker::make(Value& made) {
  if (std::ranges::any_of(fields_, &Field::is_null)) return false;
  if (form_ == nullptr && !fields_.empty()) {
    row_->dictionary->read(fields_.front()->cell->integer, made);
    return true;
  }
  if (form_ != nullptr && fill(made)) return true;

  const MappedTerm& mapped = *term_->mapped_term();
  try {
    Result value = row_->evaluator->value(term_->arguments.front());
    if (!value) return false;
    if (const std::string_view fault = misplacement(value->kind(), mapped.position); !fault.empty())
      throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
    if (!is_utf8(value->text())) throw Error(quote_briefly(value->text()) + " is not UTF-8");
    made = std::move(*value);
    return true;
  } catch (const Error& error) {
    if (row_->skips_errors) return false;
    if (mapped.statement == nullptr) throw;
    throw data_error(*mapped.statement, error);
  }
}

}  // namespace rifd2rme::sparql
