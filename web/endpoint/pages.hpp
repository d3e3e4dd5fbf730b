// The server's HTML. It loads nothing but the files of `assets`.
#pragma once

#include "sparql/answer.hpp"
#include "web/endpoint/examples.hpp"

namespace rifd2rme {

/// The editor with `query` in it, and under it `outcome`, which one of the next two has made.
std::string query_page(std::string_view query, const std::vector<Example>& examples,
                       std::string_view outcome = "");
std::string result_section(const sparql::Answer& answer, std::string_view query);
std::string error_section(std::string_view message);

/// `triples` have the resource as their subject or their object.
std::string resource_page(const Value& resource, const sparql::Answer& triples,
                          std::size_t max_references);

}  // namespace rifd2rme
