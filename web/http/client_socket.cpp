#include "web/http/client_socket.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <poll.h>

#include <chrono>
#include <string_view>
#include <utility>

namespace rifd2rme {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

thread_local socket_t socket_of_thread = INVALID_SOCKET;

/// One request of a connection.
class RequestStream final : public httplib::Stream {
 public:
  RequestStream(httplib::Stream& socket, Seconds patience)
      : socket_(&socket), patience_(patience) {}

  /// Whether the connection is of no further use.
  [[nodiscard]] bool is_cut_off() const { return is_cut_off_; }

  ssize_t read(char* bytes, std::size_t size) override {
    if (line_ends_ == 2 || size == 0) return receive(bytes, size);
    if (!pending_.empty()) {
      *bytes = pending_.front();
      pending_.remove_prefix(1);
      return 1;
    }
    constexpr std::size_t max_head_size = std::size_t{64} << 10U;
    if (++head_size_ > max_head_size) return refuse("431 Request Header Fields Too Large");
    const ssize_t count = receive(bytes, 1);
    if (count != 1) return count;
    if (*bytes != '\r') line_ends_ = *bytes == '\n' && last_ == '\r' ? line_ends_ + 1 : 0;
    last_ = *bytes;
    in_first_line_ = in_first_line_ && *bytes != '\n';
    if (in_first_line_ && *bytes == '?' && std::exchange(in_query_, true)) {
      *bytes = '%';
      pending_ = "3F";
    }
    return count;
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    constexpr std::size_t most_at_once = std::size_t{256} << 10U;
    return within_patience([&] { return socket_->write(bytes, std::min(size, most_at_once)); });
  }

  [[nodiscard]] bool is_readable() const override { return socket_->is_readable(); }
  [[nodiscard]] bool is_writable() const override { return socket_->is_writable(); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    socket_->get_remote_ip_and_port(ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    socket_->get_local_ip_and_port(ip, port);
  }
  [[nodiscard]] socket_t socket() const override { return socket_->socket(); }

 private:
  template <typename Transfer>
  ssize_t within_patience(const Transfer& transfer) {
    constexpr double slowest_rate = 16 << 10U;
    is_cut_off_ = is_cut_off_ || patience_.count() < 0;
    if (is_cut_off_) return -1;
    const Clock::time_point start = Clock::now();
    const ssize_t count = transfer();
    patience_ += Seconds(static_cast<double>(count) / slowest_rate) - (Clock::now() - start);
    return count;
  }

  ssize_t receive(char* bytes, std::size_t size) {
    const ssize_t count =
        patience_.count() < 0 ? -1 : within_patience([&] { return socket_->read(bytes, size); });
    return count < 0 ? refuse("408 Request Timeout") : count;
  }

  ssize_t refuse(std::string_view status) {
    const std::string response =
        fmt::format("HTTP/1.1 {}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n", status);
    if (!std::exchange(is_cut_off_, true)) socket_->write(response.data(), response.size());
    return -1;
  }

  httplib::Stream* socket_;
  Seconds patience_;  ///< What is left of it.
  std::string_view pending_;
  std::size_t head_size_ = 0;
  int line_ends_ = 0;  ///< In a row. Two end the head.
  char last_ = 0;
  bool in_first_line_ = true;
  bool in_query_ = false;
  bool is_cut_off_ = false;
};

class GuardedServer final : public httplib::Server {
 public:
  explicit GuardedServer(Seconds patience) : patience_(patience) {}

 private:
  Seconds patience_;

  [[nodiscard]] bool awaits_request(socket_t socket) const {
    pollfd wanted{.fd = socket, .events = POLLIN, .revents = 0};
    return svr_sock_ != INVALID_SOCKET &&
           poll(&wanted, 1, static_cast<int>(keep_alive_timeout_sec_) * 1000) > 0;
  }

  bool process_and_close_socket(socket_t socket) override {
    socket_of_thread = socket;
    bool is_sound = true;
    bool is_closed = false;
    for (std::size_t left = keep_alive_max_count_;
         left > 0 && is_sound && !is_closed && awaits_request(socket); --left) {
      // Despite its name, this only makes a stream of a socket.
      is_sound = httplib::detail::process_client_socket(
          socket, read_timeout_sec_, read_timeout_usec_, write_timeout_sec_, write_timeout_usec_,
          [&](httplib::Stream& stream) {
            RequestStream request(stream, patience_);
            return process_request(request, left == 1, is_closed, nullptr) && !request.is_cut_off();
          });
    }
    shutdown(socket, SHUT_RDWR);
    close(socket);
    return is_sound;
  }
};

}  // namespace

std::unique_ptr<httplib::Server> make_guarded_server(Seconds patience) {
  return std::make_unique<GuardedServer>(patience);
}

bool has_client_gone() {
  pollfd closing{.fd = socket_of_thread, .events = POLLRDHUP, .revents = 0};
  return poll(&closing, 1, 0) > 0;
}

}  // namespace rifd2rme
