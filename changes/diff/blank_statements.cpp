#include "changes/diff/blank_statements.hpp"

#include <algorithm>

#include "kb/support/hash.hpp"

namespace rifd2rme {
namespace {

constexpr std::array<std::size_t, 3> node_positions{0, 2, 3};

bool is_label(std::string_view term) { return term.starts_with("_:"); }

/// Each once, in the order of the statement.
std::vector<std::string_view> labels_in(const TermTexts& terms) {
  std::vector<std::string_view> labels;
  for (const std::string_view term : terms) {
    if (is_label(term) && std::ranges::count(labels, term) == 0) labels.push_back(term);
  }
  return labels;
}

// A key or a record that belongs to one side starts with its digit.
std::string on_side(std::size_t side, std::string_view text) {
  return (side == 0 ? "0" : "1") + std::string(text);
}
std::size_t side_of(std::string_view text) { return text.front() == '0' ? 0 : 1; }

}  // namespace

bool has_blank_node(const TermTexts& terms) { return std::ranges::any_of(terms, is_label); }

std::string without_labels(std::string_view line) {
  std::string erased;
  for (const std::string_view term : split_stored_statement(line)) {
    if (!term.empty()) erased.append(is_label(term) ? "[]" : term) += ' ';
  }
  return erased + ".\n";
}

void BlankStatements::add(std::size_t side, std::string_view line) {
  for (const std::string_view label : labels_in(split_stored_statement(line)))
    by_node_.add(on_side(side, label), line);
}

BlankGraph::NodeNumber BlankStatements::number_of(std::size_t side, std::string_view label) {
  std::vector<std::uint64_t>& colours = graphs_.at(side).colours;
  const auto [entry, is_new] = numbers_.at(side).try_emplace(std::string(label), colours.size());
  if (is_new) colours.push_back(0);
  return entry->second;
}

void BlankStatements::take_node(std::size_t side, std::string_view label,
                                std::span<const std::string_view> lines) {
  WideHash content;
  std::string own;
  bool is_linked = false;
  for (const std::string_view line : lines) {
    const TermTexts terms = split_stored_statement(line);
    const std::vector<std::string_view> labels = labels_in(terms);
    const WideHash hash = wide_hash(without_labels(line));
    content = {content.first + hash.first, content.second + hash.second};
    is_linked = is_linked || labels.size() > 1;
    if (labels.front() != label) continue;
    own += line;
    if (labels.size() == 1) continue;
    BlankGraph::Edge edge{.label = hash.first};
    for (std::size_t i = 0; i < node_positions.size(); ++i) {
      if (const std::string_view term = terms.at(node_positions.at(i)); is_label(term))
        edge.nodes.at(i) = number_of(side, term);
    }
    graphs_.at(side).edges.push_back(edge);
  }
  if (!is_linked) {
    by_content_.add({reinterpret_cast<const char*>(&content), sizeof content}, on_side(side, own));
    return;
  }
  const BlankGraph::NodeNumber number = number_of(side, label);
  graphs_.at(side).colours[number] = content.first;
  linked_.add(on_side(side, std::to_string(number)), own);
}

std::array<std::uint64_t, 2> BlankStatements::compare(const Unmatched& report) {
  by_node_.take_all([&](std::string_view key, std::span<const std::string_view> lines) {
    take_node(side_of(key), key.substr(1), lines);
  });
  numbers_ = {};
  std::array<std::uint64_t, 2> unmatched{};
  const auto report_node = [&](std::size_t side, std::string_view lines) {
    ++unmatched.at(side);
    for_each_line(lines, [&](std::string_view line) { report(side, line); });
  };
  by_content_.take_all([&](std::string_view /*hash*/, std::span<const std::string_view> nodes) {
    const auto first_side = static_cast<std::size_t>(std::ranges::count(nodes, 0U, side_of));
    const std::size_t pairs = std::min(first_side, nodes.size() - first_side);
    for (const std::string_view node : nodes.subspan(pairs, nodes.size() - (2 * pairs)))
      report_node(side_of(node), node.substr(1));
  });
  const std::array<std::vector<bool>, 2> matched = match_parts(graphs_[0], graphs_[1]);
  linked_.take_all([&](std::string_view key, std::span<const std::string_view> lines) {
    if (!matched.at(side_of(key))[std::stoul(std::string(key.substr(1)))])
      report_node(side_of(key), lines.front());
  });
  return unmatched;
}

}  // namespace rifd2rme
