#include "readings/headings.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/sheet.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

struct Vocabulary {
  Sense sense;
  // Terms that match any word outside brackets. An underscore joins consecutive words.
  std::string_view words{};
  // Terms that must be the entire heading, apart from numbers and bracketed text.
  std::string_view entire{};
  // Terms that match any substring, brackets included. An underscore is a space.
  std::string_view substrings{};
};

// To teach the reader a heading, add it here. The channels' names are in base/sheet.cpp, since ramps have
// them too.
constexpr std::array<Vocabulary, 14> kVocabulary{{
    {Sense::kIgnored,
     "sd std stdev sem dev err error var delta expected predicted fit fitted ideal normalized normalised "
     "ambient "
     "time timestamp date cct temp temperature duv lab_a lab_b",
     "n no nr id row number count sample sample_id name gamma", "a* b*"},
    {Sense::kTarget, "target ref reference"},
    {Sense::kDeltaE, "delta_e deltae d_e", "de"},
    {Sense::kLuminance,
     "luminance luminances lum lv nits nit cdm leuchtdichte luminancia luminanza luminantie", "l",
     "cd/m cd_m (nit [nit"},
    {Sense::kLightness, "lab_l lstar l_star lightness", "", "l*"},
    {Sense::kMeasured,
     "measurement measured reading brightness photometer mean light messwert helligkeit mesure"},
    {Sense::kIlluminance, "lux lx illuminance"},
    {Sense::kRepeat, "rep repeat repetition run trial"},
    {Sense::kValue, "value values val wert valeur valor"},
    {Sense::kGun, "",
     "gun channel phosphor primary colour color gun_name gun_no gun_number gun_id channel_name channel_no "
     "channel_number channel_id phosphor_name primary_name colour_name color_name colour_id color_id"},
    {Sense::kGrey, "grey gray white w all grau gris grigio"},
    {Sense::kCount, "index step patch"},
    {Sense::kLevel,
     "level levels greylevel graylevel grayscale greyscale intensity input in stimulus stim signal code dac "
     "ddl "
     "ire pixel rgb drive stufe graustufe grauwert pegel niveau nivel livello",
     "gl cv dv percent setting"},
    // HRL's tables: intensity_in was asked for, and intensity_out gave the luminance.
    {Sense::kLevelSent, "intensity_out"},
}};

template <class Test>
bool any_term(std::string_view terms, const Test& test) {
  while (!terms.empty()) {
    const std::size_t end = std::min(terms.find(' '), terms.size());
    if (test(terms.substr(0, end))) return true;
    terms.remove_prefix(std::min(end + 1, terms.size()));
  }
  return false;
}

// Whether `term` is one of `words`, a list such as "_a_b_".
bool has_term(std::string_view words, std::string_view term) {
  for (std::size_t at = words.find(term); at != std::string_view::npos; at = words.find(term, at + 1)) {
    if (words[at - 1] == '_' && words[at + term.size()] == '_') return true;
  }
  return false;
}

}  // namespace

std::optional<double> unit_in(std::string_view heading) {
  // Unit names and their factors to cd/m2. The first match wins. An underscore joins words.
  constexpr std::array<std::pair<std::string_view, double>, 4> kUnits{
      {{"% percent rel relative arb arbitrary au a_u counts lux lx volt volts voltage v mv", 0},
       {"mcd mcdm", 1e-3},
       {"cd cdm candela candelas nit nits", 1},
       {"fl f_l ftl ft_l lambert lamberts footlambert footlamberts", 3.4262591}}};
  // Split the heading twice: at non-letters, and also at each capital, as in "LumNits".
  std::string plain = "_";
  std::string split = "_";
  char previous = ' ';
  for (const char c : heading.substr(0, 200)) {
    const bool is_capital = c >= 'A' && c <= 'Z';
    const std::string piece = is_letter(c) ? lower({&c, 1}) : (c == '%' ? "_%_" : "_");
    plain += piece;
    split += (is_capital && std::exchange(previous, c) >= 'a' ? "_" : "") + piece;
    previous = c;
  }
  const std::string words = plain + "_" + split + "_";
  for (const auto& [names, scale] : kUnits) {
    // A letter by itself is a unit only in brackets: Lv is luminance.
    const auto is_named = [&](std::string_view name) {
      return name == "v" ? lower(heading).find("(v)") != kNowhere || lower(heading).find("[v]") != kNowhere
                         : has_term(words, name);
    };
    if (any_term(names, is_named)) return scale;
  }
  return std::nullopt;
}

Heading::Heading(std::string_view text) {
  const std::vector<std::string> words = heading_words(text);
  std::string all = lower(text.substr(0, 200));
  std::ranges::replace(all, ' ', '_');
  std::string joined = "_";
  std::string entire;
  bool numbered = false;
  for (const std::string& word : words) {
    joined += word + "_";
    numbered |= is_digit(word.front());
    if (!is_digit(word.front())) entire += (entire.empty() ? "" : "_") + word;
    if (word == "x" || word == "y" || word == "z") letter = word.front();
  }
  for (const Vocabulary& entry : kVocabulary) {
    set(entry.sense, any_term(entry.words, [&](std::string_view term) { return has_term(joined, term); }) ||
                         any_term(entry.entire, [&](std::string_view term) { return entire == term; }) ||
                         any_term(entry.substrings, [&](std::string_view term) {
                           return all.find(term) != std::string::npos;
                         }));
  }
  const auto [red, green, blue] = channels_among(words);
  set(Sense::kRed, red);
  set(Sense::kGreen, green);
  set(Sense::kBlue, blue);
  if (all == "%") set(Sense::kLevel);
  if (is(Sense::kLightness)) set(Sense::kLuminance, false);
  if (is(Sense::kRepeat) && (numbered || words.size() > 1))
    set(Sense::kMeasured, words.back().size() == 1 || numbered);
  if (is(Sense::kGrey) && words.size() > 1) set(Sense::kLevel);
  if (all.starts_with("u'") || all.starts_with("v'")) primed = all.front();
  if (words.size() == 1 && entire.size() == 1 && primed == 0) initial = entire.front();
  if (letter != 0) {
    const std::string_view name = text.substr(0, text.find_first_of("(["));
    const std::size_t at = lower(name).rfind(letter);
    small = at != std::string::npos && name[at] == letter;
  }
}

void Heading::set(Sense sense, bool on) {
  const std::uint32_t bit = 1U << static_cast<unsigned>(sense);
  senses_ = on ? senses_ | bit : senses_ & ~bit;
}

std::optional<std::size_t> Heading::channel() const {
  if (is(Sense::kBlue)) return 2;
  if (is(Sense::kGreen)) return 1;
  if (is(Sense::kRed)) return 0;
  return std::nullopt;
}

int Heading::level_rank() const {
  if (is(Sense::kLevelSent)) return kPlainLevel + 1;
  if (is(Sense::kLevel)) return kPlainLevel;
  if (is(Sense::kGrey) || is(Sense::kValue)) return 2;
  return is(Sense::kCount) ? 1 : 0;
}

}  // namespace color::detail
