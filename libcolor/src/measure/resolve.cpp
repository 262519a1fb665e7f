// The Resolve protocol: a pattern generator connects to us, and is sent each patch as a length and some XML.
// It does not reply.
#ifdef _WIN32
#include <ws2tcpip.h>
#else
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>
#endif
#include <fmt/core.h>

#include <cmath>

#include "base/bytes.hpp"
#include "base/text.hpp"
#include "measure/screen.hpp"
#include "measure/waiting.hpp"

namespace color::detail {
namespace {

class Socket {
 public:
#ifdef _WIN32
  using Number = SOCKET;
  using Size = int;
  static constexpr int kQuietly = 0;
  explicit Socket(Number made) : number(made) {
    SetHandleInformation(reinterpret_cast<HANDLE>(made), HANDLE_FLAG_INHERIT, 0);
  }  // NOLINT(performance-no-int-to-ptr)
  ~Socket() { closesocket(number); }
  [[nodiscard]] bool has_news(int milliseconds) const {
    WSAPOLLFD ready{number, POLLIN, 0};
    return WSAPoll(&ready, 1, milliseconds) > 0;
  }
#else
  using Number = int;
  using Size = std::size_t;
  static constexpr int kQuietly = MSG_NOSIGNAL;
  explicit Socket(Number made) : number(made) {
    fcntl(made, F_SETFD, FD_CLOEXEC);
    turn_on(SOL_SOCKET, SO_REUSEADDR);  // or a second run would have to wait for the port
  }
  ~Socket() { close(number); }
  [[nodiscard]] bool has_news(int milliseconds) const {
    pollfd ready{number, POLLIN, 0};
    return poll(&ready, 1, milliseconds) > 0;
  }
#endif
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;

  void turn_on(int level, int name) const {
    const int on = 1;
    setsockopt(number, level, name, reinterpret_cast<const char*>(&on), sizeof on);
  }

  Number number;
};

Socket::Number first_to_connect(const std::string& address, const Dialogue& dialogue) {
#ifdef _WIN32
  WSADATA unused{};
  WSAStartup(MAKEWORD(2, 2), &unused);
#endif
  const std::size_t colon = address.find(':');
  const bool is_port = address.find_first_not_of("0123456789") == kNowhere;
  const std::string host = is_port || colon == 0 ? "127.0.0.1" : address.substr(0, colon);
  const std::string port = is_port ? address : (colon == kNowhere ? "20002" : address.substr(colon + 1));
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_family = AF_INET;
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (!(to_number(port) <= 65535.0) ||
      getaddrinfo(host == "localhost" ? "127.0.0.1" : host.c_str(), port.c_str(), &hints, &found) != 0)
    throw OptionError(fmt::format("{} is not an address and a port", option("listen", address)),
                      "Give numbers, as in 0.0.0.0:20002");
  sockaddr place = *found->ai_addr;
  freeaddrinfo(found);

  const Socket listener(socket(AF_INET, SOCK_STREAM, 0));
  socklen_t size = sizeof place;
  if (bind(listener.number, &place, size) != 0 || listen(listener.number, 1) != 0 ||
      getsockname(listener.number, &place, &size) != 0)
    throw Error(fmt::format("cannot listen on {}:{}", host, port),
                "End the program that has that port, or give another with " + option("listen"));
  if (dialogue.tell)
    dialogue.tell(fmt::format("Waiting for a pattern generator to connect to {}:{}.", host,
                              big_endian({place.sa_data, 2}, 0, 2)));
  while (!listener.has_news(kSlice)) require_uninterrupted(dialogue);
  return accept(listener.number, nullptr, nullptr);
}

class Resolve : public Screen {
 public:
  Resolve(Socket::Number peer, int bits) : peer_(peer), bits_(bits) {
    peer_.turn_on(IPPROTO_TCP, TCP_NODELAY);
  }

  [[nodiscard]] int bits() const override { return bits_; }

  void show(const Codes& codes, double area, bool /*on_black*/) override {
    const double side = std::sqrt(area);
    const std::string xml = fmt::format(
        R"(<?xml version="1.0" encoding="utf-8"?><calibration><color red="{0}" green="{1}" blue="{2}" bits="{3}"/>)"
        R"(<background red="0" green="0" blue="0" bits="{3}"/>)"
        R"(<geometry x="{4:.4f}" y="{4:.4f}" cx="{5:.4f}" cy="{5:.4f}"/></calibration>)",
        codes[0], codes[1], codes[2], bits_, (1 - side) / 2, side);
    std::string message;
    append_big_endian(message, xml.size());
    message += xml;
    if (send(peer_.number, message.data(), static_cast<Socket::Size>(message.size()), Socket::kQuietly) !=
        std::ssize(message))
      throw gone();
  }

  void require_showing() override {
    std::array<char, 1024> unasked{};
    if (peer_.has_news(0) &&
        recv(peer_.number, unasked.data(), static_cast<Socket::Size>(unasked.size()), 0) <= 0)
      throw gone();
  }

  // A connection within one computer is from the loopback network, or has the same address at both ends.
  [[nodiscard]] bool is_local() const override {
    sockaddr own{};
    sockaddr other{};
    socklen_t size = sizeof own;
    if (getsockname(peer_.number, &own, &size) != 0 || getpeername(peer_.number, &other, &size) != 0)
      throw gone();
    const auto address = [](const sockaddr& end) { return big_endian({end.sa_data, 6}, 2); };
    return address(other) >> 24U == 127 || address(other) == address(own);
  }

 private:
  static Error gone() { return {"the pattern generator has disconnected", "Start it again"}; }

  Socket peer_;
  int bits_;
};

}  // namespace

std::unique_ptr<Screen> open_resolve(const std::string& address, int bits, const Dialogue& dialogue) {
  return std::make_unique<Resolve>(first_to_connect(address, dialogue), bits);
}

}  // namespace color::detail
