// The monitors as Windows' several APIs name them.
#pragma once

#include <windows.h>

#include <optional>
#include <string>

#include "device/system.hpp"

namespace color::detail {

struct Attached {
  // The identifiers that Windows 10's profile calls take.
  struct Source {
    LUID adapter;
    UINT32 id;
  };

  Monitor monitor;
  // Sleep and replugging change all that follows.
  HMONITOR handle = nullptr;
  std::wstring gdi_name{};
  // The device id that older profile calls take.
  std::wstring device{};
  // Whether this is its output's first monitor, the only one for which GetICMProfile answers.
  bool is_first = true;
  std::optional<Source> source{};
  // Whether another monitor shows the same picture.
  bool is_mirrored = false;
  // In HDR mode: the white of SDR content, in cd/m2.
  std::optional<double> sdr_white{};
};

std::vector<Attached> attached_monitors();
std::vector<Monitor> monitors_of(const std::vector<Attached>& attached);
// Both throw Error where the monitor is gone.
Attached find_attached(const Monitor& monitor);
Attached find_attached(HMONITOR handle);

// A device context for one monitor.
class MonitorContext {
 public:
  explicit MonitorContext(const Attached& attached);
  ~MonitorContext() { DeleteDC(context_); }
  MonitorContext(const MonitorContext&) = delete;
  MonitorContext& operator=(const MonitorContext&) = delete;

  [[nodiscard]] HDC get() const { return context_; }

 private:
  HDC context_;
};

void require_local_session();
Error no_gamma_control(std::string place);

}  // namespace color::detail
