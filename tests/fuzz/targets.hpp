// The fuzz targets. Each may refuse its input with an error; a crash or any other exception is a
// fault.
#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

#include "api/session.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::fuzz {

/// By name, which is also that of its folder in `inputs/`.
const std::map<std::string, void (*)(std::string_view)>& targets();

/// Runs a target. False if it refused the input.
bool run_target(const std::string& name, std::string_view input);

inline void require(bool condition, const std::string& claim) {
  if (!condition) throw std::logic_error("it does not hold that " + claim);
}

/// Runs the rule base `direct`, for which a draft may stand, and requires that it writes RDF.
void export_and_read_back(const SessionOptions& options);

// Documents
void rules(std::string_view input);
void mapping(std::string_view input);
void turtle(std::string_view input);
void sparql_query(std::string_view input);
void schema(std::string_view input);
// Files of data
void csv(std::string_view input);
void csv_metadata(std::string_view input);
void json_records(std::string_view input);
void json_lines(std::string_view input);
void xml_records(std::string_view input);
void json_path(std::string_view input);
void date_pattern(std::string_view input);
// Stored files
void changeset(std::string_view input);
void state(std::string_view input);
void outbox(std::string_view input);
// Small texts
void encoding(std::string_view input);
void values(std::string_view input);
void declarations(std::string_view input);
void names(std::string_view input);
void view(std::string_view input);
void regex(std::string_view input);
void builtins(std::string_view input);

}  // namespace rifd2rme::fuzz
