// A listening HTTP server with bounds on its connections, on cpp-httplib.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

namespace httplib {
class Server;
struct Request;
struct Response;
}  // namespace httplib

namespace rifd2rme {

struct ListenOptions {
  std::string host = "127.0.0.1";
  int port = 0;  ///< 0 for any that is free.
  std::size_t connections = 1;
  /// On loopback, a request must name loopback or one of these, so that no web page can reach the
  /// server under a name of its own.
  std::vector<std::string> other_names;
  /// Those whose pages may read the answers, such as `https://example.com`, or `*` for all.
  std::vector<std::string> allowed_origins;

  /// How long a slow client may keep the server waiting.
  std::chrono::duration<double> patience = std::chrono::seconds(30);

  /// If set, it gives the reason to refuse a request, before its body is read, or nothing.
  std::function<std::string(const httplib::Request&)> objection;
};

/// A request's Accept-Encoding goes by this name, so that the library does not act on it.
inline constexpr const char* accepted_encodings = "Accepted-Encodings";

/// It answers only GET, HEAD and POST, and OPTIONS from an origin that is allowed.
class HttpServer {
 public:
  /// Takes the port now.
  explicit HttpServer(const ListenOptions& options);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  /// Waits for the requests that are being answered.
  ~HttpServer();

  [[nodiscard]] httplib::Server& routes() const { return *server_; }
  [[nodiscard]] const std::string& url() const { return url_; }
  /// Answers requests from now on, on other threads.
  void start();

 private:
  std::unique_ptr<httplib::Server> server_;
  int socket_ = -1;
  std::string url_;
  std::thread listener_;
};

/// `example.com` for `example.com:80`, in lower case.
std::string host_name_of(std::string_view authority);

}  // namespace rifd2rme
