// The routes of `serve`: the SPARQL 1.1 Protocol, the query page and a page for each resource.
#pragma once

#include "kb/support/cancellation.hpp"
#include "sparql/evaluation/graph_source.hpp"
#include "web/endpoint/examples.hpp"
#include "web/http/http_server.hpp"

namespace rifd2rme {

struct ServiceOptions {
  sparql::SourceOpener source;
  sparql::QueryLimits limits;
  std::size_t query_size = 0;
  std::size_t queries_at_once = 1;       ///< Others wait, within their time.
  Cancellation* cancellation = nullptr;  ///< If set, it stops the queries that are under way.
  std::string base;
  Prefixes prefixes;
  std::vector<Example> examples;
  std::vector<std::string> origins;  ///< A path stands for the IRI that it makes with one of these.
};

void add_sparql_service(HttpServer& server, ServiceOptions options);

/// `http://example.com` for `http://example.com/a`. Empty for an IRI of another kind.
std::string origin_of(std::string_view iri);

}  // namespace rifd2rme
