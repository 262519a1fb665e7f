#include "support/process.hpp"

namespace test {

std::filesystem::path source_root() { return SOURCE_ROOT; }
std::filesystem::path build_root() { return BUILD_ROOT; }

}  // namespace test
