// What a POSIX shell and terminal would have done: wildcards, and UTF-8.
#include <windows.h>

#include <algorithm>
#include <filesystem>

#include "common/start.hpp"

namespace {

namespace fs = std::filesystem;

std::string utf8_of(const std::wstring& text) {
  const auto convert = [&](char* into, int size) {
    return WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), into, size, nullptr,
                               nullptr);
  };
  std::string bytes(static_cast<std::size_t>(convert(nullptr, 0)), '\0');
  convert(bytes.data(), static_cast<int>(bytes.size()));
  return bytes;
}

// FindFirstFile would match short names too, so that *.ti3 took in a.ti3~.
bool matches(std::wstring_view pattern, std::wstring_view name) {
  if (pattern.empty()) return name.empty();
  if (pattern[0] == L'*' && matches(pattern.substr(1), name)) return true;
  if (name.empty()) return false;
  if (pattern[0] == L'*') return matches(pattern, name.substr(1));
  return (pattern[0] == L'?' ||
          CompareStringOrdinal(pattern.data(), 1, name.data(), 1, TRUE) == CSTR_EQUAL) &&
         matches(pattern.substr(1), name.substr(1));
}

// The paths that match, in order. No name on Windows can hold a wildcard, so none needs quoting.
void expand(const std::wstring& argument, std::size_t from, std::vector<std::wstring>& found) {
  std::error_code error;
  const std::size_t wildcard = argument.find_first_of(L"*?", from);
  if (wildcard == std::wstring::npos) {
    if (fs::exists(argument, error)) found.push_back(argument);
    return;
  }
  const std::size_t start = argument.find_last_of(L"/\\:", wildcard) + 1;
  const std::size_t end = std::min(argument.find_first_of(L"/\\", wildcard), argument.size());
  const std::wstring pattern = argument.substr(start, end - start);
  std::vector<std::wstring> names;
  for (fs::directory_iterator entry(start == 0 ? L"." : argument.substr(0, start), error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    std::wstring name = entry->path().filename();
    if ((name[0] != L'.' || pattern[0] == L'.') && (pattern == L"*.*" || matches(pattern, name)))
      names.push_back(std::move(name));
  }
  std::ranges::sort(names);
  for (const std::wstring& name : names)
    expand(std::wstring(argument).replace(start, end - start, name), start + name.size(), found);
}

// Without DPI awareness Windows reports scaled sizes, which are no display mode. V2 needs Windows 10 1703.
void see_real_pixels() {
  const auto per_monitor =
      reinterpret_cast<BOOL(WINAPI*)(DPI_AWARENESS_CONTEXT)>(reinterpret_cast<void (*)()>(
          GetProcAddress(GetModuleHandleW(L"user32.dll"), "SetProcessDpiAwarenessContext")));
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the constant is a handle
  if (per_monitor == nullptr || per_monitor(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2) == 0)
    SetProcessDPIAware();
}

UINT console_code_page = 0;

BOOL WINAPI restore_console(DWORD /*event*/) {
  SetConsoleOutputCP(console_code_page);
  return FALSE;
}

}  // namespace

int wmain(int argc, wchar_t** argv) {
  see_real_pixels();
  console_code_page = GetConsoleOutputCP();
  SetConsoleCtrlHandler(restore_console, TRUE);
  SetConsoleOutputCP(CP_UTF8);
  std::vector<std::string> arguments;
  for (int i = 1; i < argc; ++i) {
    const std::wstring argument = argv[i];
    const std::size_t from = argument.starts_with(LR"(\\?\)") ? 4 : 0;
    std::vector<std::wstring> found;
    if (!argument.starts_with(L'-') && argument.find_first_of(L"*?", from) != std::wstring::npos)
      expand(argument, from, found);
    if (found.empty()) found.push_back(argument);
    for (const std::wstring& each : found) arguments.push_back(utf8_of(each));
  }
  const int code = cli::run_program(std::move(arguments));
  restore_console(0);
  return code;
}
