#include "device/windows_monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/file.hpp"

namespace color::detail {
namespace {

// DISPLAYCONFIG_GET_ADVANCED_COLOR_INFO_2, of Windows 11 24H2, which MinGW's headers lack.
struct AdvancedColor2 {
  DISPLAYCONFIG_DEVICE_INFO_HEADER header;
  UINT32 flags;
  UINT32 encoding;
  UINT32 bits;
  // 0 for SDR, 1 for automatic colour management, 2 for HDR.
  UINT32 active_mode;
};
constexpr int kGetAdvancedColor2 = 15;

// DISPLAYCONFIG_SDR_WHITE_LEVEL, in which 1000 is 80 cd/m2.
struct SdrWhite {
  DISPLAYCONFIG_DEVICE_INFO_HEADER header;
  ULONG level;
};
constexpr int kGetSdrWhite = 11;

template <class Info>
std::optional<Info> device_info(int type, LUID adapter, UINT32 id) {
  Info info{};
  info.header = {static_cast<DISPLAYCONFIG_DEVICE_INFO_TYPE>(type), sizeof info, adapter, id};
  if (DisplayConfigGetDeviceInfo(&info.header) != ERROR_SUCCESS) return std::nullopt;
  return info;
}

Monitor::Mode mode_of(const DISPLAYCONFIG_PATH_TARGET_INFO& target) {
  using Mode = Monitor::Mode;
  if (const auto info = device_info<AdvancedColor2>(kGetAdvancedColor2, target.adapterId, target.id))
    return info->active_mode == 0 ? Mode::kSdr : (info->active_mode == 1 ? Mode::kManaged : Mode::kHdr);
  const auto info = device_info<DISPLAYCONFIG_GET_ADVANCED_COLOR_INFO>(
      DISPLAYCONFIG_DEVICE_INFO_GET_ADVANCED_COLOR_INFO, target.adapterId, target.id);
  if (!info || info->advancedColorEnabled == 0) return Mode::kSdr;
  // Programs that detect HDR go by this bit. Microsoft does not say that its absence means HDR.
  return info->wideColorEnforced != 0 ? Mode::kManaged : Mode::kHdrOrManaged;
}

std::vector<DISPLAYCONFIG_PATH_INFO> active_paths() {
  std::vector<DISPLAYCONFIG_PATH_INFO> paths;
  // A monitor can be plugged in between the two calls.
  for (LONG result = ERROR_INSUFFICIENT_BUFFER; result == ERROR_INSUFFICIENT_BUFFER;) {
    UINT32 path_count = 0;
    UINT32 mode_count = 0;
    if (GetDisplayConfigBufferSizes(QDC_ONLY_ACTIVE_PATHS, &path_count, &mode_count) != ERROR_SUCCESS)
      return {};
    paths.resize(path_count);
    std::vector<DISPLAYCONFIG_MODE_INFO> modes(mode_count);
    result = QueryDisplayConfig(QDC_ONLY_ACTIVE_PATHS, &path_count, paths.data(), &mode_count, modes.data(),
                                nullptr);
    paths.resize(result == ERROR_SUCCESS ? path_count : 0);
  }
  return paths;
}

// An output lists the monitors that are off too.
void identify(Attached& attached) {
  const auto device_at = [&](DWORD index, DWORD flags) -> std::optional<DISPLAY_DEVICEW> {
    DISPLAY_DEVICEW device{};
    device.cb = sizeof device;
    if (EnumDisplayDevicesW(attached.gdi_name.c_str(), index, &device, flags) == 0) return std::nullopt;
    return device;
  };
  for (DWORD index = 0; const auto device = device_at(index, EDD_GET_DEVICE_INTERFACE_NAME); ++index) {
    if ((device->StateFlags & DISPLAY_DEVICE_ACTIVE) == 0) continue;
    if (device->DeviceID[0] != L'\0') attached.monitor.id = to_utf8(device->DeviceID);
    attached.device = device_at(index, 0).value_or(*device).DeviceID;
    attached.is_first = index == 0;
    return;
  }
}

template <class Matches>
Attached find_attached_if(const Matches& matches, const std::string& name) {
  for (Attached& attached : attached_monitors()) {
    if (matches(attached)) return std::move(attached);
  }
  throw Error("the monitor cannot be opened", "Check that it is still connected", name);
}

}  // namespace

std::vector<Attached> attached_monitors() {
  std::vector<HMONITOR> handles;
  const auto add = [](HMONITOR handle, HDC, LPRECT, LPARAM list) {
    reinterpret_cast<std::vector<HMONITOR>*>(list)->push_back(handle);  // NOLINT(performance-no-int-to-ptr)
    return TRUE;
  };
  EnumDisplayMonitors(nullptr, nullptr, add, reinterpret_cast<LPARAM>(&handles));
  std::vector<Attached> all;
  for (HMONITOR handle : handles) {
    MONITORINFOEXW info{};
    info.cbSize = sizeof info;
    if (GetMonitorInfoW(handle, &info) == 0) continue;
    const RECT& area = info.rcMonitor;
    const std::string name = to_utf8(info.szDevice);
    // Apart, since GCC 12 warns falsely of nested braces that can throw.
    const Monitor monitor{name, name, fmt::format("{} x {}", area.right - area.left, area.bottom - area.top),
                          (info.dwFlags & MONITORINFOF_PRIMARY) != 0};
    all.push_back({monitor, handle, info.szDevice});
    identify(all.back());
  }
  for (const DISPLAYCONFIG_PATH_INFO& path : active_paths()) {
    const auto source = device_info<DISPLAYCONFIG_SOURCE_DEVICE_NAME>(
        DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME, path.sourceInfo.adapterId, path.sourceInfo.id);
    for (Attached& attached : all) {
      if (!source || attached.gdi_name != source->viewGdiDeviceName) continue;
      attached.is_mirrored = attached.source.has_value();
      attached.source = {path.targetInfo.adapterId, path.sourceInfo.id};
      // Monitors that mirror each other share a source.
      attached.monitor.mode = std::max(attached.monitor.mode, mode_of(path.targetInfo));
      if (attached.monitor.mode < Monitor::Mode::kHdr) continue;
      if (const auto white =
              device_info<SdrWhite>(kGetSdrWhite, path.targetInfo.adapterId, path.targetInfo.id))
        attached.sdr_white = white->level * 0.08;
    }
  }
  return all;
}

std::vector<Monitor> monitors_of(const std::vector<Attached>& attached) {
  std::vector<Monitor> all(attached.size());
  std::ranges::transform(attached, all.begin(), &Attached::monitor);
  return all;
}

Attached find_attached(const Monitor& monitor) {
  return find_attached_if([&](const Attached& each) { return each.monitor.id == monitor.id; }, monitor.name);
}

Attached find_attached(HMONITOR handle) {
  return find_attached_if([&](const Attached& each) { return each.handle == handle; }, {});
}

MonitorContext::MonitorContext(const Attached& attached)
    : context_(CreateDCW(L"DISPLAY", attached.gdi_name.c_str(), nullptr, nullptr)) {
  if (context_ == nullptr)
    throw Error("the monitor cannot be opened", "Check that it is still connected", attached.monitor.name);
}

void require_local_session() {
  if (GetSystemMetrics(SM_REMOTESESSION) == 0) return;
  throw Error("a remote desktop has no gamma table",
              "Load the ramp at the computer itself, or apply it in a shader");
}

Error no_gamma_control(std::string place) {
  return {"the adapter has no gamma control", "Install its maker's driver, or apply the ramp in a shader",
          std::move(place)};
}

}  // namespace color::detail
