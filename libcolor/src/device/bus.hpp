// Method calls on D-Bus, with libdbus behind this boundary.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "color/error.hpp"

struct DBusConnection;

namespace color::detail {

// Any value of a reply. A variant stands for its content, and a dictionary is a list of pairs.
struct BusValue {
  std::string text{};
  std::int64_t number = 0;
  std::vector<BusValue> items{};

  // Both give an empty value for what is not there.
  const BusValue& operator[](std::size_t index) const;
  [[nodiscard]] const BusValue& entry(std::string_view key) const;
};

struct ObjectPath {
  std::string text;
};
struct Descriptor {
  int number;
};
using BusArgument = std::variant<std::uint32_t, std::string, ObjectPath, Descriptor,
                                 std::vector<std::uint16_t>, std::map<std::string, std::string>>;

class BusError : public Error {
 public:
  BusError(std::string error_name, std::string problem)
      : Error(std::move(problem), "Try again, and see the desktop's log if it persists"),
        name(std::move(error_name)) {}

  // Such as "org.freedesktop.ColorManager.NotFound".
  std::string name;
};

// One service, on a connection of its own.
class Service {
 public:
  enum class Bus { kSession, kSystem };

  // Throws Unavailable where the bus or the service is not there. `title` names the service in messages.
  Service(Bus bus, std::string name, std::string title);

  // The reply's values are the items of the result. Throws BusError.
  BusValue call(const std::string& path, const std::string& interface, const char* method,
                const std::vector<BusArgument>& arguments = {});
  // As a dictionary.
  BusValue properties(const std::string& path, const std::string& interface);

 private:
  std::string name_;
  std::string title_;
  std::unique_ptr<DBusConnection, void (*)(DBusConnection*)> connection_;
};

}  // namespace color::detail
