#include "sparql/live/branch_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/fact.hpp"
#include "kb/iri.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme::live {
namespace {

/// Whether the term is valid whatever its cells hold.
bool is_total(const TermTemplate& form) {
  return !form.shape.is_literal() || form.shape.type() == Datatype::string ||
         form.shape.type() == Datatype::lang_string;
}

bool is_wanted(const Branch& branch, const sparql::BasicPattern& pattern, TermPosition position) {
  const sparql::PatternTerm& slot = pattern.quads[position.statement][position.term];
  const TermShape& shape = branch.shape(position);
  if (shape.constant()) return !slot.constant;
  if (slot.constant || !shape.form() || !is_total(*shape.form())) return true;
  const std::vector<TermPosition>& positions = branch.positions.at(slot.variable);
  return std::ranges::count(positions, position) != 0 &&
         (positions.size() > 1 || pattern.needed.contains(slot.variable) ||
          pattern.bound.contains(slot.variable));
}

std::vector<Statement> wanted_part(const Branch& branch, const sparql::BasicPattern& pattern) {
  std::vector<Statement> wanted = branch.statements;
  for (std::size_t statement = 0; statement < wanted.size(); ++statement) {
    std::vector<Expression>& terms = wanted[statement].terms;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      if (!is_wanted(branch, pattern, {statement, term})) terms[term] = {};
    }
  }
  return wanted;
}

}  // namespace

BranchReader::BranchReader(const Branch& branch, const sparql::BasicPattern& pattern,
                           const LookUp& look_up, const Dialect& dialect, sparql::Context& context)
    : context_(&context),
      query_(query_of(branch, wanted_part(branch, pattern), pattern, look_up, dialect)),
      row_(query_.rows) {
  for (std::size_t number = 0; number < query_.rows.construct.statements.size(); ++number) {
    const Statement& statement = query_.rows.construct.statements[number];
    Part part{&statement, RowEvaluator(row_)};
    if (statement.filter) add_lists(*statement.filter, part.lists);
    for (std::size_t position = 0; position < statement.terms.size(); ++position) {
      if (!is_wanted(branch, pattern, {number, position})) continue;
      add_lists(statement.terms[position], part.lists);
      const sparql::PatternTerm& slot = pattern.quads[number][position];
      const TermShape& shape = branch.shape({number, position});
      Term& term = part.terms.emplace_back(Term{.position = position, .variable = slot.variable});
      if (slot.constant) term.wanted = context.intern(*slot.constant);
      if (shape.constant()) term.constant = context.intern(*shape.constant());
      if (!shape.form()) continue;
      term.form = &*shape.form();
      for (const TermTemplate::Hole& hole : term.form->holes)
        term.fields.push_back(&row_.field(hole.cell));
    }
    if (statement.filter || !part.terms.empty()) parts_.push_back(std::move(part));
  }
  levels_.resize(parts_.size());
}

/// A short way to a template's term. Nothing where the evaluator has to judge the cells.
Result BranchReader::filled(const Term& term) {
  if (term.form == nullptr) return std::nullopt;
  const TermTemplate& form = *term.form;
  std::string text = form.texts[0];
  for (std::size_t i = 0; i < term.fields.size(); ++i) {
    const std::string_view lexical = term.fields[i]->literal.lexical();
    if (term.fields[i]->is_null || !is_utf8(lexical)) return std::nullopt;
    text.append(form.holes[i].iri_safe ? iri_safe(lexical) : lexical).append(form.texts[i + 1]);
  }
  if (form.shape.is_iri()) return Value::iri(std::move(text));
  if (form.shape.is_local()) return Value::local(std::move(text), form.shape.scope());
  if (form.shape.type() == Datatype::lang_string)
    return Value::tagged(std::move(text), form.shape.language());
  if (!form.is_natural && form.shape.type() == Datatype::string)
    return Value::string(std::move(text));
  if (term.fields.size() != 1) return std::nullopt;
  const NaturalLiteral& cell = term.fields[0]->literal;
  const bool is_as_stored =
      form.is_natural || (cell.type() == form.shape.type() && text == cell.lexical());
  return is_as_stored ? Value::literal(std::move(text), cell.type()) : Result();
}

sparql::TermId BranchReader::term_of(Part& part, Term& term) {
  if (term.constant != sparql::unbound) return term.constant;
  const NaturalLiteral* cell =
      term.fields.size() == 1 && !term.fields[0]->is_null ? &term.fields[0]->literal : nullptr;
  if (cell != nullptr && cell->type() == term.last_type && cell->lexical() == term.last_lexical)
    return term.last_term;
  Result value = filled(term);
  if (!value) {
    value = part.evaluator.value(part.statement->terms[term.position]);
    if (!value) return sparql::unbound;
    if (const std::string_view fault = misplacement(value->kind(), term.position); !fault.empty())
      throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
    if (!is_utf8(value->text())) throw Error(quote_briefly(value->text()) + " is not UTF-8");
  }
  const sparql::TermId id = context_->intern(std::move(*value));
  if (cell == nullptr) return id;
  term.last_lexical = cell->lexical();
  term.last_type = cell->type();
  return term.last_term = id;
}

bool BranchReader::bind_terms(Part& part, sparql::Solution& solution) {
  if (part.statement->filter && !part.evaluator.holds(*part.statement->filter)) return false;
  for (Term& term : part.terms) {
    const sparql::TermId id = term_of(part, term);
    if (id == sparql::unbound) return false;
    if (term.wanted == sparql::unbound ? !sparql::unify(solution[term.variable], id)
                                       : id != term.wanted)
      return false;
  }
  return true;
}

void BranchReader::match(std::size_t number, const sparql::Solution& so_far) {
  if (number == parts_.size()) {
    found_.insert(found_.end(), so_far.begin(), so_far.end());
    ++found_count_;
    return;
  }
  Part& part = parts_[number];
  const auto guarded = [&](const auto& work) {
    try {
      return work();
    } catch (const Error& error) {
      if (dynamic_cast<const sparql::LimitReached*>(&error) != nullptr ||
          error.diagnostic().position.file)
        throw;
      if (skips_errors_) return false;
      const ExecutableRule& rule = *part.statement->origin;
      throw Error(rule.position,
                  fmt::format("data error in {}: {}", rule.rule->describe(), error.what()),
                  conversion_hint(*part.statement) +
                      "--on-error skip leaves such statements out; rifd2rme run names the row");
    }
  };
  const auto try_choice = [&] {
    levels_[number] = so_far;
    if (guarded([&] { return bind_terms(part, levels_[number]); }))
      match(number + 1, levels_[number]);
    return false;
  };
  if (part.lists.empty()) {
    try_choice();
    return;
  }
  guarded([&] {
    return part.evaluator.any_choice(part.lists, true, [&] {
      context_->budget.spend();
      return try_choice();
    });
  });
}

// A row's cells are gone once another cursor opens, so its solutions are all made before any
// leaves.
bool BranchReader::run(Connection& connection, bool is_read_whole, const LiveOptions& options,
                       const sparql::Solution& input, const sparql::Emit& emit) {
  skips_errors_ = options.skip_errors;
  const Query select =
      query_.rows.table == nullptr ? Query() : query_.rows.query(connection.database->dialect());

  if (options.trace && !select.sql.empty()) options.trace(select);
  const sparql::TermId zero = context_->intern(Value::integer(0));
  SharedCursor cursor(connection, select, is_read_whole, context_->budget);
  sparql::Solution solution = input;
  while (row_.next(cursor)) {
    found_.clear();
    found_count_ = 0;
    match(0, input);
    for (std::size_t i = 0; i < found_count_; ++i) {
      std::ranges::copy(std::span(found_).subspan(i * input.size(), input.size()),
                        solution.begin());
      for (std::int64_t left = cursor.count(); left > 0; --left) {
        context_->budget.spend();
        if (!emit(solution)) return false;
        for (const sparql::Variable variable : query_.totals) solution[variable] = zero;
      }
    }
  }
  return true;
}

}  // namespace rifd2rme::live
