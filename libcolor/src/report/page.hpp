// What every report's page is made of.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/svg.hpp"

namespace color::detail {

// A whole page, with no scripts and nothing to fetch. `heading` and `kind` are text, and `body` is HTML.
std::string html_page(std::string_view heading, std::string_view kind, const std::string& body);

// `heading` and `lead` are HTML.
std::string section(std::string_view heading, const std::string& lead, const std::vector<Chart>& charts);

}  // namespace color::detail
