// A connected monitor's EDID, from where Windows keeps it.
#include <algorithm>

#include "base/file.hpp"
#include "device/windows_monitor.hpp"

namespace color {

ConnectedDisplay connected_display(const std::string& name) {
  using namespace detail;
  const Attached attached = find_attached(choose_monitor(monitors_of(attached_monitors()), name));
  // The id is \\?\DISPLAY#MODEL#INSTANCE#{CLASS}.
  std::wstring instance = from_utf8(attached.monitor.id).wstring();
  instance = instance.substr(0, instance.rfind(L'#')).erase(0, 4);
  std::ranges::replace(instance, L'#', L'\\');
  const std::wstring key = LR"(SYSTEM\CurrentControlSet\Enum\)" + instance + LR"(\Device Parameters)";
  std::string bytes(32768, '\0');
  auto size = static_cast<DWORD>(bytes.size());
  if (RegGetValueW(HKEY_LOCAL_MACHINE, key.c_str(), L"EDID", RRF_RT_REG_BINARY, nullptr, bytes.data(),
                   &size) != ERROR_SUCCESS ||
      size == 0)
    throw Error("Windows has no EDID for the monitor", "Give a profile, or a file that holds the EDID",
                attached.monitor.name);
  bytes.resize(size);
  return {{attached.monitor.name, std::move(bytes)}, attached.sdr_white};
}

}  // namespace color
