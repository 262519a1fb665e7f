// Linux's kernel mode setting through libdrm, for a console or a kiosk without a desktop.
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <cerrno>
#include <cstring>
#include <list>

#include "device/desktop.hpp"

namespace color::detail {
namespace {

// The kernel numbers its primary nodes below this.
constexpr int kMostCards = 64;

template <auto Free, class T>
auto owned(T* object) {
  return std::unique_ptr<T, decltype(Free)>(object, Free);
}

// A device such as /dev/dri/card0.
class Card {
 public:
  // The first program to open a device becomes its master. That is given up at once, since it would keep a
  // kiosk's own program from showing anything.
  explicit Card(int descriptor) : fd(descriptor) { drmDropMaster(fd); }
  ~Card() { close(fd); }
  Card(const Card&) = delete;
  Card& operator=(const Card&) = delete;

  struct Property {
    std::uint32_t id;
    std::uint64_t value;
  };

  [[nodiscard]] std::optional<Property> property(std::uint32_t object, std::uint32_t type,
                                                 std::string_view name) const {
    const auto all = owned<drmModeFreeObjectProperties>(drmModeObjectGetProperties(fd, object, type));
    for (std::uint32_t i = 0; all && i < all->count_props; ++i) {
      const auto each = owned<drmModeFreeProperty>(drmModeGetProperty(fd, all->props[i]));
      if (each && name == std::data(each->name)) return Property{all->props[i], all->prop_values[i]};
    }
    return std::nullopt;
  }

  // Empty where the property is absent or unset.
  [[nodiscard]] std::string blob(std::uint32_t object, std::uint32_t type, std::string_view name) const {
    const auto id = static_cast<std::uint32_t>(property(object, type, name).value_or(Property{}).value);
    if (id == 0) return {};
    const auto found = owned<drmModeFreePropertyBlob>(drmModeGetPropertyBlob(fd, id));
    if (!found) throw Error(fmt::format("its {} changed while it was read", name), "Try again");
    return {static_cast<const char*>(found->data), found->length};
  }

  const int fd;
};

Words words_at(const Ramp& ramp, std::size_t size) {
  return to_words(make_table(ramp, {.grid = Grid::even(size)}));
}

// A connector that shows a picture, and the CRTC whose table it goes through.
struct DrmOutput {
  Monitor monitor;
  const Card* card;
  std::uint32_t connector;
  std::uint32_t crtc;
  // The size of the legacy table.
  std::uint32_t gamma_size;

  // 0 where the driver has only the legacy table.
  [[nodiscard]] std::size_t lut_size() const {
    return card->property(crtc, DRM_MODE_OBJECT_CRTC, "GAMMA_LUT_SIZE").value_or(Card::Property{}).value;
  }

  [[nodiscard]] std::string edid() const { return card->blob(connector, DRM_MODE_OBJECT_CONNECTOR, "EDID"); }

  [[nodiscard]] Words read_lut(std::size_t size) const {
    const std::string bytes = card->blob(crtc, DRM_MODE_OBJECT_CRTC, "GAMMA_LUT");
    std::vector<drm_color_lut> entries(bytes.size() / sizeof(drm_color_lut));
    if (entries.size() < 2) return words_at({}, size);  // no blob is the identity
    std::memcpy(entries.data(), bytes.data(), entries.size() * sizeof(drm_color_lut));
    Words words;
    for (const drm_color_lut& entry : entries) {
      words[0].push_back(entry.red);
      words[1].push_back(entry.green);
      words[2].push_back(entry.blue);
    }
    if (entries.size() == size) return words;
    // The legacy call leaves a blob of its own size.
    return words_at({curve_of_words(words[0]), curve_of_words(words[1]), curve_of_words(words[2])}, size);
  }

  // These two return 0, or an errno made negative.
  [[nodiscard]] int write_lut(const Words& words) const {
    std::vector<drm_color_lut> entries;
    entries.reserve(words[0].size());
    for (std::size_t i = 0; i < words[0].size(); ++i)
      entries.push_back({words[0][i], words[1][i], words[2][i], 0});
    std::uint32_t blob = 0;
    if (words != words_at({}, entries.size())) {
      const std::size_t bytes = entries.size() * sizeof(drm_color_lut);
      if (const int failure = drmModeCreatePropertyBlob(card->fd, entries.data(), bytes, &blob))
        return failure;
    }
    const auto lut = card->property(crtc, DRM_MODE_OBJECT_CRTC, "GAMMA_LUT").value_or(Card::Property{});
    const int result = drmModeObjectSetProperty(card->fd, crtc, DRM_MODE_OBJECT_CRTC, lut.id, blob);
    // The CRTC keeps a reference of its own.
    if (blob != 0) drmModeDestroyPropertyBlob(card->fd, blob);
    return result;
  }

  [[nodiscard]] int write_legacy(Words words) const {
    return drmModeCrtcSetGamma(card->fd, crtc, gamma_size, words[0].data(), words[1].data(), words[2].data());
  }
};

class Drm : public System {
 public:
  Drm() {
    const std::string given = variable("LIBCOLOR_DRI");
    const std::string folder = given.empty() ? "/dev/dri" : given;
    std::string forbidden;
    for (int number = 0; number < kMostCards; ++number) {
      const std::string path = fmt::format("{}/card{}", folder, number);
      if (const int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC); descriptor >= 0) {
        cards_.emplace_back(descriptor);
      } else if (errno == EACCES || errno == EPERM) {
        forbidden = path;
      }
    }
    if (!forbidden.empty() && outputs().empty())
      throw Unavailable("this user may not open " + forbidden,
                        "Run this as root, or add the user to the group `video` and log in again");
    if (cards_.empty())
      throw Unavailable(
          fmt::format("there is no graphics device in {}", folder),
          "Load the card's kernel driver, without `nomodeset`, or pass the device into the container");
  }

  [[nodiscard]] Traits traits() const override { return {Backend::kDrm}; }

  std::vector<Monitor> monitors() override {
    std::vector<Monitor> all;
    for (DrmOutput& output : outputs()) {
      // With the EDID, another monitor on the same connector is told apart.
      output.monitor.id = output.monitor.name + " " + output.edid();
      all.push_back(std::move(output.monitor));
    }
    return all;
  }

  Words read(const Monitor& monitor) override {
    const DrmOutput output = find(monitor);
    if (const std::size_t size = output.lut_size(); size >= 2) return output.read_lut(size);
    Words words;
    words.fill(std::vector<std::uint16_t>(output.gamma_size));
    if (output.gamma_size == 0 || drmModeCrtcGetGamma(output.card->fd, output.crtc, output.gamma_size,
                                                      words[0].data(), words[1].data(), words[2].data()) != 0)
      return {};
    return words;
  }

  void write(const Monitor& monitor, const Words& words) override {
    const DrmOutput output = find(monitor);
    // Where this fails, so does the call after it, with the same reason on every kernel.
    drmSetMaster(output.card->fd);
    const int error = -(output.lut_size() >= 2 ? output.write_lut(words) : output.write_legacy(words));
    drmDropMaster(output.card->fd);
    if (error == EACCES || error == EPERM) {
      throw Error(
          "a compositor, an X server or another program is the device's DRM master, and only the master "
          "may set a table",
          "Load it before that program starts, or through its desktop. Reading works all the same",
          monitor.name);
    }
    if (error != 0) {
      throw Error(
          fmt::format("the driver refused a table of {} entries: {}", words[0].size(), std::strerror(error)),
          "Try a ramp that never falls, and see the kernel's log", monitor.name);
    }
  }

  // Without a desktop nothing installs profiles.
  std::optional<File> installed_profile(const Monitor& /*monitor*/) override { return std::nullopt; }

  std::string edid(const Monitor& monitor) override { return find(monitor).edid(); }

  std::string conversion_of(const Monitor& monitor) override {
    const DrmOutput output = find(monitor);
    for (const char* name : {"DEGAMMA_LUT", "CTM"}) {
      if (!output.card->blob(output.crtc, DRM_MODE_OBJECT_CRTC, name).empty())
        return fmt::format("the CRTC's {}", name);
    }
    return {};
  }

 private:
  [[nodiscard]] std::vector<DrmOutput> outputs() const {
    std::vector<DrmOutput> found;
    for (const Card& card : cards_) {
      // A device that only renders has none.
      const auto resources = owned<drmModeFreeResources>(drmModeGetResources(card.fd));
      for (int i = 0; resources && i < resources->count_connectors; ++i) {
        // Not drmModeGetConnector, which probes the monitor and can make it flicker.
        const auto connector =
            owned<drmModeFreeConnector>(drmModeGetConnectorCurrent(card.fd, resources->connectors[i]));
        if (!connector || connector->connection == DRM_MODE_DISCONNECTED || connector->encoder_id == 0)
          continue;
        const auto encoder = owned<drmModeFreeEncoder>(drmModeGetEncoder(card.fd, connector->encoder_id));
        if (!encoder || encoder->crtc_id == 0) continue;
        const auto crtc = owned<drmModeFreeCrtc>(drmModeGetCrtc(card.fd, encoder->crtc_id));
        if (!crtc || crtc->mode_valid == 0) continue;
        const char* type = drmModeGetConnectorTypeName(connector->connector_type);
        found.push_back(
            {{.name = fmt::format("{}-{}", type != nullptr ? type : "Unknown", connector->connector_type_id),
              .description = fmt::format("{} x {}", crtc->mode.hdisplay, crtc->mode.vdisplay)},
             &card,
             connector->connector_id,
             crtc->crtc_id,
             static_cast<std::uint32_t>(crtc->gamma_size)});
      }
    }
    return found;
  }

  [[nodiscard]] DrmOutput find(const Monitor& wanted) const {
    for (const DrmOutput& output : outputs()) {
      if (output.monitor.name == wanted.name) return output;
    }
    throw Error("the output is not active", "See `gammalut outputs`", wanted.name);
  }

  std::list<Card> cards_;
};

}  // namespace

std::unique_ptr<System> open_drm() { return std::make_unique<Drm>(); }

}  // namespace color::detail
