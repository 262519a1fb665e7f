// Lines that a person types, and Ctrl-C, for a command that must tidy up before it ends.
#pragma once

#include <optional>
#include <string>

namespace cli {

// From now on Ctrl-C, and a request to end, only make is_interrupted() true.
void catch_interruptions();
bool is_interrupted();
// They end the program again.
void release_interruptions();

// Whether standard input is a terminal.
bool is_typed();

// Whether next_line() would not wait.
bool has_line();
// Nothing at the end of the input, or after an interruption.
std::optional<std::string> next_line();

}  // namespace cli
