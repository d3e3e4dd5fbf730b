// Serves the studio's page. All work on the user's text is left to other processes, so that nothing
// in it can hang or end the server.
#pragma once

#include <chrono>
#include <map>
#include <mutex>

#include "web/http/http_server.hpp"

namespace rifd2rme {

struct StudioOptions {
  int port = 0;
  /// The command that answers one request of the page, from standard input to standard output.
  std::vector<std::string> worker;
  std::chrono::duration<double> patience{};  ///< How long a worker may take.
};

/// It listens on loopback, and answers only its own page, with its token.
class StudioServer {
 public:
  explicit StudioServer(StudioOptions options);

  /// The page's address, with the token.
  [[nodiscard]] std::string url() const { return server_.url() + "?token=" + token_; }

 private:
  [[nodiscard]] std::string objection_to(const httplib::Request& request) const;
  void delegate(const httplib::Request& request, httplib::Response& response);

  StudioOptions options_;
  std::string token_;
  std::mutex mutex_;
  std::map<std::string, std::uint64_t> newest_;  ///< The number of each lane's newest request.
  HttpServer server_;
};

}  // namespace rifd2rme
