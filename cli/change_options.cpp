#include "cli/change_options.hpp"

#include "cli/signals.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

PatchFormat chosen_patch_format(const Invocation& invocation) {
  const std::map<std::string, PatchFormat, std::less<>> formats{
      {"patch", PatchFormat::rdf_patch},     {"rdfp", PatchFormat::rdf_patch},
      {"rdf-patch", PatchFormat::rdf_patch}, {"sparql", PatchFormat::sparql},
      {"ru", PatchFormat::sparql},           {"sparql-update", PatchFormat::sparql},
      {"nq", PatchFormat::n_quads}};
  const std::optional<std::string> name = invocation.value(option::patch_format);
  const auto found = formats.find(name.value_or(output_extension(invocation)));
  if (name && found == formats.end()) require_choice("format", *name, option::patch_format.value);
  return found == formats.end() ? PatchFormat::rdf_patch : found->second;
}

}  // namespace

Destination chosen_destination(const Invocation& invocation, const std::vector<std::string>& inputs,
                               bool only_adds) {
  Destination destination{output_path(invocation, inputs),
                          invocation.value(option::publish).value_or(""),
                          chosen_patch_format(invocation), invocation.has(option::every)};
  if (invocation.has(option::output) && invocation.has(option::publish))
    throw UsageError("give -o or --publish, and not both");
  if (invocation.has(option::output) && invocation.has(option::every))
    throw UsageError("with --every, each round would overwrite -o",
                     "use --publish, or standard output");
  if (destination.format == PatchFormat::n_quads && (!only_adds || invocation.has(option::publish)))
    throw UsageError("N-Quads cannot say what is removed",
                     "write RDF Patch (.rdfp) or SPARQL Update (.ru)");
  return destination;
}

Rounds::Rounds(const Invocation& invocation, Diagnostics& diagnostics)
    : invocation_(&invocation), diagnostics_(&diagnostics) {
  pause_ = invocation.duration(option::every);
  if (pause_) let_rounds_finish();
}

bool Rounds::again() {
  if (!pause_) return false;
  report(*diagnostics_, *invocation_);
  return pause_unless_cancelled(*pause_);
}

}  // namespace rifd2rme
