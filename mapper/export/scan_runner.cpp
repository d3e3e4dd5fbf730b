#include "mapper/export/scan_runner.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/iri.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme {
namespace {

using State = PreparedTerm::State;

State state_of(const std::vector<const PreparedTerm*>& terms) {
  State state = State::ready;
  for (const PreparedTerm* term : terms) state = std::max(state, term->state());
  return state;
}

std::vector<const Field*> fields_of(const Statement& statement, const RowReader& row) {
  std::vector<const Field*> fields;
  for (const Expression& term : statement.terms)
    for_each_cell(term, [&](const Expression& cell) { fields.push_back(&row.field(cell)); });
  return fields;
}

}  // namespace

ScanRunner::ScanRunner(const Scan& scan, RowReader& row, RunContext& context,
                       StatementWriter* writer, CollectedLines* lines)
    : row_(&row),
      context_(&context),
      writer_(writer),
      lines_(lines),
      evaluator_(row),
      keeps_by_hash_(scan.construct.sharing == Construct::Sharing::by_hash) {
  for (const Statement& statement : scan.construct.statements) {
    PreparedStatement& prepared =
        statements_.emplace_back(PreparedStatement{.statement = &statement});
    for (const Expression& term : statement.terms) add_lists(term, prepared.lists);
    if (statement.filter) add_lists(*statement.filter, prepared.lists);
    if (statement.is_error) continue;
    prepared.is_plain =
        (!statement.filter ||
         (context.options.prepare_terms && add_guards(*statement.filter, row, prepared.guards))) &&
        prepared.lists.empty();
    const bool terse = is_terse(context.options.format);
    prepared.key = prepared.bytes = prepare_terms(statement, terse, prepared.terms);
    if (terse && (statement.may_repeat || keeps_by_hash_ || context.observe))
      prepared.key = prepare_terms(statement, false, prepared.terms);
    if (!terse) prepare_line(prepared);
    // Those who take `lines` count the repetitions.
    if (statement.may_repeat && writer != nullptr)
      prepared.recent = RecentCells(fields_of(statement, row));
  }
}

/// Constants are always ready, so only the other terms are added to `terms`.
WrittenTerms ScanRunner::prepare_terms(const Statement& statement, bool abbreviated,
                                       std::vector<const PreparedTerm*>& terms) {
  std::array<const ByteBuffer*, 4> bytes{};
  for (std::size_t position = 0; position < statement.terms.size(); ++position) {
    const PreparedTerm& term =
        prepare(statement.terms[position], abbreviated, position == Statement::predicate);
    if (!statement.terms[position].is_constant()) terms.push_back(&term);
    bytes.at(position) = &term.bytes();
  }
  return {bytes[0], bytes[1], bytes[2], bytes[3]};
}

// A term that several statements share, as they do their subject, is written once a row.
const PreparedTerm& ScanRunner::prepare(const Expression& term, bool abbreviated,
                                        bool is_predicate) {
  if (abbreviated && is_predicate && term.constant().text() == ns::rdf("type"))
    return terms_.emplace_back("a");
  const std::size_t hash = term.hash();
  for (auto [at, end] = known_terms_.equal_range(hash); at != end; ++at) {
    if (at->second.abbreviated == abbreviated && *at->second.term == term)
      return *at->second.prepared;
  }
  const Abbreviations& abbreviations = abbreviated ? context_->abbreviations : no_abbreviations_;
  const std::optional<TermTemplate> shape =
      context_->options.prepare_terms ? as_template(term) : std::nullopt;
  if (term.is_constant()) {
    terms_.emplace_back(write_term(term.constant(), abbreviations));
  } else if (shape) {
    terms_.emplace_back(*shape, *row_, abbreviations);
  } else {
    terms_.emplace_back();
  }
  if (terms_.back().has_holes()) filled_.push_back(&terms_.back());
  known_terms_.emplace(hash, Known{&term, abbreviated, &terms_.back()});
  return terms_.back();
}

void ScanRunner::prepare_line(PreparedStatement& prepared) {
  const Statement& statement = *prepared.statement;
  if (!prepared.is_plain || !prepared.guards.empty() || statement.may_repeat || keeps_by_hash_ ||
      writer_ == nullptr || context_->observe || statement.terms.size() > Statement::graph ||
      !statement.terms[Statement::predicate].is_constant())
    return;
  prepared.subject = &prepare(statement.terms[Statement::subject], false, false);
  prepared.object = &prepare(statement.terms[Statement::object], false, false);
  prepared.middle.append(fmt::format(" {} ", prepared.bytes.predicate->view()));
}

void ScanRunner::write_row() {
  for (PreparedTerm* term : filled_) term->fill();
  for (PreparedStatement& prepared : statements_) {
    if (prepared.subject != nullptr && prepared.subject->state() == State::ready &&
        prepared.object->state() == State::ready) {
      writer_->write_triple(prepared.subject->bytes(), prepared.middle, prepared.object->bytes());
      ++written_;
    } else {
      write_statement(prepared);
    }
  }
  if (writer_ != nullptr) writer_->end_group();
}

void ScanRunner::write_statement(PreparedStatement& prepared) {
  if (std::ranges::any_of(prepared.guards, &Field::is_null)) return;
  const State state = state_of(prepared.terms);
  if (state == State::ready && prepared.is_plain) {
    if (!prepared.recent.repeat()) write(prepared.bytes, prepared.key, *prepared.statement);
  } else if (state != State::absent) {
    write_with_care(prepared);
  }
}

void ScanRunner::write(const WrittenTerms& bytes, const WrittenTerms& key,
                       const Statement& statement) {
  if (lines_ != nullptr) {
    append_line(statement.may_repeat ? lines_->repeating : lines_->once, key, Format::n_quads);
    if (context_->observe) context_->observe(key, statement);
    return;
  }
  if (statement.may_repeat || keeps_by_hash_) {
    line_.clear();
    append_line(line_, key, context_->options.format);
    if (keeps_by_hash_ && !is_of_shard(line_.view(), context_->shard)) return;
  }
  if (context_->observe) context_->observe(key, statement);
  if (statement.may_repeat && !context_->seen.insert(line_.view())) return;
  writer_->write(bytes);
  ++written_;
}

void ScanRunner::write_with_care(const PreparedStatement& prepared) {
  evaluator_.for_each_choice(
      prepared.lists, [&] { write_choice(prepared); },
      [&](const Error& error) { fail(*prepared.statement, error); });
}

// Faults of the data are told apart from faults of the output, which --on-error never skips.
void ScanRunner::write_choice(const PreparedStatement& prepared) {
  const Statement& statement = *prepared.statement;
  const bool is_ready = !statement.is_error && state_of(prepared.terms) == State::ready;
  try {
    if (statement.filter && !evaluator_.holds(*statement.filter)) return;
    if (!is_ready && !evaluate(statement)) return;
  } catch (const Error& error) {
    fail(statement, error);
    return;
  }
  if (is_ready) {
    write(prepared.bytes, prepared.key, statement);
    return;
  }
  const WrittenTerms key{evaluated_.data(), &evaluated_[1], &evaluated_[2],
                         statement.terms.size() > Statement::graph ? &evaluated_[3] : nullptr};
  // The prepared terms are kept where they are ready, so that Turtle can group and abbreviate.
  const auto best = [&](const ByteBuffer* bytes, std::size_t position) {
    const auto term = std::ranges::find(prepared.terms, bytes,
                                        [](const PreparedTerm* one) { return &one->bytes(); });
    return term == prepared.terms.end() || (*term)->state() == State::ready
               ? bytes
               : &evaluated_.at(position);
  };
  const WrittenTerms bytes{best(prepared.bytes.subject, 0), best(prepared.bytes.predicate, 1),
                           best(prepared.bytes.object, 2), best(prepared.bytes.graph, 3)};
  write(bytes, key, statement);
  if (writer_ != nullptr &&
      (bytes.subject == key.subject || (key.graph != nullptr && bytes.graph == key.graph)))
    writer_->end_group();
}

/// Writes the statement's terms into `evaluated_`. False if one is NULL.
bool ScanRunner::evaluate(const Statement& statement) {
  std::string message;
  for (std::size_t position = 0; position < statement.terms.size(); ++position) {
    faulty_term_ = position;
    const Result value = evaluator_.value(statement.terms[position]);
    if (statement.is_error) {
      message += value ? value->text() : "NULL";
      continue;
    }
    if (!value) return false;
    if (const std::string_view fault = misplacement(value->kind(), position); !fault.empty()) {
      throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
    }
    note_relative_iri(statement, position);
    evaluated_.at(position).clear();
    evaluated_.at(position).append(write_term(*value, no_abbreviations_));
  }
  if (statement.is_error) throw Error(message);
  return true;
}

// R2RML, section 11.2, puts the base before any text that is no absolute IRI. That is rarely meant
// for an empty cell, or with a base that nobody chose.
void ScanRunner::note_relative_iri(const Statement& statement, std::size_t position) {
  const Expression& term = statement.terms[position];
  if (!term.is_call_of(vocabulary::iri) || !term.arguments[0].is_cell()) return;
  const Field& field = row_->field(term.arguments[0]);
  const std::string_view text = field.literal.lexical();
  if (has_scheme(text) || (!text.empty() && term.arguments[1].constant().text() != default_base))
    return;
  Tally& tally = relative_iris_[&term];
  if (tally.count++ == 0)
    tally.first = fmt::format("{} in {}", field.shown(), row_->describe_row());
}

void ScanRunner::fail(const Statement& statement, const Error& error) {
  const DataFault fault{&statement, faulty_term_,
                        fmt::format("{}: {}", row_->describe_row(), error.what())};
  if (context_->take_fault) {
    context_->take_fault(fault);
    return;
  }
  if (!context_->options.skip_errors) throw fault.error();
  ++skipped_.try_emplace(statement.origin->rule.get(), fault, 0).first->second.second;
}

void ScanRunner::add_findings(Findings& findings) const {
  for (const auto& [term, tally] : relative_iris_) {
    const Field& field = row_->field(term->arguments[0]);
    const Findings::Finding relative{field.describe_column(), "value",
                                     fmt::format("with no scheme took the base <{}> to make an IRI",
                                                 term->arguments[1].constant().text())};
    findings.add(relative, term, tally.count, tally.first, field.is_of_first_table);
  }
  for (const auto& [rule, skipped] : skipped_)
    findings.add(skipped.first.finding(), nullptr, skipped.second, skipped.first.text);
}

bool is_of_shard(std::string_view line, const Shard& shard) {
  // Another seed than any that `StatementSet` uses, so that its partitions stay even.
  return XXH3_64bits_withSeed(line.data(), line.size(), UINT64_MAX) % shard.count == shard.index;
}

Error DataFault::error() const {
  return {statement->origin->position_of(term),
          fmt::format("data error in {}, {}", statement->origin->rule->describe(), text),
          (term == Statement::object ? conversion_hint(*statement) : "") +
              "--on-error skip leaves such statements out and goes on"};
}

Findings::Finding DataFault::finding() const {
  const RuleSource& rule = *statement->origin->rule;
  return {rule.describe(), "statement", "skipped for a data error", rule.position};
}

}  // namespace rifd2rme
