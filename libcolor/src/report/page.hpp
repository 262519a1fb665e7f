// What every report's page is made of.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "color/finding.hpp"
#include "report/svg.hpp"

namespace color::detail {

// A whole page, with no scripts and nothing to fetch. `heading` and `kind` are text, and `body` is HTML.
std::string html_page(std::string_view heading, std::string_view kind, const std::string& body);

// `heading` and `lead` are HTML.
std::string section(std::string_view heading, const std::string& lead, const std::vector<Chart>& charts);

// The rest take text, and give HTML.

// The box at the top of a page, in the colour of that severity.
std::string verdict(Finding::Severity severity, std::string_view headline, std::string_view text);

using Cells = std::vector<std::string>;
// The first row holds the headings.
std::string table_of(const std::vector<Cells>& rows);

// Terms, and their values.
using Facts = std::vector<std::pair<std::string, std::string>>;
// From a fraction of white's luminance.
Facts::value_type light_given_up_fact(double fraction);
// The facts, beside a table that is HTML already.
std::string summary_of(const std::string& table, const Facts& facts);

// The most severe first. Empty where there are no findings.
std::string findings_list(std::string_view heading, std::vector<Finding> findings);

std::string capitalised(std::string text);

}  // namespace color::detail
