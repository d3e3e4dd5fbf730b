#include "changes/diff/graph_diff.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "changes/diff/blank_statements.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::array<std::uint8_t, 2> side_flags{1, 2};

/// Language tags are the same in any case.
std::optional<std::string> with_tag_in_lower_case(std::string_view line) {
  const std::size_t close = line.rfind('"');
  if (close == std::string_view::npos || line[close + 1] != '@') return std::nullopt;
  const std::string_view tag = line.substr(close, line.find(' ', close) - close);
  return std::string(line).replace(close, tag.size(), ascii_lower(tag));
}

void note_difference(std::size_t side, std::string_view line, std::uint64_t count,
                     std::size_t max_examples, GraphDifference& difference) {
  const std::size_t start = line.find(' ') + 2;
  GraphDifference::OfPredicate& own =
      difference.predicates[std::string(line.substr(start, line.find('>', start) - start))];
  own.counts.at(side) += count;
  difference.totals.at(side) += count;
  std::set<std::string>& examples = own.examples.at(side);
  examples.emplace(line.substr(0, line.size() - 3));
  if (examples.size() > max_examples) examples.erase(std::prev(examples.end()));
}

}  // namespace

void GraphDiff::add(std::size_t side, std::string_view lines) {
  for_each_line(lines, [&](std::string_view line) {
    const std::optional<std::string> respelt = with_tag_in_lower_case(line);
    statements_.insert(respelt ? *respelt : line, {.flags = side_flags.at(side)});
  });
}

// A blank node with one statement more has no partner, but its other statements are no news. So
// those that both sides have, labels aside, cancel out. If nothing is left then, the nodes differ
// only in how they share the statements, and all of theirs are reported.
GraphDifference GraphDiff::finish(std::size_t max_examples) {
  GraphDifference difference;
  BlankStatements blank(memory_ / 2);
  std::uint64_t of_first = 0;
  statements_.take_all([&](std::string_view line, StatementSet::Marks marks) {
    stop_if_cancelled();
    const bool has_label =
        line.find("_:") != std::string_view::npos && has_blank_node(split_stored_statement(line));
    if ((marks.flags & side_flags[0]) != 0) ++of_first;
    for (const std::size_t side : {0U, 1U}) {
      if (has_label && (marks.flags & side_flags.at(side)) != 0) blank.add(side, line);
      if (!has_label && marks.flags == side_flags.at(side))
        note_difference(side, line, 1, max_examples, difference);
    }
  });
  GraphDifference with_all = difference;
  StatementSet balance(memory_ / 4);
  difference.unmatched_blank_nodes = with_all.unmatched_blank_nodes =
      blank.compare([&](std::size_t side, std::string_view line) {
        note_difference(side, line, 1, max_examples, with_all);
        balance.insert(without_labels(line), {.count = side == 0 ? 1 : -1});
      });
  const std::array<std::uint64_t, 2> without_blank_nodes = difference.totals;
  balance.take_all([&](std::string_view line, StatementSet::Marks marks) {
    if (marks.count != 0)
      note_difference(marks.count > 0 ? 0 : 1, line,
                      static_cast<std::uint64_t>(std::abs(marks.count)), max_examples, difference);
  });
  if (difference.totals == without_blank_nodes) difference = std::move(with_all);
  difference.common = of_first - difference.totals[0];
  return difference;
}

std::string write_difference(const GraphDifference& difference,
                             const std::array<std::string, 2>& graphs, const ShortNames& names) {
  if (difference.empty())
    return fmt::format("the graphs are the same: {}\n", count_of(difference.common, "statement"));
  std::string text;
  for (const auto& [predicate, own] : difference.predicates) {
    text += fmt::format("{}: +{} -{}\n", names.iri(predicate), own.counts[0], own.counts[1]);
    for (const std::size_t side : {0U, 1U}) {
      for (const std::string& example : own.examples.at(side))
        text += fmt::format("  {} {}\n", side == 0 ? '+' : '-', names.within(example));
    }
  }
  if (const auto [first, second] = difference.unmatched_blank_nodes; first + second != 0)
    text += fmt::format("blank nodes with no partner: +{} -{}\n", first, second);
  return text + fmt::format("+{} only in {}, -{} only in {}, {} in both\n", difference.totals[0],
                            graphs[0], difference.totals[1], graphs[1], difference.common);
}

}  // namespace rifd2rme
