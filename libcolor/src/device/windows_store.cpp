// Windows' colour management, through mscms. Its newer calls are looked up at run time, since neither
// MinGW nor Windows before 10 2004 has them.
#include "device/windows_monitor.hpp"

#include <fmt/core.h>
#include <icm.h>

#include "base/bytes.hpp"
#include "base/file.hpp"

namespace color::detail {
namespace {

namespace fs = std::filesystem;
using Scope = WCS_PROFILE_MANAGEMENT_SCOPE;

// CPST_STANDARD_DISPLAY_COLOR_MODE and CPST_EXTENDED_DISPLAY_COLOR_MODE.
constexpr int kSdrSubtype = 7;
constexpr int kHdrSubtype = 8;
// MicrosoftHardwareColorV2, and its WCS_DEVICE_MHC2_CAPABILITIES.
constexpr int kMhc2Capabilities = 2;
struct Mhc2Capabilities {
  UINT size = sizeof(Mhc2Capabilities);
  BOOL supported = FALSE;
  std::array<UINT, 3> shape{};
};

// Null where the system lacks the function.
template <class Result, class... Arguments>
auto look_up(const char* name, const wchar_t* library = L"mscms.dll") {
  using Function = Result(WINAPI*)(Arguments...);
  return reinterpret_cast<Function>(
      reinterpret_cast<void (*)()>(GetProcAddress(GetModuleHandleW(library), name)));
}

Error refusal(const char* call, DWORD code) {
  return {fmt::format("{} failed with 0x{:08X}", call, code),
          "Run this as an administrator, or tick \"Use my settings for this device\" in Color Management "
          "(colorcpl)"};
}

// The user's own settings or the system's, whichever are in force for the monitor.
std::optional<Scope> scope_of(const Attached& attached) {
  const auto ask = look_up<HRESULT, LUID, UINT32, Scope*>("ColorProfileGetDisplayUserScope");
  Scope scope{};
  if (ask == nullptr || !attached.source ||
      FAILED(ask(attached.source->adapter, attached.source->id, &scope)))
    return std::nullopt;
  return scope;
}

class Mscms : public ProfileStore {
 public:
  [[nodiscard]] bool is_windows() const override { return true; }

  std::vector<Monitor> monitors() override { return monitors_of(attached_monitors()); }

  bool is_mirrored(const Monitor& monitor) override { return find_attached(monitor).is_mirrored; }

  fs::path folder() override {
    std::array<wchar_t, MAX_PATH> path{};
    DWORD bytes = sizeof path;
    if (GetColorDirectoryW(nullptr, path.data(), &bytes) == 0)
      throw refusal("GetColorDirectory", GetLastError());
    return path.data();
  }

  fs::path profile_of(const Monitor& monitor, bool hdr) override {
    const fs::path name = name_for(find_attached(monitor), hdr);
    std::error_code ignored;
    return !name.empty() && fs::is_regular_file(folder() / name, ignored) ? folder() / name : fs::path();
  }

  // Only InstallColorProfile may write there, and it keeps the file's name.
  void copy_in(const fs::path& path, std::string_view bytes) override {
    const fs::path staging = fs::temp_directory_path() / fmt::format("gammalut-{}", GetCurrentProcessId());
    std::error_code ignored;
    fs::create_directories(staging, ignored);
    write_file(staging / path.filename(), bytes);
    const bool copied = InstallColorProfileW(nullptr, (staging / path.filename()).c_str()) != 0;
    const DWORD code = GetLastError();
    fs::remove_all(staging, ignored);
    if (!copied) throw refusal("InstallColorProfile", code);
  }

  std::string assign(const Monitor& monitor, const fs::path& path, bool hdr) override {
    const Attached attached = find_attached(monitor);
    const fs::path before = profile_of(monitor, hdr);
    if (before == path) return {};
    const auto add =
        look_up<HRESULT, Scope, PCWSTR, LUID, UINT32, BOOL, BOOL>("ColorProfileAddDisplayAssociation");
    // An ordinary user may change only settings of their own, so the monitor is first told to use those.
    const auto use_own = look_up<BOOL, LPCWSTR, DWORD, BOOL>("WcsSetUsePerUserProfiles");
    if (add != nullptr && use_own != nullptr) use_own(attached.device.c_str(), big_endian("mntr", 0), TRUE);
    if (const auto scope = scope_of(attached); scope && attached.source && add != nullptr) {
      const HRESULT result = add(*scope, path.filename().c_str(), attached.source->adapter,
                                 attached.source->id, TRUE, hdr ? TRUE : FALSE);
      if (FAILED(result)) throw refusal("ColorProfileAddDisplayAssociation", static_cast<DWORD>(result));
    } else {
      if (hdr) throw Error("this Windows has no profile of its own for HDR", "Use Windows 10 2004 or later");
      if (AssociateColorProfileWithDeviceW(nullptr, path.c_str(), attached.device.c_str()) == 0)
        throw refusal("AssociateColorProfileWithDevice", GetLastError());
      // This call cannot name a default.
      if (!before.empty() && profile_of(monitor, false) == before)
        DisassociateColorProfileFromDeviceW(nullptr, before.c_str(), attached.device.c_str());
    }
    if (!before.empty())
      return fmt::format("gammalut install \"{}\" --display {}{}", to_utf8(before),
                         monitor.name.substr(monitor.name.rfind('\\') + 1), hdr ? " --hdr" : "");
    return fmt::format("run colorcpl, choose the monitor and remove {}; then run gammalut load --reset",
                       to_utf8(path.filename()));
  }

  bool load_at_login() override {
    // Wine exports these calls, but as stubs that end the program.
    if (look_up<const char*>("wine_get_version", L"ntdll.dll") != nullptr) return false;
    const auto ask = look_up<BOOL, BOOL*>("WcsGetCalibrationManagementState");
    if (BOOL on = FALSE; ask != nullptr && ask(&on) != 0 && on != FALSE) return true;
    const auto set = look_up<BOOL, BOOL>("WcsSetCalibrationManagementState");
    return set != nullptr && set(TRUE) != 0;
  }

  std::optional<bool> applies_mhc2(const Monitor& monitor) override {
    const Attached attached = find_attached(monitor);
    const auto ask = look_up<HRESULT, Scope, LUID, UINT32, int, void*>("ColorProfileGetDeviceCapabilities");
    const auto scope = scope_of(attached);
    Mhc2Capabilities found;
    if (ask == nullptr || !scope || !attached.source ||
        FAILED(ask(*scope, attached.source->adapter, attached.source->id, kMhc2Capabilities, &found))) {
      return std::nullopt;
    }
    return found.supported != FALSE;
  }

 private:
  // A name in folder(), or a whole path.
  static fs::path name_for(const Attached& attached, bool hdr) {
    const auto ask = look_up<HRESULT, Scope, LUID, UINT32, COLORPROFILETYPE, int, LPWSTR*>(
        "ColorProfileGetDisplayDefault");
    if (const auto scope = scope_of(attached); scope && attached.source && ask != nullptr) {
      LPWSTR name = nullptr;
      const HRESULT result = ask(*scope, attached.source->adapter, attached.source->id, CPT_ICC,
                                 hdr ? kHdrSubtype : kSdrSubtype, &name);
      const std::unique_ptr<void, decltype(&LocalFree)> owner(name, LocalFree);
      if (SUCCEEDED(result) && name != nullptr) return name;
      if (SUCCEEDED(result) || result == HRESULT_FROM_WIN32(ERROR_FILE_NOT_FOUND)) return {};
    }
    if (hdr || !attached.is_first) return {};
    std::vector<wchar_t> path(32'768);
    auto size = static_cast<DWORD>(path.size());
    return GetICMProfileW(MonitorContext(attached).get(), &size, path.data()) != 0 ? path.data() : L"";
  }
};

}  // namespace

std::unique_ptr<ProfileStore> open_store(const File& /*profile*/, const InstallOptions& /*options*/) {
  return std::make_unique<Mscms>();
}

}  // namespace color::detail
