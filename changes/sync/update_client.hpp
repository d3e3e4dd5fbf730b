// Sends requests to a SPARQL 1.1 Update endpoint, and makes sure that each was carried out.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "changes/sync/http_client.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

struct EndpointOptions {
  std::string url;
  std::string user;  ///< The URL's own comes first, as does its password.
  std::string password;
  std::uint64_t attempts = 6;
};

/// The endpoint answered 413, so smaller requests may pass.
struct RequestTooLarge : Error {
  using Error::Error;
};

class UpdateClient {
 public:
  explicit UpdateClient(EndpointOptions options);

  /// The URL, with no credentials.
  [[nodiscard]] const std::string& name() const { return options_.url; }
  /// Returns once the update is applied. It must do no harm if it is carried out twice.
  void send(const std::string& update);

 private:
  /// False if there is no other way to log in than the one that was refused.
  bool prepare_new_login(const HttpAnswer& refusal);
  /// Logs in and follows redirections, as the answers ask.
  HttpAnswer exchange(const std::string& update);
  /// The same, again and again while the fault may pass. Throws after the last attempt.
  HttpAnswer exchange_patiently(const std::string& update);
  void require_endpoint_behind(const HttpAnswer& page);

  EndpointOptions options_;
  HttpClient client_;
  std::string current_url_;  ///< After permanent redirections.
  Login::Scheme scheme_ = Login::Scheme::none;
  bool was_let_in_ = false;
  bool refuses_nonsense_ = false;
};

}  // namespace rifd2rme
