#include "sparql/planning/term_identity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme::sparql {
namespace {

const Expression* made_term(const Expression& term) {
  return term.mapped_term() == nullptr ? nullptr : term.arguments.data();
}

/// The base, if the term is an IRI whose text, or the rest of it after the base, is in one cell.
const std::string* base_of_whole_iri(const Expression& term) {
  const Expression* made = made_term(term);
  if (made == nullptr || template_of(term) != nullptr || !made->is_call_of(vocabulary::iri) ||
      !made->arguments[1].is_constant())
    return nullptr;
  const std::optional<TermTemplate> text = as_template(made->arguments[0]);
  const bool is_one_cell =
      text && text->texts == std::vector<std::string>(2) && !text->holes[0].iri_safe;
  return is_one_cell ? &made->arguments[1].constant().text() : nullptr;
}

/// Whether two values of such a column never give one literal of the template's datatype.
bool is_converted_one_to_one(const TermTemplate& form, const Column& column) {
  const Datatype from = natural_datatype(column.kind);
  const Datatype to = form.shape.type();
  if (form.texts != std::vector<std::string>(2) || from == Datatype::other) return false;
  return from == to ||
         (is_numeric_type(from) && (is_numeric_type(to) || to == Datatype::boolean)) ||
         (from == Datatype::date && to == Datatype::date_time);
}

bool can_compare_forms(const Column& a, const Column& b, const ValueDialect& values) {
  const FormEquality equality = values.form_equality(a, b);
  if (equality == FormEquality::exact) return true;
  const bool have_forms = !values.lexical_form(a).empty() && !values.lexical_form(b).empty();
  if (equality != FormEquality::necessary) return have_forms && values.abilities.hashes_any_join;
  return have_forms || (!values.distinguishing_key(a).empty() && a.type == b.type);
}

/// Whether both are the same columns of one table, and a key of it.
bool are_one_key(const Expressions& some, const Expressions& others, Planning& planning) {
  const ColumnRef* first = some.front().column();
  const ColumnRef* second = others.front().column();
  if (first == nullptr || second == nullptr || first->table != second->table) return false;
  Key key;
  for (std::size_t i = 0; i < some.size(); ++i) {
    key.push_back(some[i].column() == nullptr ? SIZE_MAX : some[i].column()->number);
    if (some[i] != Expression::of(ColumnRef{first->alias, first->table, key.back()}) ||
        others[i] != Expression::of(ColumnRef{second->alias, first->table, key.back()}))
      return false;
  }
  return first->table->is_unique(key) && std::ranges::all_of(some, [&](const Expression& cell) {
           const Column& column = cell.description();
           return column.is_hidden || column.kind == SqlKind::integer ||
                  column.kind == SqlKind::character ||
                  (planning.facts() != nullptr &&
                   planning.facts()->has_distinct_lexical_forms(*cell.column()));
         });
}

bool are_same_columns(const Expressions& some, const Expressions& others) {
  return std::ranges::equal(some, others, [](const Expression& a, const Expression& b) {
    return a.column() != nullptr && b.column() != nullptr && &a.description() == &b.description();
  });
}

/// Whether the terms are the same just if their cells have the same forms, one by one.
bool are_same_by_cells(const Expression& a, const Expression& b, Planning& planning) {
  if (is_stored(a) || is_stored(b)) return is_stored(a) && is_stored(b);
  const Expressions some = cells_of(a);
  const Expressions others = cells_of(b);
  const auto reveal_all = [&](bool asks) {
    return revealed_cells(a, planning, asks).size() == some.size() &&
           revealed_cells(b, planning, asks).size() == others.size();
  };
  if (const std::string* base = base_of_whole_iri(a))
    return base_of_whole_iri(b) != nullptr && *base == *base_of_whole_iri(b) && reveal_all(true);

  const TermTemplate* first = template_of(a);
  const TermTemplate* second = template_of(b);
  if (first == nullptr || second == nullptr || first->texts != second->texts ||
      outline_of(a) != outline_of(b) ||
      !std::ranges::equal(first->holes, second->holes, {}, &TermTemplate::Hole::iri_safe,
                          &TermTemplate::Hole::iri_safe))
    return false;
  const bool is_by_value = first->may_be_converted || second->may_be_converted ||
                           first->is_natural || second->is_natural;
  if (is_by_value && !outline_of(a)->is_string() &&
      some.front().description().kind != others.front().description().kind)
    return false;
  if (outline_of(a)->is_literal() && outline_of(a)->datatype().empty()) return false;
  if (reveal_all(false)) return true;
  // A hole that has only digits ends at the same place in both texts only if both are such.
  const auto kind_of = [](const Expression& cell) { return cell.description().kind; };
  if (std::ranges::equal(some, others, {}, kind_of, kind_of) && reveal_all(true)) return true;
  return are_same_columns(some, others) && identifies_its_row(a, planning) &&
         identifies_its_row(b, planning);
}

/// The ways in which a text can be read as a template's texts with values between them.
class TemplateReader {
 public:
  explicit TemplateReader(const TermTemplate& form) : form_(&form) {}

  std::vector<std::vector<std::string>> readings;

  /// False if there are too many to list.
  bool read(std::string_view text) {
    constexpr std::size_t max_steps = 2000;
    steps_left_ = max_steps;
    if (text.starts_with(form_->texts.front())) read_hole(text.substr(form_->texts.front().size()));
    return steps_left_ != 0;
  }

 private:
  void read_hole(std::string_view rest) {
    const std::size_t hole = values_.size();
    if (hole == form_->holes.size()) {
      if (rest.empty()) readings.push_back(values_);
      return;
    }
    const std::string& after = form_->texts[hole + 1];
    const bool is_last = hole + 1 == form_->holes.size();
    for (std::size_t end = is_last ? rest.size() - std::min(rest.size(), after.size()) : 0;
         steps_left_ != 0 && (end = rest.find(after, end)) != std::string_view::npos;
         ++end, steps_left_ -= steps_left_ != 0 ? 1 : 0) {
      const std::string_view written = rest.substr(0, end);
      const bool is_encoded = form_->holes[hole].iri_safe;
      std::string value = is_encoded ? percent_decode(written) : std::string(written);
      if (!is_utf8(value) || (is_encoded && iri_safe(value) != written)) continue;
      values_.push_back(std::move(value));
      read_hole(rest.substr(end + after.size()));
      values_.pop_back();
    }
  }

  const TermTemplate* form_;
  std::vector<std::string> values_;
  std::size_t steps_left_ = 0;
};

/// Whether a look-up of this form finds only the values that have it.
bool is_looked_up_exactly(const Column& column, const std::string& lexical,
                          const ValueDialect& values) {
  if (values.form_equality(column, column) != FormEquality::exact ||
      column.kind == SqlKind::timestamp)
    return false;
  if (column.kind == SqlKind::other)
    return column.type == "UUID" && lexical == ascii_lower(lexical);
  const std::optional<std::string> canonical =
      canonical_lexical(lexical, natural_datatype(column.kind));
  return canonical ? *canonical == lexical : !is_valid_lexical(lexical, Datatype::double_precision);
}

Narrowing has_one_form_of(const Expression& cell, std::vector<std::string> forms,
                          Planning& planning) {
  const Column& column = cell.description();
  const ValueDialect& values = *planning.values;
  if (column.is_hidden && cell.column()->table->is_numbered) return Narrowing::unknown();
  // No value of a column has a form that is valid for its type, but not the canonical one.
  std::erase_if(forms, [&](const std::string& lexical) {
    const bool is_canonical_type =
        column.kind == SqlKind::integer || column.kind == SqlKind::decimal;
    return is_canonical_type &&
           canonical_lexical(lexical, natural_datatype(column.kind)).value_or(lexical) != lexical;
  });
  std::ranges::sort(forms);
  forms.erase(std::ranges::unique(forms).begin(), forms.end());
  if (forms.empty()) return Narrowing::of(false);

  Narrowing found = Narrowing::unknown();
  if (const std::optional<sql::Expression> written =
          planning.source->dialect().looks_up(stand_in(cell, 0), forms)) {
    found.condition = condition_from(*written, {cell});
    found.is_exact =
        is_never(found.condition) || std::ranges::all_of(forms, [&](const std::string& lexical) {
          return is_looked_up_exactly(column, lexical, values);
        });
  }
  const std::string form = values.lexical_form(column);
  const auto has_nul = [](const std::string& lexical) {
    return lexical.find('\0') != std::string::npos;
  };
  if (found.is_exact || form.empty() || values.spellings.text.empty() ||
      std::ranges::any_of(forms, has_nul))
    return found;
  const Column& text = computed_column(Datatype::string);
  Expressions texts;
  texts.reserve(forms.size());
  for (std::string& lexical : forms)
    texts.push_back(sql_value(values.spellings.text,
                              {Expression::of(Value::string(std::move(lexical)))}, text));
  return {all_hold({found.condition, is_among(sql_value(form, {cell}, text), std::move(texts))})};
}

/// Each reading has a form for each cell.
Narrowing has_one_reading_of(const Expressions& cells,
                             const std::vector<std::vector<std::string>>& readings,
                             Planning& planning) {
  constexpr std::size_t max_listed = 50;
  const auto is_by_cells = [&](std::span<const std::vector<std::string>> some) {
    std::vector<Narrowing> parts;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      std::vector<std::string> forms;
      forms.reserve(some.size());
      for (const std::vector<std::string>& reading : some) forms.push_back(reading[i]);
      parts.push_back(has_one_form_of(cells[i], std::move(forms), planning));
    }
    return all_hold(std::move(parts));
  };
  if (cells.size() == 1) return is_by_cells(readings);
  if (readings.size() > max_listed) return {is_by_cells(readings).condition, false};
  std::vector<Narrowing> ways;
  ways.reserve(readings.size());
  for (const std::vector<std::string>& reading : readings)
    ways.push_back(is_by_cells({&reading, 1}));
  return any_holds(std::move(ways));
}

std::string signature_of(const Column& column) {
  const bool is_plain = column.exact_as == "integer" || column.exact_as == "text";
  return fmt::format("[{} {} {} {} {} {} {}]", static_cast<int>(column.kind),
                     is_plain ? "" : column.type, column.exact_as, column.collation,
                     column.padded_to, column.is_stored, column.is_hidden);
}

}  // namespace

Expression natural_term(Expression cell) {
  static const TermShape natural(sql_value("", {}, computed_column(Datatype::string)));
  return {MappedTerm{nullptr, Statement::object, &natural}, {std::move(cell)}};
}

const TermTemplate* template_of(const Expression& term) {
  const MappedTerm* mapped = term.mapped_term();
  return mapped == nullptr || mapped->shape == nullptr || !mapped->shape->form()
             ? nullptr
             : &*mapped->shape->form();
}

bool is_stored(const Expression& term) {
  return term.mapped_term() != nullptr && term.mapped_term()->shape == nullptr;
}

std::optional<Value> outline_of(const Expression& term) {
  if (const TermTemplate* form = template_of(term))
    return form->is_natural
               ? Value::literal("", natural_datatype(term.arguments.front().description().kind))
               : form->shape;
  const Expression* made = made_term(term);
  if (made == nullptr) return std::nullopt;
  if (made->is_call_of(vocabulary::iri)) return Value::iri("");
  if (made->is_call_of(vocabulary::literal) || made->is_call_of(vocabulary::lang_literal))
    return Value::literal("", Datatype::other);
  return std::nullopt;
}

bool may_be_same(const Expression& a, const Expression& b) {
  Expressions presence;
  const Expression& first = without_presence(a, presence);
  const Expression& second = without_presence(b, presence);
  if (first.is_constant() && second.is_constant())
    return matches_by_value(first.constant(), second.constant());
  if (first.is_constant())
    return may_be_same(second,
                       first);  // NOLINT(*-suspicious-call-argument): the constant goes last
  const std::optional<Value> outline = outline_of(first);
  const std::optional<Value> other = second.is_constant() ? second.constant() : outline_of(second);
  if (outline && other && outline->kind() != other->kind()) return false;
  if (template_of(first) == nullptr) return true;
  const TermShape& shape = *first.mapped_term()->shape;
  if (second.is_constant())
    return !has_one_spelling(second.constant()) || shape.match(second.constant()).has_value();
  return template_of(second) == nullptr || shape.may_equal(*second.mapped_term()->shape);
}

std::optional<Expressions> same_term_conditions(const Expression& a, const Expression& b,
                                                Planning& planning) {
  if (a == b) return Expressions();
  if (a.mapped_term() == nullptr || b.mapped_term() == nullptr ||
      !are_same_by_cells(a, b, planning))
    return std::nullopt;
  const Expressions some = cells_of(a);
  const Expressions others = cells_of(b);
  const bool can_compare =
      std::ranges::equal(some, others, [&](const Expression& x, const Expression& y) {
        return can_compare_forms(x.description(), y.description(), *planning.values);
      });
  if (!can_compare && !are_one_key(some, others, planning)) return std::nullopt;
  Expressions conditions;
  for (std::size_t i = 0; i < some.size(); ++i) {
    if (some[i] != others[i])
      conditions.push_back({SqlEquality{SqlEquality::Link::lexical}, {some[i], others[i]}});
  }
  return conditions;
}

Narrowing has_text_of_one(const Expression& term, std::span<const Value> constants,
                          Planning& planning) {
  if (const std::string* base = base_of_whole_iri(term)) {
    std::vector<std::string> forms;
    for (const Value& constant : constants) {
      const std::string& iri = constant.text();
      if (has_scheme(iri)) forms.push_back(iri);
      if (iri.starts_with(*base) && !has_scheme(iri.substr(base->size())))
        forms.push_back(iri.substr(base->size()));
    }
    return has_one_form_of(cells_of(term).front(), std::move(forms), planning);
  }
  const TermTemplate* form = template_of(term);
  if (form == nullptr || form->may_be_converted) return Narrowing::unknown();
  TemplateReader reader(*form);
  if (!std::ranges::all_of(constants,
                           [&](const Value& constant) { return reader.read(constant.text()); }))
    return Narrowing::unknown();
  return has_one_reading_of(cells_of(term), reader.readings, planning);
}

Expressions revealed_cells(const Expression& term, Planning& planning, bool asks) {
  Expressions cells = cells_of(term);
  if (is_stored(term)) return cells;
  DataFacts* const facts = asks ? planning.facts() : nullptr;
  if (const std::string* base = base_of_whole_iri(term)) {
    const bool is_one_to_one = facts != nullptr && cells[0].column() != nullptr &&
                               facts->never_starts_with(*cells[0].column(), *base);
    return is_one_to_one ? cells : Expressions();
  }
  const TermTemplate* form = template_of(term);
  if (form == nullptr) return {};
  if (form->may_be_converted)
    return cells.size() == 1 && is_converted_one_to_one(*form, cells[0].description())
               ? cells
               : Expressions();

  const auto own_cell = [&](const Expression& hole) -> const Expression& {
    const auto found = std::ranges::find(form->holes, &hole,
                                         [](const TermTemplate::Hole& one) { return &one.cell; });
    return cells[static_cast<std::size_t>(found - form->holes.begin())];
  };
  const std::function<bool(const Expression&)> has_only_digits = [&](const Expression& hole) {
    return own_cell(hole).column() != nullptr && facts->has_only_digits(*own_cell(hole).column());
  };
  Expressions revealed;
  for (const Expression* hole :
       term.mapped_term()->shape->revealed_cells(facts == nullptr ? nullptr : has_only_digits))
    revealed.push_back(own_cell(*hole));
  return revealed;
}

bool identifies_its_row(const Expression& term, Planning& planning) {
  const TermTemplate* form = template_of(term);
  const Expressions cells = cells_of(term);
  if (form == nullptr || form->may_be_converted || cells.empty() || aliases_of(term).size() != 1)
    return false;
  TermTemplate own = *form;
  Key columns;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].column() == nullptr || cells[i].description().is_hidden) return false;
    own.holes[i].cell = cells[i];
    columns.push_back(cells[i].column()->number);
  }
  const Table& table = *cells.front().column()->table;
  return table.kind == Table::Kind::table && table.is_unique(columns) &&
         planning.facts() != nullptr && planning.facts()->identify_rows(table, {&own});
}

bool are_alike(const Column& a, const Column& b) {
  return &a == &b || signature_of(a) == signature_of(b);
}

std::string signature_of(const Expression& term) {
  if (term.is_constant()) return write_term_or_list(term.constant());
  if (term.is_cell()) return term.is_sql_condition() ? "[]" : signature_of(term.description());
  std::string signature;
  if (const TermTemplate* form = template_of(term)) {
    signature = write_term(outline_of(term).value(), {}) +
                (form->is_natural && !outline_of(term)->is_string() ? "natural" : "");
    for (const std::string& text : form->texts) signature += quote(text);
    for (const TermTemplate::Hole& hole : form->holes) signature += hole.iri_safe ? '%' : '.';
    for (const Expression& cell : cells_of(term)) signature += signature_of(cell);
    return signature;
  }
  if (term.function() != nullptr) signature = term.function()->iri;
  if (const auto* own = std::get_if<Operator>(&term.head))
    signature = std::to_string(static_cast<int>(*own));
  for (const Expression& argument : term.arguments)
    signature += fmt::format("({})", signature_of(argument));
  return signature + ';';
}

}  // namespace rifd2rme::sparql
