// Foreseeing the tests by which outputs refuse a whole table.
#pragma once

#include <optional>

#include "color/formats.hpp"

namespace color::detail {

// The number of entries, where the ramp is one table.
std::optional<std::size_t> entries_of(const Ramp& ramp);

// Why an output would not take a ramp as it stands, or nothing.
std::optional<Error> broken_rule(const Ramp& ramp, const Capabilities& output);

// Nothing where the rule lets the table pass.
std::optional<Error> refusal_by(RefusalRule rule, const Table& table);

// The first of the output's own rules that refuses the table. GDI's counts only where the options refuse.
std::optional<Error> refusal_of(const Table& table, const WriteOptions& options);

// What to do about GDI's limit: as the options say, but no refusal for an output that has other rules.
OnLimit on_limit(const WriteOptions& options);

}  // namespace color::detail
