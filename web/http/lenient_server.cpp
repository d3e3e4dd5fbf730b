#include "web/http/lenient_server.hpp"

#include <httplib.h>
#include <poll.h>

#include <chrono>
#include <string_view>
#include <utility>

namespace rifd2rme {
namespace {

/// One request of a connection.
class RequestStream final : public httplib::Stream {
 public:
  explicit RequestStream(httplib::Stream& socket) : socket_(&socket) {}

  ssize_t read(char* bytes, std::size_t size) override {
    if (!in_first_line_ || size == 0) return socket_->read(bytes, size);
    if (!pending_.empty()) {
      *bytes = pending_.front();
      pending_.remove_prefix(1);
      return 1;
    }
    const ssize_t count = socket_->read(bytes, 1);
    if (count == 1 && *bytes == '\n') in_first_line_ = false;
    if (count == 1 && *bytes == '?' && std::exchange(in_query_, true)) {
      *bytes = '%';
      pending_ = "3F";
    }
    return count;
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    return socket_->write(bytes, size);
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
  httplib::Stream* socket_;
  std::string_view pending_;
  bool in_first_line_ = true;
  bool in_query_ = false;
};

class LenientServer final : public httplib::Server {
  [[nodiscard]] bool awaits_request(socket_t socket) const {
    pollfd wanted{.fd = socket, .events = POLLIN, .revents = 0};
    return svr_sock_ != INVALID_SOCKET &&
           poll(&wanted, 1, static_cast<int>(keep_alive_timeout_sec_) * 1000) > 0;
  }

  bool process_and_close_socket(socket_t socket) override {
    bool is_sound = true;
    bool is_closed = false;
    for (std::size_t left = keep_alive_max_count_;
         left > 0 && is_sound && !is_closed && awaits_request(socket); --left) {
      // Despite its name, this only makes a stream of a socket.
      is_sound = httplib::detail::process_client_socket(
          socket, read_timeout_sec_, read_timeout_usec_, write_timeout_sec_, write_timeout_usec_,
          [&](httplib::Stream& stream) {
            RequestStream request(stream);
            return process_request(request, left == 1, is_closed, nullptr);
          });
    }
    shutdown(socket, SHUT_RDWR);
    close(socket);
    return is_sound;
  }
};

}  // namespace

std::unique_ptr<httplib::Server> make_lenient_server() { return std::make_unique<LenientServer>(); }

}  // namespace rifd2rme
