// The library's values as JSON, for commands' output, and for a batch's summary and journal.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "color/verdict.hpp"

namespace color {
namespace detail {

// nlohmann-json 3.11 knows nothing of std::optional. With this, nothing is null.
template <class T, class Unused = void>
struct Serializer : nlohmann::adl_serializer<T, Unused> {};

template <class T>
struct Serializer<std::optional<T>> {
  template <class Json>
  static void to_json(Json& json, const std::optional<T>& value) {
    json = value ? Json(*value) : Json();
  }
  template <class Json>
  static void from_json(const Json& json, std::optional<T>& value) {
    value = json.is_null() ? std::nullopt : std::optional(json.template get<T>());
  }
};

using Json = nlohmann::basic_json<nlohmann::ordered_map, std::vector, std::string, bool, std::int64_t,
                                  std::uint64_t, double, std::allocator, Serializer>;

// File names need not be UTF-8, which JSON must be.
inline std::string one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace detail

// The library finds these by their argument's namespace.

NLOHMANN_JSON_SERIALIZE_ENUM(Finding::Severity, {{Finding::Severity::kNote, "note"},
                                                 {Finding::Severity::kWarning, "warning"},
                                                 {Finding::Severity::kFailure, "failure"}})

inline void to_json(detail::Json& json, const Chromaticity& colour) {
  json = {{"x", colour.x}, {"y", colour.y}};
}
inline void from_json(const detail::Json& json, Chromaticity& colour) {
  colour = {json.at("x"), json.at("y")};
}

inline void to_json(detail::Json& json, const ErrorStats& error) {
  json = {{"mean", error.mean}, {"p95", error.p95}, {"max", error.max}};
}
inline void from_json(const detail::Json& json, ErrorStats& error) {
  error = {json.at("mean"), json.at("p95"), json.at("max")};
}

inline void to_json(detail::Json& json, const Finding& finding) {
  json = {{"severity", finding.severity},
          {"code", finding.code},
          {"message", finding.message},
          {"remedy", finding.remedy}};
}
inline void from_json(const detail::Json& json, Finding& finding) {
  finding = {json.at("severity"), json.at("code"), json.at("message"), json.at("remedy")};
}

void to_json(detail::Json& json, const Limit& limit);
void to_json(detail::Json& json, const LimitResult& result);
// All but LimitResult::limit, which the reader knows.
void from_json(const detail::Json& json, LimitResult& result);

}  // namespace color
