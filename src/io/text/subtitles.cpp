#include "io/text/subtitles.h"

#include <ass/ass.h>
#include <fmt/format.h>
#include <fontconfig/fontconfig.h>

#include <cmath>
#include <list>
#include <mutex>
#include <set>
#include <span>

#include "base/errors.h"
#include "base/text.h"
#include "io/text/line_breaks.h"

namespace mandelreel {
namespace {

constexpr const char* usual_font = "DejaVu Sans";

template <class T, auto Free>
using Owned = std::unique_ptr<T, decltype([](T* handle) { Free(handle); })>;

/// Finding the machine's fonts takes far longer than drawing with them, so a process does it once.
struct Libass {
  std::mutex mutex;
  Owned<ASS_Library, ass_library_done> library{ass_library_init()};
  Owned<ASS_Renderer, ass_renderer_done> renderer;

  Libass() {
    if (!library) throw std::bad_alloc();
    ass_set_message_cb(
        library.get(), [](int, const char*, va_list, void*) {}, nullptr);
    renderer.reset(ass_renderer_init(library.get()));
    if (!renderer) throw WorkError("cannot start libass, which draws text");
    ass_set_fonts(renderer.get(), nullptr, usual_font, ASS_FONTPROVIDER_AUTODETECT, nullptr, 1);
  }

  static Libass& shared() {
    static Libass libass;
    return libass;
  }
};

GlyphMask glyph_mask_of(const ASS_Image& image, const Rect& area) {
  const auto level = [&](unsigned shift) { return static_cast<double>(image.color >> shift & 255U); };
  GlyphMask mask{{area.x + image.dst_x, area.y + image.dst_y, image.w, image.h},
                 {},
                 srgb_bytes(level(24), level(16), level(8)),
                 1 - level(0) / 255};
  for (int y = 0; y < image.h; ++y)
    mask.coverage.insert(mask.coverage.end(), image.bitmap + y * image.stride,
                         image.bitmap + y * image.stride + image.w);
  return mask;
}

/// The families and the letters that the machine's fonts have. fontconfig always finds a font for a generic name.
struct InstalledFonts {
  std::set<std::string> names{"serif", "sans-serif", "sans", "monospace", "mono", "cursive", "fantasy", "system-ui"};
  Owned<FcCharSet, FcCharSetDestroy> letters{FcCharSetCreate()};

  InstalledFonts() {
    const Owned<FcPattern, FcPatternDestroy> any(FcPatternCreate());
    const Owned<FcObjectSet, FcObjectSetDestroy> wanted(
        FcObjectSetBuild(FC_FAMILY, FC_FULLNAME, FC_POSTSCRIPT_NAME, FC_CHARSET, FC_OUTLINE, FC_COLOR, nullptr));
    const Owned<FcFontSet, FcFontSetDestroy> fonts(FcFontList(nullptr, any.get(), wanted.get()));
    for (int i = 0; fonts && i < fonts->nfont; ++i) {
      const auto is = [&](const char* property) {
        FcBool value = FcFalse;
        return FcPatternGetBool(fonts->fonts[i], property, 0, &value) == FcResultMatch && value == FcTrue;
      };
      // libass draws only plain outlines, and so no colour emoji.
      if (!is(FC_OUTLINE) || is(FC_COLOR)) continue;
      FcChar8* name = nullptr;
      for (const char* kind : {FC_FAMILY, FC_FULLNAME, FC_POSTSCRIPT_NAME}) {
        for (int k = 0; FcPatternGetString(fonts->fonts[i], kind, k, &name) == FcResultMatch; ++k)
          names.insert(lower(reinterpret_cast<const char*>(name)));
      }
      FcCharSet* own = nullptr;
      if (FcPatternGetCharSet(fonts->fonts[i], FC_CHARSET, 0, &own) == FcResultMatch)
        FcCharSetMerge(letters.get(), own, nullptr);
    }
  }

  /// Adds to `lacking` the letters of `text` that no font has. Spaces, joiners and variation selectors need no font.
  void add_lacking(std::string_view text, std::set<std::string>& lacking) const {
    while (!text.empty()) {
      FcChar32 code = 0;
      const int length = std::max(
          1, FcUtf8ToUcs4(reinterpret_cast<const FcChar8*>(text.data()), &code, static_cast<int>(text.size())));
      const bool unseen = code <= ' ' || (code >= 0x2000 && code <= 0x206f) || (code >= 0xfe00 && code <= 0xfe0f) ||
                          code == 0xfeff || (code >= 0xe0000 && code <= 0xe01ef);
      if (!unseen && FcCharSetHasChar(letters.get(), code) == FcFalse)
        lacking.insert(fmt::format("{} (U+{:04X})", text.substr(0, length), code));
      text.remove_prefix(length);
    }
  }
};

std::span<ASS_Event> events_of(const ASS_Track& track) {
  return {track.events, static_cast<std::size_t>(track.n_events)};
}

std::vector<GlyphMask> render_track(ASS_Renderer* renderer, ASS_Track& track, long long now, const Rect& area) {
  // libass remembers where it moved a line to avoid an earlier one. A change of frame size clears that state.
  ass_set_frame_size(renderer, area.width + 1, area.height);
  ass_set_frame_size(renderer, area.width, area.height);
  ass_set_storage_size(renderer, area.width, area.height);
  std::vector<GlyphMask> masks;
  for (const ASS_Image* image = ass_render_frame(renderer, &track, now, nullptr); image != nullptr; image = image->next)
    masks.push_back(glyph_mask_of(*image, area));
  return masks;
}

/// Whether a line comes so near a side that it has probably been cut off there.
bool runs_off(const std::vector<GlyphMask>& masks, const Rect& area) {
  const int gap = std::min(area.width, area.height) / 40;
  return std::ranges::any_of(masks, [&](const GlyphMask& mask) {
    return mask.rect.x <= area.x + gap || mask.rect.right() >= area.right() - gap;
  });
}

/// Gives some events more places to break their lines, for this object's lifetime.
class BrokenLines {
 public:
  BrokenLines(const ASS_Track& track, const std::vector<ASS_Event*>& events) {
    for (ASS_Event* event : events) {
      const std::string_view markup = event->Text;
      const std::size_t size_at = markup.find("\\fs");
      const double own_size = size_at != std::string_view::npos ? std::atof(event->Text + size_at + 3) : 0;
      const double size = std::max(1.0, own_size > 0 ? own_size : track.styles[event->Style].FontSize);
      // Few letters are wider than two thirds of a font's size.
      const auto longest_word = static_cast<std::size_t>(std::clamp(1.3 * track.PlayResX / size, 1.0, 1e6));
      originals_.emplace_back(
          event, std::exchange(event->Text, texts_.emplace_back(with_break_points(markup, longest_word)).data()));
    }
  }
  BrokenLines(const BrokenLines&) = delete;
  BrokenLines& operator=(const BrokenLines&) = delete;
  ~BrokenLines() {
    for (const auto& [event, text] : originals_) event->Text = text;
  }

 private:
  std::list<std::string> texts_;
  std::vector<std::pair<ASS_Event*, char*>> originals_;
};

}  // namespace

void Subtitles::Free::operator()(ass_track* track) const { ass_free_track(track); }

Subtitles::Subtitles(const std::vector<std::string>& scripts, Size shape) : shape_(shape) {
  Libass& shared = Libass::shared();
  const std::lock_guard lock(shared.mutex);
  for (std::string script : scripts) {
    script_ += script;
    if (!tracks_.emplace_back(ass_read_memory(shared.library.get(), script.data(), script.size(), nullptr)))
      throw ValueError("this is not a SubStation script; save it again as .ass or .srt");
  }
}

int Subtitles::event_count() const { return static_cast<int>(event_times().size()); }

std::vector<std::array<double, 2>> Subtitles::event_times() const {
  std::vector<std::array<double, 2>> times;
  for (const auto& track : tracks_) {
    for (const ASS_Event& event : events_of(*track))
      times.push_back(
          {static_cast<double>(event.Start) / 1000, static_cast<double>(event.Start + event.Duration) / 1000});
  }
  return times;
}

std::vector<GlyphMask> Subtitles::at(double seconds, const Rect& area) const {
  Libass& shared = Libass::shared();
  const std::lock_guard lock(shared.mutex);
  const long long now = std::llround(seconds * 1000);
  std::vector<GlyphMask> all;
  for (const auto& track : tracks_) {
    std::vector<ASS_Event*> showing;
    for (ASS_Event& event : events_of(*track)) {
      if (event.Start <= now && now < event.Start + event.Duration && event.Text != nullptr) showing.push_back(&event);
    }
    if (area.width == 0 || showing.empty()) continue;
    std::vector<GlyphMask> masks = render_track(shared.renderer.get(), *track, now, area);
    if (runs_off(masks, area)) {
      const BrokenLines broken(*track, showing);
      masks = render_track(shared.renderer.get(), *track, now, area);
    }
    std::ranges::move(masks, std::back_inserter(all));
  }
  return all;
}

std::vector<std::string> Subtitles::missing_fonts() const {
  const InstalledFonts installed;
  const std::lock_guard lock(Libass::shared().mutex);
  std::set<std::string> families;
  std::set<std::string> letters;
  for (const auto& track : tracks_) {
    for (const ASS_Event& event : events_of(*track)) {
      const std::string_view text = event.Text != nullptr ? event.Text : "";
      if (const char* family = track->styles[event.Style].FontName) families.emplace(family);
      for (std::size_t at = text.find("\\fn"); at != std::string_view::npos; at = text.find("\\fn", at + 1))
        families.emplace(trim(text.substr(at + 3, text.find_first_of("\\}", at + 3) - at - 3)));
      installed.add_lacking(text, letters);
    }
  }
  std::vector<std::string> missing;
  for (const std::string& family : families) {
    if (!family.empty() && !installed.names.contains(lower(family.substr(family[0] == '@' ? 1 : 0))))
      missing.push_back(fmt::format(
          "the font {} is not installed, so another stands in; install it, or name one that is", quoted_text(family)));
  }
  if (!letters.empty()) {
    missing.push_back(
        fmt::format("no installed font has the letter {}{}; install a font for that script, such as those of "
                    "fonts-noto-core or fonts-noto-cjk, or for emoji fonts-symbola, since colour fonts cannot be drawn",
                    *letters.begin(), letters.size() > 1 ? fmt::format(" and {} more", letters.size() - 1) : ""));
  }
  return missing;
}

Srgb edge_colour_for(Srgb ink) { return to_oklab(to_linear(ink)).x < 0.45 ? Srgb{1, 1, 1} : Srgb{}; }

std::string ass_colour(Srgb colour) {
  const auto level = [](double value) { return std::lround(value * 255); };
  return fmt::format("&H{:02X}{:02X}{:02X}&", level(colour.z), level(colour.y), level(colour.x));
}

std::string ass_escaped(std::string_view text) {
  std::string markup;
  for (const char letter : text) {
    // The format has no escape for a backslash. A word joiner, which has no width, parts it from what follows.
    markup += letter == '\\'   ? "\\\u2060"
              : letter == '{'  ? "\\{"
              : letter == '}'  ? "\\}"
              : letter == '\n' ? "\\N"
                               : std::string(1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  }
  return markup;
}

std::string ass_event(double from, double to, std::string_view markup) {
  const auto clock = [](double seconds) {
    // Rounded down, so that a line that starts on a frame shows on it.
    const auto hundredths = static_cast<std::int64_t>(seconds * 100 + 1e-6);
    return fmt::format("{}:{:02}:{:02}.{:02}", hundredths / 360'000, hundredths / 6000 % 60, hundredths / 100 % 60,
                       hundredths % 100);
  };
  return fmt::format("Dialogue: {},{},Default,{}\n", clock(from), clock(to), markup);
}

std::string ass_script(Size units, double font_size, std::string_view events) {
  // An encoding of −1 lets each line run in its own script's direction.
  return fmt::format(R"([Script Info]
ScriptType: v4.00+
PlayResX: {0}
PlayResY: {1}
ScaledBorderAndShadow: yes
Kerning: yes
[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, OutlineColour, ScaleX, ScaleY, BorderStyle, Outline, Alignment, MarginL, MarginR, MarginV, Encoding
Style: Default,{2},{3:.3f},&H00FFFFFF,&H20000000,100,100,1,{4:.3f},2,{5:.0f},{5:.0f},{5:.0f},-1
[Events]
Format: Start, End, Style, Text
{6})",
                     units.width, units.height, usual_font, font_size, font_size / 14, font_size * 0.8, events);
}

}  // namespace mandelreel
