#include "sparql/store/store_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "sparql/store/store.hpp"

namespace rifd2rme {
namespace {

using sparql::BasicPattern;
using sparql::QuadPattern;
using sparql::TermId;
using sparql::Variable;

/// A basic pattern as one join of the table of quads with itself.
struct QuadJoin {
  std::string sql;
  std::vector<Variable> parameters;
  std::vector<Variable> columns;
};

class StoreSource final : public sparql::GraphSource {
 public:
  StoreSource(const std::string& path, sparql::Context& context)
      : context_(&context),
        claim_(context.budget),
        file_(open_store(path, false)),
        find_id_(file_, "SELECT id FROM term WHERE text = ?"),
        find_text_(file_, "SELECT text FROM term WHERE id = ?") {
    file_.execute(fmt::format(
        "PRAGMA query_only = ON; PRAGMA automatic_index = OFF; PRAGMA busy_timeout = {}; BEGIN",
        SqliteConnection::wait_for_writers_ms));
    file_.stop_at(context.budget.deadline());
  }

  sparql::Matcher prepare(BasicPattern pattern) override {
    put_in_order(pattern);
    return in_parts(std::move(pattern));
  }

 private:
  static constexpr std::string_view column_names = "spog";

  sparql::Matcher in_parts(BasicPattern pattern) {
    constexpr std::size_t max_tables = 16;
    const QuadJoin join = join_of(pattern.take_front(std::min(max_tables, pattern.quads.size())));
    const auto statement = std::make_shared<SqliteStatement>(file_, join.sql);
    const sparql::Matcher first = [this, join, statement](const sparql::Solution& input,
                                                          const sparql::Emit& emit) {
      return run(join, *statement, input, emit);
    };
    return pattern.quads.empty() ? first : sparql::chained(first, in_parts(std::move(pattern)));
  }

  bool run(const QuadJoin& join, SqliteStatement& statement, const sparql::Solution& input,
           const sparql::Emit& emit) {
    sqlite3_reset(statement.handle());
    int place = 0;
    for (const Variable variable : join.parameters)
      sqlite3_bind_int64(statement.handle(), ++place, stored_id(input[variable]));
    sparql::Solution found = input;
    while (statement.step()) {
      context_->budget.spend();
      int column = 0;
      for (const Variable variable : join.columns)
        found[variable] = term_of(statement.integer(column++));
      if (!emit(found)) return false;
    }
    return true;
  }

  /// -1 for a term that the store lacks.
  std::int64_t stored_id(TermId term) {
    if (const auto known = stored_.find(term); known != stored_.end()) return known->second;
    return remember(
        term, find_id_.with(write_term((*context_)[term], {})).step() ? find_id_.integer(0) : -1);
  }

  TermId term_of(std::int64_t id) {
    if (const auto known = terms_.find(id); known != terms_.end()) return known->second;
    if (!find_text_.with_all({id}).step())
      throw Error(file_.name() + " is damaged: a term is missing");
    const TermId term = context_->intern(parse_term(find_text_.bytes(0)));
    remember(term, id);
    return term;
  }

  std::int64_t remember(TermId term, std::int64_t id) {
    constexpr std::size_t bytes_a_term = 96;
    claim_.add(bytes_a_term);
    terms_[id] = term;
    return stored_[term] = id;
  }

  /// What the quad's constants ask of the row `name`.
  std::string fixed_part(const QuadPattern& quad, const std::string& name) {
    // The index of graphs is the last resort, and `+` keeps SQLite from it.
    const bool has_constant = quad[0].constant || quad[1].constant || quad[2].constant;
    std::string condition =
        fmt::format("{}{}.g {} 0", has_constant ? "+" : "", name, quad.size() == 3 ? "=" : "<>");
    for (std::size_t i = 0; i < quad.size(); ++i) {
      if (quad[i].constant)
        condition += fmt::format(" AND {}.{} = {}", name, column_names[i],
                                 stored_id(context_->intern(*quad[i].constant)));
    }
    return condition;
  }

  /// Next comes the quad that is likely to have the fewest matches, given those before it.
  void put_in_order(BasicPattern& pattern) {
    constexpr std::int64_t many = 2000;
    if (pattern.quads.size() == 1) return;
    std::vector<std::pair<QuadPattern, std::int64_t>> left;
    for (QuadPattern& quad : std::exchange(pattern.quads, {})) {
      SqliteStatement count(
          file_, fmt::format("SELECT count(*) FROM (SELECT 1 FROM quad q WHERE {} LIMIT {})",
                             fixed_part(quad, "q"), many));
      count.step();
      left.emplace_back(std::move(quad), count.integer(0));
    }
    sparql::Variables bound = pattern.bound;
    const auto cost = [&](const std::pair<QuadPattern, std::int64_t>& candidate) {
      const auto& [quad, count] = candidate;
      const auto is_joined = [&](const sparql::PatternTerm& slot) {
        return !slot.constant && bound.contains(slot.variable);
      };
      if (is_joined(quad[0]))
        return std::min<std::int64_t>(count, quad[2].constant || is_joined(quad[2]) ? 1 : 2);
      return is_joined(quad[2]) ? std::min<std::int64_t>(count, 3) : 4 * count;
    };
    while (!left.empty()) {
      const auto next = std::ranges::min_element(left, {}, cost);
      bound.merge(sparql::variables_of({next->first}));
      pattern.quads.push_back(std::move(next->first));
      left.erase(next);
    }
  }

  QuadJoin join_of(const BasicPattern& pattern) {
    QuadJoin result{.parameters = {pattern.bound.begin(), pattern.bound.end()}};
    std::map<Variable, std::string> known;
    for (const Variable variable : pattern.bound)
      known.emplace(variable, fmt::format("?{}", known.size() + 1));
    std::vector<std::string> columns;
    std::vector<std::string> tables;
    std::vector<std::string> conditions;
    for (const QuadPattern& quad : pattern.quads) {
      const std::string name = fmt::format("q{}", tables.size());
      tables.push_back("quad " + name);
      conditions.push_back(fixed_part(quad, name));
      for (std::size_t i = 0; i < quad.size(); ++i) {
        if (quad[i].constant) continue;
        const std::string column = fmt::format("{}.{}", name, column_names[i]);
        if (const auto [entry, is_new] = known.try_emplace(quad[i].variable, column); !is_new) {
          conditions.push_back(fmt::format("{} = {}", column, entry->second));
        } else if (pattern.needed.contains(quad[i].variable)) {
          columns.push_back(column);
          result.columns.push_back(quad[i].variable);
        }
      }
    }
    result.sql =
        fmt::format("SELECT {} FROM {} WHERE {}", columns.empty() ? "1" : join(columns, ", "),
                    join(tables, " CROSS JOIN "), join(conditions, " AND "));
    return result;
  }

  sparql::Context* context_;
  sparql::Claim claim_;
  SqliteConnection file_;
  SqliteStatement find_id_;
  SqliteStatement find_text_;
  std::unordered_map<std::int64_t, TermId> terms_;
  std::unordered_map<TermId, std::int64_t> stored_;
};

}  // namespace

sparql::SourceOpener store_source(std::string path) {
  return [path = std::move(path)](sparql::Context& context) {
    return std::make_unique<StoreSource>(path, context);
  };
}

}  // namespace rifd2rme
