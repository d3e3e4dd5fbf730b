#include "web/http/http_server.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include <csignal>
#include <semaphore>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"
#include "web/http/client_socket.hpp"

namespace rifd2rme {
namespace {

/// A thread for each connection. Further connections wait in the system's queue.
class BoundedQueue final : public httplib::TaskQueue {
 public:
  explicit BoundedQueue(std::size_t connections)
      : free_(static_cast<std::ptrdiff_t>(connections)), pool_(connections) {}

  void enqueue(std::function<void()> task) override {
    free_.acquire();
    pool_.enqueue([this, task = std::move(task)] {
      task();
      free_.release();
    });
  }
  void shutdown() override { pool_.shutdown(); }

 private:
  std::counting_semaphore<> free_;
  httplib::ThreadPool pool_;
};

bool is_loopback(const std::string& name) {
  return name == "localhost" || name == "::1" || name == "[::1]" ||
         (name.starts_with("127.") && name.find_first_not_of("0123456789.") == std::string::npos);
}

/// Tells whether the request's origin may read the response.
bool allow_origin(const ListenOptions& options, const httplib::Request& request,
                  httplib::Response& response) {
  if (options.allowed_origins.empty()) return false;
  response.set_header("Vary", "Origin");
  const auto allowed =
      std::ranges::find_if(options.allowed_origins, [&](const std::string& origin) {
        return origin == "*" || origin == ascii_lower(request.get_header_value("Origin"));
      });
  if (allowed == options.allowed_origins.end()) return false;
  response.set_header("Access-Control-Allow-Origin", *allowed);
  response.set_header("Access-Control-Expose-Headers", "Warning");
  return true;
}

/// False if the response is complete.
bool screen(const ListenOptions& options, const httplib::Request& request,
            httplib::Response& response) {
  // The library would compress with Brotli at its slowest, and cut a result into ranges.
  auto& changeable = const_cast<httplib::Request&>(request);
  changeable.headers.erase(accepted_encodings);
  changeable.headers.emplace(accepted_encodings, request.get_header_value("Accept-Encoding"));
  changeable.headers.erase("Accept-Encoding");
  changeable.ranges.clear();
  const std::string name = host_name_of(request.get_header_value("Host"));
  if (is_loopback(options.host) && !name.empty() && !is_loopback(name) &&
      std::ranges::count(options.other_names, name) == 0) {
    response.status = 403;
    response.set_content(
        fmt::format("this server does not go by the name {}{}\n", quote_briefly(name),
                    options.objection ? "" : "; --allow-host adds one"),
        "text/plain");
  } else if (const std::string reason = options.objection ? options.objection(request) : "";
             !reason.empty()) {
    response.status = 403;
    response.set_content(reason + '\n', "text/plain");
  } else if (allow_origin(options, request, response) && request.method == "OPTIONS") {
    response.status = 204;
    response.set_header("Access-Control-Allow-Methods", "GET, HEAD, POST");
    response.set_header("Access-Control-Allow-Headers",
                        "Accept, Authorization, Content-Type, X-Requested-With");
    response.set_header("Access-Control-Max-Age", "600");
  } else if (request.method != "GET" && request.method != "HEAD" && request.method != "POST") {
    response.status = 405;
    response.set_header("Allow", "GET, HEAD, POST");
    response.set_content("this server is read-only\n", "text/plain");
  }
  return response.status < 0;
}

}  // namespace

std::string host_name_of(std::string_view authority) {
  return ascii_lower(authority.substr(
      0, authority.find(':', authority.starts_with('[') ? authority.find(']') : 0)));
}

HttpServer::HttpServer(const ListenOptions& options)
    : server_(make_guarded_server(options.patience)) {
  // A client that hangs up must not end the process.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  server_->new_task_queue = [count = options.connections] { return new BoundedQueue(count); };
  server_->set_tcp_nodelay(true)
      .set_keep_alive_timeout(2)
      .set_keep_alive_max_count(100)
      .set_write_timeout(std::chrono::ceil<std::chrono::milliseconds>(options.patience));
  server_->set_default_headers(
      {{"X-Content-Type-Options", "nosniff"},
       {"Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; "
        "connect-src 'self'; form-action 'self'; frame-ancestors 'none'"}});
  server_->set_pre_routing_handler(
      [options](const httplib::Request& request, httplib::Response& response) {
        return screen(options, request, response) ? httplib::Server::HandlerResponse::Unhandled
                                                  : httplib::Server::HandlerResponse::Handled;
      });
  // The library's own options would let two servers share a port.
  server_->set_socket_options([this](int socket) {
    const int on = 1;
    setsockopt(socket_ = socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  errno = EADDRNOTAVAIL;
  const int port = options.port == 0
                       ? server_->bind_to_any_port(options.host)
                       : (server_->bind_to_port(options.host, options.port) ? options.port : -1);
  if (port < 0)
    throw system_failure(fmt::format("cannot listen on {}, port {}", options.host, options.port),
                         errno);
  listen(socket_, SOMAXCONN);
  url_ = fmt::format(
      "http://{}:{}/",
      options.host.find(':') == std::string::npos ? options.host : '[' + options.host + ']', port);
}

void HttpServer::start() {
  listener_ = std::thread([this] { server_->listen_after_bind(); });
  while (!server_->is_running()) std::this_thread::yield();
}

HttpServer::~HttpServer() {
  server_->stop();
  if (listener_.joinable()) listener_.join();
}

}  // namespace rifd2rme
