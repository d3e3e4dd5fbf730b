// Posts forms over HTTP, on libcurl. It follows no redirection and tries nothing twice.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>

namespace rifd2rme {

struct HttpAnswer {
  long status = 0;   ///< 0 if none came. Then `body` says why.
  std::string body;  ///< Its start, if it is long.
  std::string media_type;
  std::string location;  ///< Absolute.
  std::chrono::seconds retry_after{0};
  std::string challenges;  ///< All WWW-Authenticate fields.
  bool offers_digest = false;
  bool offers_basic = false;
};

struct Login {
  /// From the weakest to the strongest.
  enum class Scheme : std::uint8_t { none, basic, digest };
  Scheme scheme = Scheme::none;
  std::string user;
  std::string password;
};

class HttpClient {
 public:
  HttpClient();

  /// Throws `Cancelled`, but no `Error` for a fault of the network or the server.
  HttpAnswer post_form(const std::string& url, const std::string& form, const Login& login);

 private:
  std::unique_ptr<void, void (*)(void*)> handle_;
};

}  // namespace rifd2rme
