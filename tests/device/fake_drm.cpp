// A stand-in for libdrm's calls, for LD_PRELOAD. It has one card, with a monitor on HDMI-A-1 and none on
// DP-1.
//
// The card's file holds the GAMMA_LUT blob, or nothing. The variable DRM has these words:
//   legacy    the driver has only the legacy table, of 256 entries, where GAMMA_LUT_SIZE would be 1024
//   no-table  it has neither
//   taken     another program is the master
//   picky     the driver refuses every table
#include <sys/stat.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <vector>

namespace {

enum Id : std::uint32_t { kOff = 1, kOn, kEncoder, kCrtc, kLut, kLutSize, kShownBlob, kNewBlob };
constexpr std::uint32_t kEntries = 1024;
constexpr std::uint32_t kLegacyEntries = 256;

using Entries = std::vector<drm_color_lut>;
Entries new_blob;
bool is_master = true;

bool has(std::string_view word) {
  const char* words = std::getenv("DRM");
  return words != nullptr && std::string_view(words).find(word) != std::string_view::npos;
}

Entries shown(int card) {
  struct stat status {};
  fstat(card, &status);
  Entries entries(static_cast<std::size_t>(status.st_size) / sizeof(drm_color_lut));
  if (pread(card, entries.data(), entries.size() * sizeof(drm_color_lut), 0) < 0) std::abort();
  return entries;
}

int show(int card, const Entries& entries, std::size_t size) {
  if (!is_master || has("taken")) return -EACCES;
  if (has("picky") || (!entries.empty() && entries.size() != size)) return -EINVAL;
  if (ftruncate(card, 0) != 0 || pwrite(card, entries.data(), entries.size() * sizeof(drm_color_lut), 0) < 0)
    std::abort();
  return 0;
}

// Each kind of answer has one place, so freeing does nothing.
template <class T>
T* answer(const T& value) {
  static T place;
  return &(place = value);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
int drmSetMaster(int /*card*/) { return (is_master = !has("taken")) ? 0 : -1; }
int drmDropMaster(int /*card*/) {
  is_master = false;
  return 0;
}

drmModeResPtr drmModeGetResources(int /*card*/) {
  // Nothing but a change of table needs the master, and holding it would lock other programs out.
  if (is_master) std::abort();
  static std::array<std::uint32_t, 2> connectors{kOff, kOn};
  drmModeRes resources{};
  resources.count_connectors = connectors.size();
  resources.connectors = connectors.data();
  return answer(resources);
}

drmModeConnectorPtr drmModeGetConnectorCurrent(int /*card*/, std::uint32_t id) {
  drmModeConnector connector{};
  connector.connector_id = id;
  connector.connector_type = id == kOn ? DRM_MODE_CONNECTOR_HDMIA : DRM_MODE_CONNECTOR_DisplayPort;
  connector.connector_type_id = 1;
  connector.connection = id == kOn ? DRM_MODE_CONNECTED : DRM_MODE_DISCONNECTED;
  connector.encoder_id = kEncoder;
  return answer(connector);
}

drmModeEncoderPtr drmModeGetEncoder(int /*card*/, std::uint32_t id) {
  return answer(drmModeEncoder{id, 0, kCrtc, 0, 0});
}

drmModeCrtcPtr drmModeGetCrtc(int /*card*/, std::uint32_t id) {
  drmModeCrtc crtc{};
  crtc.crtc_id = id;
  crtc.mode_valid = 1;
  crtc.mode.hdisplay = 1920;
  crtc.mode.vdisplay = 1080;
  crtc.gamma_size = has("no-table") ? 0 : static_cast<int>(kLegacyEntries);
  return answer(crtc);
}

drmModeObjectPropertiesPtr drmModeObjectGetProperties(int card, std::uint32_t object,
                                                      std::uint32_t /*type*/) {
  static std::array<std::uint32_t, 2> ids{kLut, kLutSize};
  static std::array<std::uint64_t, 2> values;
  values = {shown(card).empty() ? 0U : std::uint32_t{kShownBlob}, kEntries};
  const bool has_lut = object == kCrtc && !has("legacy") && !has("no-table");
  return answer(drmModeObjectProperties{has_lut ? 2U : 0U, ids.data(), values.data()});
}

drmModePropertyPtr drmModeGetProperty(int /*card*/, std::uint32_t id) {
  drmModePropertyRes property{};
  std::string_view(id == kLut ? "GAMMA_LUT" : "GAMMA_LUT_SIZE")
      .copy(std::data(property.name), DRM_PROP_NAME_LEN);
  return answer(property);
}

drmModePropertyBlobPtr drmModeGetPropertyBlob(int card, std::uint32_t id) {
  Entries& entries = *answer(shown(card));
  const auto bytes = static_cast<std::uint32_t>(entries.size() * sizeof(drm_color_lut));
  return answer(drmModePropertyBlobRes{id, bytes, entries.data()});
}

int drmModeCreatePropertyBlob(int /*card*/, const void* data, std::size_t size, std::uint32_t* id) {
  new_blob.resize(size / sizeof(drm_color_lut));
  std::memcpy(new_blob.data(), data, size);
  *id = kNewBlob;
  return 0;
}

int drmModeObjectSetProperty(int card, std::uint32_t object, std::uint32_t /*type*/, std::uint32_t property,
                             std::uint64_t value) {
  if (object != kCrtc || property != kLut) return -EINVAL;
  return show(card, value == kNewBlob ? new_blob : Entries{}, kEntries);
}

int drmModeCrtcSetGamma(int card, std::uint32_t /*crtc*/, std::uint32_t size, std::uint16_t* red,
                        std::uint16_t* green, std::uint16_t* blue) {
  Entries entries(size);
  for (std::size_t i = 0; i < size; ++i) entries[i] = {red[i], green[i], blue[i], 0};
  return show(card, entries, kLegacyEntries);
}

int drmModeCrtcGetGamma(int card, std::uint32_t /*crtc*/, std::uint32_t size, std::uint16_t* red,
                        std::uint16_t* green, std::uint16_t* blue) {
  Entries entries = shown(card);
  entries.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    red[i] = entries[i].red;
    green[i] = entries[i].green;
    blue[i] = entries[i].blue;
  }
  return 0;
}

int drmModeDestroyPropertyBlob(int /*card*/, std::uint32_t /*id*/) { return 0; }
void drmModeFreeResources(drmModeResPtr /*answer*/) {}
void drmModeFreeConnector(drmModeConnectorPtr /*answer*/) {}
void drmModeFreeEncoder(drmModeEncoderPtr /*answer*/) {}
void drmModeFreeCrtc(drmModeCrtcPtr /*answer*/) {}
void drmModeFreeObjectProperties(drmModeObjectPropertiesPtr /*answer*/) {}
void drmModeFreeProperty(drmModePropertyPtr /*answer*/) {}
void drmModeFreePropertyBlob(drmModePropertyBlobPtr /*answer*/) {}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
