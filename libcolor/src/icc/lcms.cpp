// lcms2 behind one boundary, with a context and a logger of its own for each profile.
#include <fmt/core.h>
#include <lcms2.h>
#include <lcms2_plugin.h>
#include <utf8.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "base/bytes.hpp"
#include "base/file.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "icc/profile.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

template <auto kFree, class T>
std::unique_ptr<T, decltype(kFree)> owned(T* made) {
  if (made == nullptr) throw std::bad_alloc();
  return {made, kFree};
}

}  // namespace

using Handle = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

class LcmsContext {
 public:
  LcmsContext() : context_(owned<cmsDeleteContext>(cmsCreateContext(nullptr, &logged_))) {
    cmsSetLogErrorHandlerTHR(get(), [](cmsContext context, cmsUInt32Number, const char* text) {
      *static_cast<std::string*>(cmsGetContextUserData(context)) = text;
    });
  }
  LcmsContext(const LcmsContext&) = delete;
  LcmsContext& operator=(const LcmsContext&) = delete;

  [[nodiscard]] cmsContext get() const { return context_.get(); }

  // An Error with what lcms2 logged last.
  [[nodiscard]] Error failure(std::string_view problem, std::string_view tag = {}) const {
    return {logged_.empty() ? std::string(problem) : fmt::format("{} (lcms2: {})", problem, logged_),
            kExportAgain, tag.empty() ? "" : fmt::format("tag {}", tag)};
  }

 private:
  std::string logged_;
  std::unique_ptr<std::remove_pointer_t<cmsContext>, decltype(&cmsDeleteContext)> context_;
};

namespace {

cmsTagSignature signature_of(std::string_view name) {
  return static_cast<cmsTagSignature>(big_endian(name, 0));
}
cmsUInt32Number size_of(const auto& values) { return static_cast<cmsUInt32Number>(values.size()); }

// An ICC v2 textDescriptionType, in ASCII and Unicode. lcms2 2.14 truncates each letter to a byte for ASCII.
std::string name_in_two_scripts(const std::u16string& text) {
  std::string tag = "desc";
  append_big_endian(tag, text.size() + 1, 8);
  for (const char16_t unit : text) tag += unit < 0x7F ? static_cast<char>(unit) : '_';
  append_big_endian(tag.append(1, '\0'), text.size() + 1, 8);
  for (const char16_t unit : text) append_big_endian(tag, unit, 2);
  // The UTF-16 terminator, and an empty Macintosh ScriptCode field.
  return tag.append(2 + 70, '\0');
}

// Writes one tag, whichever kind of value it has.
struct TagWriter {
  cmsHPROFILE profile;
  cmsTagSignature signature;

  bool operator()(const std::string& raw) const {
    return cmsWriteRawTag(profile, signature, raw.data(), size_of(raw)) != 0;
  }
  bool operator()(const Xyz& colour) const {
    const auto clamped = [&](std::size_t k) { return std::fmin(std::fmax(colour[k], -32767), 32767); };
    const cmsCIEXYZ value{clamped(0), clamped(1), clamped(2)};
    return cmsWriteTag(profile, signature, &value) != 0;
  }
  bool operator()(const Matrix& rows) const { return cmsWriteTag(profile, signature, &rows) != 0; }
  bool operator()(const std::vector<std::uint16_t>& words) const {
    const auto curve = owned<cmsFreeToneCurve>(
        cmsBuildTabulatedToneCurve16(cmsGetProfileContextID(profile), size_of(words), words.data()));
    return cmsWriteTag(profile, signature, curve.get()) != 0;
  }
  bool operator()(const ColourTable& table) const {
    cmsContext context = cmsGetProfileContextID(profile);
    const auto pipeline = owned<cmsPipelineFree>(cmsPipelineAlloc(context, 3, 3));
    const auto add = [&](cmsStage* stage) {
      return cmsPipelineInsertStage(pipeline.get(), cmsAT_END, stage) != 0;
    };
    const auto add_curves = [&](const ColourTable::Curves& words) {
      const auto curve = [&](std::size_t c) {
        return owned<cmsFreeToneCurve>(
            cmsBuildTabulatedToneCurve16(context, size_of(words[c]), words[c].data()));
      };
      const std::array curves{curve(0), curve(1), curve(2)};
      const std::array plain{curves[0].get(), curves[1].get(), curves[2].get()};
      return add(cmsStageAllocToneCurves(context, 3, plain.data()));
    };
    return (!table.before_matrix || add_curves(*table.before_matrix)) &&
           (!table.matrix ||
            add(cmsStageAllocMatrix(context, 3, 3, table.matrix->front().data(), nullptr))) &&
           add_curves(table.input) &&
           add(cmsStageAllocCLut16bit(context, static_cast<cmsUInt32Number>(table.side), 3, 3,
                                      table.nodes.data())) &&
           add_curves(table.output) && cmsWriteTag(profile, signature, pipeline.get()) != 0;
  }
  bool operator()(const Text& text) const {
    const std::u16string units = from_utf8(printable(text.utf8)).u16string();
    const auto names = owned<cmsMLUfree>(cmsMLUalloc(cmsGetProfileContextID(profile), 1));
    if (cmsMLUsetWide(names.get(), "en", "US", std::wstring(units.begin(), units.end()).c_str()) == 0)
      return false;
    if (cmsGetProfileVersion(profile) >= 4 ||
        std::ranges::all_of(units, [](char16_t unit) { return unit < 0x7F; }))
      return cmsWriteTag(profile, signature, names.get()) != 0;
    // Most readers of version 2 take only the ASCII, unless they find Apple's tag for other scripts.
    return (*this)(name_in_two_scripts(units)) &&
           (signature != cmsSigProfileDescriptionTag ||
            cmsWriteTag(profile, cmsSigProfileDescriptionMLTag, names.get()) != 0);
  }
};

ToneResponse response_of(std::span<const std::uint16_t> words) {
  return {fmt::format("table of {} entries", words.size()), curve_of_words(words)};
}

// Builds the curve from its entries or parameters, since lcms2 evaluates curves to 16 bits only. lcms2 has
// read and checked `tag`, but no one function gives the parameters in both 2.14 and 2.16, so they are taken
// from its bytes (ICC.1, 10.6 and 10.18).
ToneResponse response_of(const cmsToneCurve* curve, std::string_view tag) {
  const int type = cmsGetToneCurveParametricType(curve) - 1;
  if (type < 0)
    return response_of({cmsGetToneCurveEstimatedTable(curve), cmsGetToneCurveEstimatedTableEntries(curve)});
  constexpr std::array<std::size_t, 5> kCounts{1, 3, 4, 5, 7};
  std::array<double, 7> p{};
  if (tag.starts_with("curv")) {
    p[0] = big_endian(tag, 8) == 0 ? 1 : big_endian(tag, 12, 2) / 256.0;
  } else {
    for (std::size_t i = 0; i < kCounts.at(static_cast<std::size_t>(type)); ++i)
      p[i] = fixed_point(tag, 12 + 4 * i);
  }
  if (type == 0) return {fmt::format("gamma {:.4g}", p[0]), Curve::power(p[0])};
  // Type 2's fourth parameter is an offset, where the later types' is the toe's slope. Those not used are 0.
  return {fmt::format("parametric type {}, exponent {:.4g}", type, p[0]),
          Curve::parametric(type == 2 ? Parametric{.gamma = p[0], .a = p[1], .b = p[2], .e = p[3]}
                                      : Parametric{p[0], p[1], p[2], p[3], p[4], p[5], p[6]})};
}

}  // namespace

std::string Draft::bytes() const {
  const LcmsContext context;
  const Handle profile = owned<cmsCloseProfile>(cmsCreateProfilePlaceholder(context.get()));
  cmsSetEncodedICCversion(profile.get(), version >= 4 ? 0x0430'0000 : 0x0240'0000);
  cmsSetDeviceClass(profile.get(), cmsSigDisplayClass);
  cmsSetColorSpace(profile.get(), cmsSigRgbData);
  cmsSetPCS(profile.get(), cmsSigXYZData);
  for (const Tag& tag : tags) {
    const Tag& first = *std::ranges::find(tags, tag.value, &Tag::value);
    const bool is_written =
        &first != &tag && !std::holds_alternative<Text>(tag.value)
            ? cmsLinkTag(profile.get(), signature_of(tag.signature), signature_of(first.signature)) != 0
            : std::visit(TagWriter{profile.get(), signature_of(tag.signature)}, tag.value);
    if (!is_written) throw context.failure("the profile cannot hold this tag", tag.signature);
  }
  cmsUInt32Number size = 0;
  std::string bytes(cmsSaveProfileToMem(profile.get(), nullptr, &size) != 0 ? size : 0, '\0');
  if (bytes.empty() || cmsSaveProfileToMem(profile.get(), bytes.data(), &size) == 0)
    throw context.failure("the profile cannot be written");
  if (!header.empty()) return bytes.replace(4, 80, header, 4, 80).replace(100, 28, header, 100, 28);
  // lcms2 has no way to set the date, the platform or the creator. Fixed, they give the same bytes for the
  // same input; and a creator's signature would have to be registered.
  std::string date;
  for (const unsigned field : {2000U, 1U, 1U, 0U, 0U, 0U}) append_big_endian(date, field, 2);
  return bytes.replace(24, 12, date).replace(40, 4, 4, '\0').replace(80, 4, 4, '\0');
}

std::string md5_of(std::string_view bytes) {
  const LcmsContext context;
  cmsHANDLE sum = cmsMD5alloc(context.get());
  if (sum == nullptr) throw std::bad_alloc();
  cmsMD5add(sum, reinterpret_cast<const cmsUInt8Number*>(bytes.data()), size_of(bytes));
  cmsProfileID id{};
  cmsMD5finish(&id, sum);
  return {std::begin(id.ID8), std::end(id.ID8)};
}

struct Profile::Opened {
  LcmsContext context;
  Handle handle{nullptr, cmsCloseProfile};
};

// lcms2 refuses a whole profile for a repeated tag, a wrong size or an odd version, so it is given a tidy
// copy of the tags that describe the display.
Profile::Profile(std::string_view bytes) : tags_(bytes), opened_(std::make_shared<Opened>()) {
  Draft tidy{.header = std::string(bytes.substr(0, kProfileHeaderSize))};
  tidy.header.replace(8, 8, std::string{bytes[8] >= 4 ? '\4' : '\2', 0, 0, 0} + "mntr");
  constexpr std::array<std::string_view, 18> kDescribing{"desc", "dscm", "dmdd", "wtpt", "bkpt", "lumi",
                                                         "chad", "rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC",
                                                         "bTRC", "kTRC", "A2B0", "A2B1", "D2B0", "D2B1"};
  for (const auto& [signature, tag] : tags_.entries()) {
    if (tag && !tag->empty() && std::ranges::count(kDescribing, signature) > 0 && !tidy.has(signature))
      tidy.set(signature, std::string(*tag));
  }
  const std::string copy = tidy.bytes();
  opened_->handle.reset(cmsOpenProfileFromMemTHR(opened_->context.get(), copy.data(), size_of(copy)));
  if (!opened_->handle) throw opened_->context.failure("the profile is damaged");
}

const void* Profile::read(std::string_view signature) const {
  if (!tags_.find(signature)) return nullptr;
  const void* value = cmsReadTag(opened_->handle.get(), signature_of(signature));
  if (value == nullptr) throw opened_->context.failure("the tag is damaged", signature);
  return value;
}

std::string Profile::text(std::string_view signature) const {
  const auto* names = static_cast<const cmsMLU*>(read(signature));
  std::array<wchar_t, 512> wide{};
  const std::size_t units =
      names != nullptr ? cmsMLUgetWide(names, "en", "US", wide.data(), sizeof wide) / sizeof(wchar_t) : 0;
  // Types other than mluc hold bytes, which lcms2 sign-extends.
  const std::uint32_t mask = tags_.find(signature).value_or("").starts_with("mluc") ? ~0U : 0xFFU;
  std::u32string codes;
  // Where wchar_t is wide enough, lcms2 joins a pair of surrogates, and leaves a stray letter at the end.
  std::size_t counted = 1;  // the closing zero
  for (const wchar_t letter : std::wstring_view(wide.data())) {
    if (counted >= units) break;
    codes += std::max<char32_t>(static_cast<char32_t>(letter) & mask, ' ');
    counted += codes.back() > 0xFFFF ? 2U : 1U;
  }
  std::string text;
  try {
    sizeof(wchar_t) == 2 ? utf8::utf16to8(codes.begin(), codes.end(), std::back_inserter(text))
                         : utf8::utf32to8(codes.begin(), codes.end(), std::back_inserter(text));
  } catch (const utf8::exception&) {
    // A damaged name is kept up to the damage.
  }
  return printable(trim(text));
}

std::optional<Xyz> Profile::xyz(std::string_view signature) const {
  const auto* value = static_cast<const cmsCIEXYZ*>(read(signature));
  return value != nullptr ? std::optional(Xyz{value->X, value->Y, value->Z}) : std::nullopt;
}

std::optional<Matrix> Profile::matrix(std::string_view signature) const {
  const auto* p = static_cast<const double*>(read(signature));
  if (p == nullptr) return std::nullopt;
  return Matrix{{{p[0], p[1], p[2]}, {p[3], p[4], p[5]}, {p[6], p[7], p[8]}}};
}

std::optional<ToneResponse> Profile::curve(std::string_view signature) const {
  const std::optional<std::string_view> tag = tags_.find(signature);
  if (!tag) return std::nullopt;
  try {
    // lcms2 takes no more than 32,767 entries.
    if (const std::size_t count = tag->starts_with("curv") ? big_endian(*tag, 8) : 0; count > 0x7FFF) {
      require_within(count, kMaxEntries, "entries");
      std::vector<std::uint16_t> words(count);
      for (std::size_t i = 0; i < count; ++i)
        words[i] = static_cast<std::uint16_t>(big_endian(*tag, 12 + 2 * i, 2));
      return response_of(words);
    }
    return response_of(static_cast<const cmsToneCurve*>(read(signature)), *tag);
  } catch (const Error& error) {
    throw Error(error.problem(), error.remedy(), fmt::format("tag {}", signature));
  }
}

Light Profile::table() const {
  // lcms2 would silently skip a table that is missing from the tidy copy, so read the tag first.
  if (read(tags_.has("A2B1") ? "A2B1" : "A2B0") == nullptr) return {};
  cmsContext context = opened_->context.get();
  const Handle connection = owned<cmsCloseProfile>(cmsCreateXYZProfileTHR(context));
  cmsHTRANSFORM made =
      cmsCreateTransformTHR(context, opened_->handle.get(), TYPE_RGB_DBL, connection.get(), TYPE_XYZ_DBL,
                            INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE | cmsFLAGS_NOCACHE);
  if (made == nullptr) throw opened_->context.failure("the table is damaged", "A2B");
  const std::shared_ptr<void> transform(made,
                                        [opened = opened_](void* handle) { cmsDeleteTransform(handle); });
  return [transform](const Rgb& level) {
    Xyz colour{};
    cmsDoTransform(transform.get(), level.data(), colour.data(), 1);
    return colour;
  };
}

}  // namespace color::detail
