#include "engine/rule_bases.hpp"

#include <filesystem>
#include <optional>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"
#include "rules/built_in.hpp"

namespace rifd2rme {
namespace {

constexpr std::string_view built_in_mark = "built-in:";

std::optional<Source> find_built_in(std::string_view name) {
  for (const BuiltInFile& file : built_in_files()) {
    if (file.path.substr(0, file.path.find('.')) != name) continue;
    return std::make_shared<const SourceFile>(std::string(built_in_mark).append(file.path),
                                              std::string(file.text));
  }
  return std::nullopt;
}

std::string rule_base_hint(const std::string& name) {
  const std::vector<std::string> names = rule_base_names();
  const std::string nearest = suggest(name, names);
  return nearest.empty() ? "the built-in rule bases are " + join(names, ", ") : nearest;
}

}  // namespace

std::vector<std::string> rule_base_names() {
  std::vector<std::string> names;
  for (const BuiltInFile& file : built_in_files()) {
    if (file.path.find('/') == std::string_view::npos)
      names.emplace_back(file.path.substr(0, file.path.find('.')));
  }
  return names;
}

Source built_in_rules(const std::string& name) {
  if (std::optional<Source> source = find_built_in(name)) return *source;
  throw Error("there is no built-in rule base " + quote(name), rule_base_hint(name));
}

Source open_rules(const std::string& name) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(name, ignored);
  if ((!std::filesystem::exists(status) || std::filesystem::is_directory(status)) &&
      name.find_first_of("./") == std::string::npos) {
    if (std::optional<Source> source = find_built_in(name)) return *source;
    throw Error("there is no file or built-in rule base " + quote(name), rule_base_hint(name));
  }
  return read_source(name);
}

bool is_built_in(const Position& position) {
  return position.file && position.file->name().starts_with(built_in_mark);
}

}  // namespace rifd2rme
