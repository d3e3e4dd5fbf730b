// The server's HTML. It loads nothing but the files of `assets`.
#pragma once

#include "sparql/answer.hpp"
#include "web/endpoint/publication.hpp"

namespace rifd2rme {

/// The first rows of an answer, and what else a page tells of it.
struct ShownAnswer {
  static constexpr std::size_t max_rows = 1000;

  std::vector<std::vector<Result>> rows;
  std::uint64_t count = 0;  ///< Of all rows.
  std::vector<std::string> sql;
  std::uint64_t sql_count = 0;
  std::vector<Diagnostic> warnings;
  std::chrono::duration<double> time{};

  void add(sparql::Row row, std::size_t most = max_rows);
  void add_sql(const Query& query);
};

/// The editor with `query` in it, and under it `outcome`, which one of the next two has made.
std::string query_page(std::string_view query, const Publication& publication,
                       std::string_view outcome = "");

std::string result_section(const ShownAnswer& answer, const sparql::Query& query,
                           std::string_view text, const Publication& publication);
std::string error_section(std::string_view message);

/// `triples` have the resource as their subject or their object.
std::string resource_page(const Value& resource, const ShownAnswer& triples,
                          std::size_t max_references, const Prefixes& prefixes);

}  // namespace rifd2rme
