// The routes of `serve`: the SPARQL 1.1 Protocol, the query page and a page for each resource.
#pragma once

#include "kb/support/cancellation.hpp"
#include "web/endpoint/publication.hpp"
#include "web/http/http_server.hpp"

namespace rifd2rme {

struct ServiceOptions {
  std::shared_ptr<Publisher> publisher;
  sparql::QueryRules rules;
  sparql::QueryLimits limits;
  std::size_t query_size = 0;
  std::size_t queries_at_once = 1;             ///< Others wait, within their time.
  const Cancellation* cancellation = nullptr;  ///< If set, it stops the queries that are under way.
};

void add_sparql_service(HttpServer& server, ServiceOptions options);

}  // namespace rifd2rme
