#include "mapper/executor/scan_runner.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "mapper/planner/direct_iris.hpp"
#include "mapper/planner/validation.hpp"
#include "mapper/vocabulary/names.hpp"

namespace rifd2rme {
namespace {

using State = PreparedTerm::State;

State state_of(const std::vector<const PreparedTerm*>& terms) {
  State state = State::ready;
  for (const PreparedTerm* term : terms) state = std::max(state, term->state());
  return state;
}

bool is_of_shard(std::string_view line, const Shard& shard) {
  // Another seed than any that `StatementSet` uses, so that its partitions stay even.
  return XXH3_64bits_withSeed(line.data(), line.size(), UINT64_MAX) % shard.count == shard.index;
}

}  // namespace

ScanRunner::ScanRunner(const Scan& scan, RowReader& row, RunContext& context,
                       StatementWriter* writer, CollectedLines* lines)
    : scan_(&scan),
      row_(&row),
      context_(&context),
      writer_(writer),
      lines_(lines),
      evaluator_(row),
      keeps_by_hash_(scan.sharing == Scan::Sharing::by_hash) {
  for (const Statement& statement : scan.statements) {
    Rule& rule = rules_.emplace_back(Rule{.statement = &statement});
    for (const Expression& term : statement.terms) add_lists(term, rule.lists);
    if (statement.filter) add_lists(*statement.filter, rule.lists);
    if (statement.is_error) continue;
    rule.is_plain = !statement.filter && rule.lists.empty();
    const bool terse = is_terse(context.options.format);
    rule.key = rule.bytes = prepare_terms(statement, terse, rule.terms);
    if (terse && (statement.may_repeat || keeps_by_hash_ || context.provenance != nullptr))
      rule.key = prepare_terms(statement, false, rule.terms);
  }
}

/// Constants are always ready, so only the other terms are added to `terms`.
WrittenTerms ScanRunner::prepare_terms(const Statement& statement, bool abbreviated,
                                       std::vector<const PreparedTerm*>& terms) {
  std::array<const ByteBuffer*, 4> bytes{};
  for (std::size_t place = 0; place < statement.terms.size(); ++place) {
    const PreparedTerm& term =
        prepare(statement.terms[place], abbreviated, place == Statement::predicate);
    if (!statement.terms[place].is_constant()) terms.push_back(&term);
    bytes.at(place) = &term.bytes();
  }
  return {bytes[0], bytes[1], bytes[2], bytes[3]};
}

// A term that several statements share, as they do their subject, is written once a row.
const PreparedTerm& ScanRunner::prepare(const Expression& term, bool abbreviated,
                                        bool is_predicate) {
  if (abbreviated && is_predicate && term.constant.text() == ns::rdf("type"))
    return terms_.emplace_back("a");
  const std::size_t hash = term.hash();
  for (auto [at, end] = known_terms_.equal_range(hash); at != end; ++at) {
    if (at->second.abbreviated == abbreviated && *at->second.term == term)
      return *at->second.prepared;
  }
  const Abbreviations& abbreviations = abbreviated ? context_->abbreviations : no_abbreviations_;
  const std::optional<TermTemplate> shape =
      context_->options.prepare_terms ? as_template(term, *scan_) : std::nullopt;
  if (term.is_constant()) {
    terms_.emplace_back(write_term(term.constant, abbreviations));
  } else if (shape) {
    terms_.emplace_back(*shape, *row_, abbreviations);
  } else {
    terms_.emplace_back();
  }
  if (terms_.back().has_holes()) filled_.push_back(&terms_.back());
  known_terms_.emplace(hash, Known{&term, abbreviated, &terms_.back()});
  return terms_.back();
}

void ScanRunner::write_row() {
  for (PreparedTerm* term : filled_) term->fill();
  for (const Rule& rule : rules_) {
    const State state = state_of(rule.terms);
    if (state == State::ready && rule.is_plain) {
      write(rule.bytes, rule.key, *rule.statement);
    } else if (state != State::absent) {
      write_with_care(rule);
    }
  }
  if (writer_ != nullptr) writer_->end_group();
}

void ScanRunner::write(const WrittenTerms& bytes, const WrittenTerms& key,
                       const Statement& statement) {
  if (lines_ != nullptr) {
    append_line(statement.may_repeat ? lines_->repeating : lines_->once, key, Format::n_quads);
    return;
  }
  if (statement.may_repeat || keeps_by_hash_) {
    line_.clear();
    append_line(line_, key, context_->options.format);
    if (keeps_by_hash_ && !is_of_shard(line_.view(), context_->shard)) return;
  }
  if (context_->provenance != nullptr) context_->provenance->add(key, statement);
  if (statement.may_repeat && !context_->seen.insert(line_.view())) return;
  writer_->write(bytes);
  ++written_;
}

void ScanRunner::write_with_care(const Rule& rule) {
  if (rule.lists.empty()) {
    write_choice(rule);
    return;
  }
  // Only a fault in making the lists is still to be judged here.
  bool in_body = false;
  try {
    evaluator_.any_choice(rule.lists, true, [&] {
      in_body = true;
      write_choice(rule);
      return in_body = false;
    });
  } catch (const Error& error) {
    if (in_body) throw;
    fail(*rule.statement, error);
  }
}

// Faults of the data are told apart from faults of the output, which --on-error never skips.
void ScanRunner::write_choice(const Rule& rule) {
  const Statement& statement = *rule.statement;
  const bool is_ready = !statement.is_error && state_of(rule.terms) == State::ready;
  try {
    if (statement.filter && !evaluator_.holds(*statement.filter)) return;
    if (!is_ready && !evaluate(statement)) return;
  } catch (const Error& error) {
    fail(statement, error);
    return;
  }
  if (is_ready) {
    write(rule.bytes, rule.key, statement);
    return;
  }
  const WrittenTerms key{evaluated_.data(), &evaluated_[1], &evaluated_[2],
                         statement.terms.size() > Statement::graph ? &evaluated_[3] : nullptr};
  // The prepared terms are kept where they are ready, so that Turtle can group and abbreviate.
  const auto best = [&](const ByteBuffer* prepared, std::size_t place) {
    const auto term = std::ranges::find(rule.terms, prepared,
                                        [](const PreparedTerm* one) { return &one->bytes(); });
    return term == rule.terms.end() || (*term)->state() == State::ready ? prepared
                                                                        : &evaluated_.at(place);
  };
  const WrittenTerms bytes{best(rule.bytes.subject, 0), best(rule.bytes.predicate, 1),
                           best(rule.bytes.object, 2), best(rule.bytes.graph, 3)};
  write(bytes, key, statement);
  if (writer_ != nullptr &&
      (bytes.subject == key.subject || (key.graph != nullptr && bytes.graph == key.graph)))
    writer_->end_group();
}

/// Writes the statement's terms into `evaluated_`. False if one is NULL.
bool ScanRunner::evaluate(const Statement& statement) {
  std::string message;
  for (std::size_t place = 0; place < statement.terms.size(); ++place) {
    faulty_term_ = place;
    const Result value = evaluator_.value(statement.terms[place]);
    if (statement.is_error) {
      message += value ? value->text() : "NULL";
      continue;
    }
    if (!value) return false;
    if (const std::string_view fault = misplacement(value->kind(), place); !fault.empty()) {
      throw Error(fmt::format("{}, but is {}", fault, paper_notation(*value)));
    }
    note_relative_iri(statement, place);
    evaluated_.at(place).clear();
    evaluated_.at(place).append(write_term(*value, no_abbreviations_));
  }
  if (statement.is_error) throw Error(message);
  return true;
}

// R2RML, section 11.2, puts the base before any text that is no absolute IRI. That is rarely meant
// for an empty cell, or with a base that nobody chose.
void ScanRunner::note_relative_iri(const Statement& statement, std::size_t place) {
  const Expression& term = statement.terms[place];
  if (!term.is_call_of(vocabulary::iri) || term.arguments[0].kind != Expression::Kind::cell) return;
  const Field& field = row_->field(term.arguments[0].cell);
  const std::string_view text = field.literal.lexical();
  if (has_scheme(text) || (!text.empty() && term.arguments[1].constant.text() != default_base))
    return;
  Tally& tally = relative_iris_[&term];
  if (tally.count++ == 0)
    tally.first = fmt::format("{} in {}", field.shown(), row_->describe_row());
}

void ScanRunner::fail(const Statement& statement, const Error& error) {
  const RuleSource& rule = *statement.origin->rule;
  const std::string fault = fmt::format("{}: {}", row_->describe_row(), error.what());
  if (!context_->options.skip_errors) {
    throw Error(statement.origin->place_of(faulty_term_),
                fmt::format("data error in {}, {}", rule.describe(), fault),
                (faulty_term_ == Statement::object ? conversion_hint(statement, *scan_) : "") +
                    "--on-error skip leaves such statements out and goes on");
  }
  Tally& skipped = skipped_[&rule];
  if (skipped.count++ == 0) skipped.first = fault;
}

void ScanRunner::add_findings() const {
  for (const auto& [term, tally] : relative_iris_) {
    const CellRef cell = term->arguments[0].cell;
    const Findings::Finding relative{
        fmt::format("{}, column {}", scan_->rows[cell.row].table->describe(),
                    quote(scan_->column(cell).name)),
        "value",
        fmt::format("with no scheme took the base <{}> to make an IRI",
                    term->arguments[1].constant.text())};
    context_->findings.add(relative, term, tally.count, tally.first, cell.row == 0);
  }
  for (const auto& [rule, skipped] : skipped_) {
    context_->findings.add(
        {rule->describe(), "statement", "skipped for a data error", rule->position}, nullptr,
        skipped.count, skipped.first);
  }
}

}  // namespace rifd2rme
