// One file each: parse, call the library, print.
#pragma once

#include "color/loader.hpp"
#include "common/command.hpp"

namespace cli {

Command convert_command();
Command inspect_command();
Command formats_command();
Command chart_command();
Command measure_command();
Command correction_command();
Command fit_command();
Command calibrate_command();
Command sdr_in_hdr_command();
Command verify_command();
Command batch_command();
Command check_command();
Command preview_command();
Command report_command();
Command outputs_command();
Command load_command();
Command save_command();
Command install_command();

// Returns a summary for the user.
std::string install_and_tell(const color::File& profile, const color::InstallOptions& options);

// Made from the commands' own descriptions, for packages.
std::string manual_page(const Command& program, const std::vector<Command>& commands);
std::string bash_completion(const Command& program, const std::vector<Command>& commands);

}  // namespace cli
