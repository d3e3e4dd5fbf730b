// One request to the endpoint and its response: what it asks for, and how that is sent.
#pragma once

#include <httplib.h>

#include "sparql/results/result_formats.hpp"
#include "web/http/http_fields.hpp"
#include "web/http/streamed_body.hpp"

namespace rifd2rme {

inline constexpr std::string_view html_type = "text/html";

/// An error with its status.
struct HttpError : Error {
  HttpError(int code, const Error& error) : Error(error), status(code) {}

  int status;
};

struct Exchange {
  using Formats = std::vector<const sparql::ResultFormat*>;

  const httplib::Request& request;
  httplib::Response& response;
  FormFields fields;

  [[nodiscard]] std::string field(std::string_view name) const;
  [[nodiscard]] bool wants_a_page() const;

  /// Adds the fields of a POST's body.
  void read_body(const httplib::ContentReader& reader, std::size_t max_query_size);

  /// Null for HTML. A `format` in the address comes before the Accept field, and is given even if
  /// `unfit`.
  [[nodiscard]] const sparql::ResultFormat* chosen_format(bool for_a_graph,
                                                          const Formats& unfit = {}) const;

  /// Calls `send` with `first`, and if that cannot hold the answer, with the next format that the
  /// request accepts.
  void in_a_fitting_format(const sparql::ResultFormat& first,
                           const std::function<void(const sparql::ResultFormat&)>& send) const;

  void send(std::string_view type, std::string body) const;

  /// A short body is complete before any of it is sent, so that an error gets its status. A long
  /// one streams, and an error then breaks it off. True for a short one.
  [[nodiscard]] bool send(std::string_view type, const std::shared_ptr<StreamedBody>& body) const;

  void warn(const Diagnostic& warning) const;
};

HttpError query_too_large(std::size_t max_query_size);

}  // namespace rifd2rme
