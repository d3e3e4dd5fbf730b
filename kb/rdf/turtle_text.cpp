#include "kb/rdf/turtle_text.hpp"

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The place of the last quote of the string that starts at `at`.
std::size_t end_of_string(std::string_view text, std::size_t at) {
  const std::string three(3, text[at]);
  const std::string_view mark = text.substr(at, text.substr(at).starts_with(three) ? 3 : 1);
  for (at += mark.size(); at < text.size() && !text.substr(at).starts_with(mark); ++at) {
    if (text[at] == '\\') ++at;
  }
  return at + mark.size() - 1;
}

/// Moves the brackets of the IRI at `open` up to it. Gives its end, or `open` if this is "less
/// than".
std::size_t tighten_iri(std::string& text, std::size_t open) {
  const std::size_t close = text.find_first_of("<>\"{}\n", open + 1);
  if (close == std::string::npos || text[close] != '>') return open;
  const std::string_view iri = trim(std::string_view(text).substr(open + 1, close - open - 1));
  if (iri.size() == close - open - 1) return iri.find(' ') == std::string_view::npos ? close : open;
  // `?a < ex:b&&?c > 1` is a comparison, but `//` follows no prefix.
  const bool is_sure =
      iri.starts_with("urn:") || (has_scheme(iri) && iri.substr(iri.find(':')).starts_with("://"));
  if (!is_sure || iri.find_first_of(" \t") != std::string_view::npos) return open;
  const auto start = static_cast<std::size_t>(iri.data() - text.data());
  std::swap(text[close], text[start + iri.size()]);
  std::swap(text[open], text[start - 1]);
  return close;
}

}  // namespace

Source without_space_in_iris(const Source& source) {
  std::string text = source->text();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '#') {
      at = std::min(text.find_first_of("\r\n", at), text.size());
    } else if (text[at] == '"' || text[at] == '\'') {
      at = end_of_string(text, at);
    } else if (text[at] == '<') {
      at = tighten_iri(text, at);
    } else if (text[at] == '\\') {
      ++at;
    }
  }
  return text == source->text()
             ? source
             : std::make_shared<const SourceFile>(source->name(), std::move(text));
}

bool looks_like_turtle(std::string_view text) {
  text = trim(text);
  if (text.starts_with('#') || text.starts_with('@') || text.starts_with('[')) return true;
  for (const std::string_view keyword : {"prefix", "base"}) {
    if (ascii_lower(text.substr(0, keyword.size())) == keyword && text.size() > keyword.size() &&
        is_space(text[keyword.size()]) && !trim(text.substr(keyword.size())).starts_with('(')) {
      return true;
    }
  }
  // RIF ends with a bracket or a term, while Turtle ends with a full stop or a comment.
  std::size_t end = text.size();
  while (end > 0) {
    const std::size_t start = text.rfind('\n', end - 1) + 1;
    const std::string_view line = trim(text.substr(start, end - start));
    if (!line.empty() && !line.starts_with('#'))
      return line.ends_with('.') || line.find(". #") != line.npos;
    end = start == 0 ? 0 : start - 1;
  }
  return false;
}

}  // namespace rifd2rme
