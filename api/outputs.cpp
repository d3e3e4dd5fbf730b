#include "api/outputs.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "kb/support/text.hpp"

namespace rifd2rme {

std::string extension_of(const std::string& path) {
  std::filesystem::path name = ascii_lower(path);
  if (compression_of(name.string()) != Compression::none) name = name.stem();
  return name.has_extension() ? name.extension().string().substr(1) : "";
}

Format format_for(const std::optional<std::string>& name, const std::string& path) {
  if (name) {
    if (!format_named(*name)) require_choice("format", *name, "nt|nq|ttl|trig|jsonld|rdf");
    return format_named(*name).value();
  }
  const std::string extension = extension_of(path);
  for (const std::string_view other : {"xml", "owl", "json", "bz2", "xz", "zip"}) {
    if (extension != other) continue;
    throw UsageError("the extension ." + extension + " stands for a format that cannot be written",
                     "use .nt, .nq, .ttl, .trig, .jsonld or .rdf, perhaps with .gz or .zst after "
                     "it, or give --format");
  }
  return format_named(extension).value_or(Format::n_quads);
}

PatchFormat patch_format_for(const std::optional<std::string>& name, const std::string& path) {
  const std::map<std::string, PatchFormat, std::less<>> formats{
      {"patch", PatchFormat::rdf_patch},     {"rdfp", PatchFormat::rdf_patch},
      {"rdf-patch", PatchFormat::rdf_patch}, {"sparql", PatchFormat::sparql},
      {"ru", PatchFormat::sparql},           {"sparql-update", PatchFormat::sparql},
      {"nq", PatchFormat::n_quads}};
  const auto found = formats.find(name.value_or(extension_of(path)));
  if (name && found == formats.end()) require_choice("format", *name, "patch|sparql|nq");
  return found == formats.end() ? PatchFormat::rdf_patch : found->second;
}

void require_no_input(const std::string& output, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    std::error_code missing;
    if ((output == input && !output.empty()) ||
        (std::filesystem::is_regular_file(output, missing) &&
         std::filesystem::equivalent(output, input, missing))) {
      throw Error(fmt::format("the output {} would overwrite an input", output));
    }
  }
}

void require_fitting_format(const Destination& destination, bool only_adds) {
  if (destination.format == PatchFormat::n_quads && (!only_adds || !destination.folder.empty()))
    throw UsageError("N-Quads cannot say what is removed",
                     "write RDF Patch (.rdfp) or SPARQL Update (.ru)");
}

}  // namespace rifd2rme
