// JSON input, within the limits and with errors that name the place.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace color::detail {

// The text must be one object, in which no top-level key is repeated. Comments are allowed.
nlohmann::json parse_json_object(std::string_view text);

// Each throws an Error that names the key where it is missing or of another type.
double json_number(const nlohmann::json& object, const std::string& key);
std::vector<double> json_numbers(const nlohmann::json& object, const std::string& key);
// True or false, or Windows' 1 or 0.
bool json_flag(const nlohmann::json& object, const std::string& key);

// Throws where a stored file's format version is newer than `known`.
void require_format_version(const nlohmann::json& object, const std::string& key, int known);

}  // namespace color::detail
