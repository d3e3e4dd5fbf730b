#include "web/studio/studio_server.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"
#include "web/assets/assets.hpp"
#include "web/studio/child_process.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t largest_studio_request = std::size_t{64} << 20U;

std::string new_token() {
  std::array<unsigned char, 16> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1)
    throw Error("the system gives no random numbers");
  std::string token;
  append_hex(token, std::string(bytes.begin(), bytes.end()));
  return ascii_lower(token);
}

std::string complaint_about(const ChildResult& result, bool is_drawing, double patience) {
  if (result.end == ChildResult::End::missing)
    return "Diagrams need Graphviz, whose program dot is not installed. On Debian: apt install "
           "graphviz";
  if (result.end == ChildResult::End::stopped) {
    return fmt::format(
        "the work was stopped after {} s: does a rule or a query never end? --timeout allows more",
        patience);
  }
  return fmt::format("{} failed. {}", is_drawing ? "Graphviz" : "the work", result.errors);
}

}  // namespace

StudioServer::StudioServer(StudioOptions options)
    : options_(std::move(options)),
      token_(new_token()),
      server_({.port = options_.port,
               .connections = 16,
               .objection = [this](const httplib::Request& request) {
                 return objection_to(request);
               }}) {
  httplib::Server& routes = server_.routes();
  routes.set_payload_max_length(largest_studio_request);
  const auto offer = [&](const char* path, const char* type, std::string text) {
    routes.Get(
        path, [type, text = std::move(text)](const httplib::Request&, httplib::Response& response) {
          response.set_header("Cache-Control", "no-store");
          response.set_header("Referrer-Policy", "same-origin");
          response.set_content(text, fmt::format("{}; charset=utf-8", type));
        });
  };
  offer("/", "text/html", replace_all(assets::studio_page, "TOKEN", token_));
  offer("/studio.css", "text/css",
        std::string(assets::codemirror_style).append(assets::studio_style));
  offer("/studio.js", "text/javascript",
        std::string(assets::codemirror_script).append(assets::studio_script));
  for (const char* path : {"/work", "/draw"}) {
    routes.Post(path, [this](const httplib::Request& request, httplib::Response& response) {
      try {
        delegate(request, response);
      } catch (const Error& error) {
        response.status = 500;
        response.set_content(error.what(), "text/plain; charset=utf-8");
      }
    });
  }
  server_.start();
}

std::string StudioServer::objection_to(const httplib::Request& request) const {
  if (request.has_header("Origin") &&
      request.get_header_value("Origin") != "http://" + request.get_header_value("Host"))
    return "the studio answers no other page than its own";
  const std::string token = request.get_param_value("token");
  if (token.size() != token_.size() ||
      CRYPTO_memcmp(token.data(), token_.data(), token.size()) != 0)
    return "the token is missing or wrong; open the address that rifd2rme studio printed";
  return "";
}

void StudioServer::delegate(const httplib::Request& request, httplib::Response& response) {
  const std::string lane = request.get_param_value("lane");
  const std::uint64_t number =
      std::strtoull(request.get_param_value("number").c_str(), nullptr, 10);
  const auto is_outdated = [&] {
    const std::scoped_lock lock(mutex_);
    std::uint64_t& newest = newest_[lane];
    newest = std::max(newest, number);
    return newest != number;
  };
  const auto deadline = std::chrono::steady_clock::now() + options_.patience;
  const auto must_stop = [&] {
    return is_outdated() || std::chrono::steady_clock::now() > deadline ||
           !server_.routes().is_running();
  };
  // With SERVER_NAME set, Graphviz opens no file that a graph names.
  const bool is_drawing = request.path == "/draw";
  const ChildResult result =
      is_drawing ? run_child({"dot", "-Tsvg"}, "SERVER_NAME=localhost", request.body, must_stop)
                 : run_child(options_.worker, "", request.body, must_stop);
  if (result.end == ChildResult::End::success) {
    response.set_content(result.output,
                         is_drawing ? "text/plain; charset=utf-8" : "application/json");
  } else {
    response.status = 422;
    response.set_content(complaint_about(result, is_drawing, options_.patience.count()),
                         "text/plain; charset=utf-8");
  }
}

}  // namespace rifd2rme
