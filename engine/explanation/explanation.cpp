#include "engine/explanation/explanation.hpp"

#include <fmt/format.h>

#include <map>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::vector<std::string> lines_of(const Explanation& node) {
  const std::string whole = fmt::format("{}: {}", node.kind, node.shown());
  std::vector<std::string> lines;
  for (const std::string_view line : split(whole, "\n")) lines.emplace_back(line);
  if (node.position.file) lines.back() += fmt::format("  [{}]", write_place(node.position));
  if (!node.values.empty()) lines.push_back(write_values(node.values));
  return lines;
}

/// A word that is longer than a line is cut.
std::vector<std::string_view> broken_at_spaces(std::string_view line, std::size_t width) {
  std::vector<std::string_view> lines;
  while (line.size() > width) {
    std::size_t end = 0;
    for (std::size_t count = 0; count < width && end < line.size(); ++count)
      next_character(line, end);
    if (end == line.size()) break;
    const std::size_t space = line.rfind(' ', end);
    const bool has_space = space != std::string_view::npos && space > end / 2;
    lines.push_back(trim(line.substr(0, has_space ? space : end)));
    line.remove_prefix(has_space ? space + 1 : end);
  }
  lines.push_back(line);
  return lines;
}

void add_branch(const Explanation& node, const std::string& lead, const std::string& margin,
                std::size_t width, std::string& out) {
  constexpr std::size_t least_room = 40;
  const std::string rest = margin + (node.children.empty() ? "  " : "│ ");
  const std::size_t room = std::max(width - std::min(width, count_characters(rest)), least_room);
  const std::string* start = &lead;
  for (const std::string& whole : lines_of(node)) {
    for (const std::string_view line : broken_at_spaces(whole, room))
      out += fmt::format("{}{}\n", *std::exchange(start, &rest), line);
  }
  for (const Explanation& child : node.children) {
    const bool is_last = &child == &node.children.back();
    add_branch(child, margin + (is_last ? "└─ " : "├─ "), margin + (is_last ? "   " : "│  "), width,
               out);
  }
}

/// The text as a label for Graphviz, in quotes, with its lines flush left if it has several.
std::string dot_label(std::string_view text) {
  // Graphviz reads entities in any label, and no string of more than 16 KiB in one piece.
  constexpr std::size_t longest_piece = 8000;
  std::string label = "\"";
  std::size_t piece = 0;
  for (const char c : text) {
    if (label.size() > piece + longest_piece && !is_continuation(c)) {
      label += "\" + \"";
      piece = label.size();
    }
    if (c == '"' || c == '\\') label += '\\';
    if (c == '\n') {
      label += "\\l";
    } else {
      label += c;
    }
    if (c == '&') label += "amp;";
  }
  return label + (text.find('\n') == std::string_view::npos ? "\"" : "\\l\"");
}

class DotWriter {
 public:
  std::string text;

  std::size_t add(const Explanation& node) {
    const std::size_t number = ++nodes_;
    if (node.firing != 0) {
      const auto [known, is_new] = firings_.try_emplace(node.firing, number);
      if (!is_new) return known->second;
    }
    std::vector<std::string> lines = lines_of(node);
    constexpr std::size_t label_width = 60;
    for (std::string& line : lines)
      line = fmt::format("{}", fmt::join(broken_at_spaces(line, label_width), "\n"));
    text += fmt::format("  n{} [label={}{}];\n", number, dot_label(join(lines, "\n")),
                        node.firing != 0 ? ", style=rounded" : "");
    for (const Explanation& child : node.children) {
      const std::size_t target = add(child);
      text += fmt::format("  n{} -> n{};\n", number, target);
    }
    return number;
  }

 private:
  std::size_t nodes_ = 0;
  std::map<std::size_t, std::size_t> firings_;
};

}  // namespace

std::string write_values(const NamedValues& values) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : values) parts.push_back(fmt::format("{}={}", name, value));
  return join(parts, ", ");
}

std::string write_place(const Position& position) {
  return fmt::format("{}:{}", position.file->name(), position.line());
}

std::string write_tree(const Explanation& root, std::size_t width) {
  std::string out;
  add_branch(root, "", "", width, out);
  return out;
}

std::string write_dot(const Explanation& root) {
  DotWriter writer;
  writer.add(root);
  return fmt::format(
      "digraph explanation {{\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica];\n{}}}\n",
      writer.text);
}

}  // namespace rifd2rme
