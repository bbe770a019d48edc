#pragma once
// Mandelreel's public API. Programs written against it keep working in later releases.

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace mandelreel {

/// The scene or an argument is wrong. The message gives the place and the remedy.
class SceneError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Something failed while working, such as a write to a full disk.
class RenderError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was stopped through its `stop` token. A render's progress is saved.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// 8-bit sRGB, three bytes a pixel, row by row from the top.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;
};

/// The type and the encoding of a picture's values.
enum class Depth {
  bits8,   ///< sRGB, in `std::uint8_t`.
  bits16,  ///< sRGB, in `std::uint16_t`.
  linear,  ///< Light in `float`, with white at 1. Highlights are brighter if the scene has `video.hdr`.
};

/// A picture as the engine made it, with nothing copied. Copies of a `Pixels` share its data.
struct Pixels {
  int width = 0;
  int height = 0;
  Depth depth{};
  std::shared_ptr<std::byte> data;  ///< The red of the top left pixel. Green and blue follow it.
  // The distances between rows, pixels and channels, in bytes.
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t pixel_stride = 0;
  std::ptrdiff_t channel_stride = 0;

  /// One channel (0 to 2) of the pixel at (x, y). `Value` must be the type that `depth` names.
  template <class Value>
  [[nodiscard]] Value at(int x, int y, int channel) const {
    return *reinterpret_cast<const Value*>(data.get() + y * row_stride + x * pixel_stride + channel * channel_stride);
  }
};

/// One of the fractal's raw values, such as the iteration count, at the centre of each pixel, row by row from the top.
struct SampleArray {
  int width = 0;
  int height = 0;
  int values_per_pixel = 1;  ///< 3 for the Buddhabrot's densities.
  std::vector<double> values;
};

/// The frames from `first` up to, but not including, `end`. An end beyond the video means its end.
struct Frames {
  std::int64_t first = 0;
  std::int64_t end = INT64_MAX;
};

/// Overrides the value of one YAML key of a scene.
struct Setting {
  /// The key's path, like `colouring.palette`. The key `look` replaces all the scene's colouring, as `--look` does.
  std::string key;
  std::string value;  ///< The new value, as YAML.
  std::string name;   ///< What error messages call the setting.
};

/// The encoder's options of `mandelreel render`, by the same names. Each may be left at its default.
struct EncoderSettings {
  std::string codec{};
  std::optional<double> crf{};
  std::string preset{};
  std::string encoder{};
  std::map<std::string, std::string> options{};
  std::optional<std::uint64_t> max_bytes{};  ///< The size limit of a GIF or a WebP.
};

/// The other options of `mandelreel render`, by the same names. Each may be left at its default.
struct RenderSettings {
  /// One of `count` ranges of frames, which can be rendered on separate machines and then joined.
  struct Part {
    std::int64_t number = 1;  ///< Parts count from 1.
    std::int64_t count = 1;
  };

  std::optional<Frames> frames{};
  std::optional<Part> part{};
  EncoderSettings encoder{};
  bool direct = false;  ///< Whether each frame computes its own samples, instead of sharing them with other frames.
  std::optional<std::size_t> memory{};  ///< In bytes.
  std::filesystem::path cache{};        ///< A folder that keeps samples and reference orbits for later renders.
  std::optional<std::uint64_t> cache_bytes{};
  std::filesystem::path plan{};  ///< A part or a .json file whose colours, iteration limits and part ends to use.
  /// If set, receives the frames as Y4M in place of a file.
  std::function<void(std::string_view)> pipe{};
  /// If set, is called once the video is complete, and gives the name to use in place of the output's. A program can
  /// so keep a file that appeared during the render.
  std::function<std::filesystem::path()> final_name{};
  /// In place of `frames`, the times at which the output begins and ends, in seconds.
  std::optional<double> from{}, to{};
};

/// What a render did, and where its time went, in seconds on the clock.
struct RenderSummary {
  Frames frames;
  std::int64_t resumed = 0;  ///< Frames that an earlier run had finished.
  int width = 0;
  int height = 0;
  std::uint64_t samples = 0;
  double surveying = 0;   ///< Time spent on the coarse views from which colours and iteration limits are chosen.
  double references = 0;  ///< Time spent computing reference orbits.
  double iterating = 0;
  double drawing = 0;  ///< Time spent colouring, resampling and encoding.
};

struct PreviewSettings {
  /// Which of the scene's values stay as they are. The others are lowered to save time.
  bool keeps_size = false;
  bool keeps_fps = false;
  bool keeps_quality = false;
  /// The span to preview, in seconds into the video. By default, the whole video.
  std::optional<double> from{};
  std::optional<double> to{};
};

/// What `mandelreel info` prints, with `--json` and without.
struct Info {
  std::string json;
  std::string text;
};

/// A report of progress.
struct Status {
  std::string stage;    ///< Such as "surveying", "rendering" or "finishing".
  double fraction = 0;  ///< The share of the stage's work that is done, from 0 to 1.
  std::int64_t frames_done = 0;
  std::int64_t frame_count = 0;  ///< 0 in a stage that does not count frames.
  std::string zoom{};            ///< The zoom of the last frame that is done.
};

/// How a call runs, reports and stops. The callbacks may come from any thread, one at a time.
struct Options {
  int threads = 0;  ///< 0 means one for each core. If so many cannot be started, fewer are used, with a warning.
  std::function<void(const Status&)> on_progress;
  std::function<void(const std::string&)> on_warning;
  std::stop_token stop;
  /// A flag that stops the work when it is set, which a signal handler may do. A stop through the token sets the flag
  /// too. The flag must outlive the work.
  std::atomic<bool>* stop_flag = nullptr;
};

/// Reads a video's frames in order, as they are in its file. A few are made ahead, on other threads. Destroying the
/// reader before they are all made stops that work, and so sets any `stop_flag`.
class FrameReader {
 public:
  FrameReader(FrameReader&& other) noexcept;
  FrameReader& operator=(FrameReader&& other) noexcept;
  ~FrameReader();

  /// The next frame, or nothing after the last. Memory does not grow, unless the caller keeps the pictures.
  [[nodiscard]] std::optional<Pixels> next();

 private:
  friend class Movie;
  struct State;
  explicit FrameReader(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// A scene, read and checked. Copies share it, and threads may use it at once.
class Movie {
 public:
  /// Reads a scene file. Each setting is `KEY=VALUE`, as for `--set`.
  static Movie load(const std::filesystem::path& scene, const std::vector<std::string>& settings = {});
  /// Reads a scene from YAML text. Files that the text names are relative to the current folder.
  static Movie parse(const std::string& yaml, const std::vector<std::string>& settings = {});

  /// Reads a scene file with named settings, for a program with options of its own. A scene named `-` is read from
  /// standard input.
  static Movie open(const std::filesystem::path& scene, const std::vector<Setting>& settings);

  /// Serialises the movie for another process that sees the same files: the scene's text and settings, and where they
  /// were read. The files that the scene names are not included.
  [[nodiscard]] std::string to_bytes() const;
  /// Restores a movie from `to_bytes`, and reads the files that its scene names again. Throws `SceneError` if they have
  /// changed in a way that affects the frames.
  static Movie from_bytes(std::string_view bytes);

  [[nodiscard]] int width() const;
  [[nodiscard]] int height() const;
  [[nodiscard]] double fps() const;
  [[nodiscard]] std::int64_t frame_count() const;
  /// The video's length in seconds, or 0 for a still.
  [[nodiscard]] double duration() const;

  /// As `mandelreel render`: the extension picks the format, and an unfinished render goes on.
  void render(const std::filesystem::path& output, const Options& options = {}) const;
  RenderSummary render(const std::filesystem::path& output, const RenderSettings& settings,
                       const Options& options) const;  // NOLINT(modernize-use-nodiscard)

  /// As `mandelreel frame`: the picture at a time in seconds.
  [[nodiscard]] Image frame(double time, const Options& options = {}) const;
  [[nodiscard]] Pixels picture(double time, Depth depth, const Options& options = {}) const;
  /// Writes the picture at a time in seconds to a file, whose extension picks the format.
  void save_frame(double time, const std::filesystem::path& output, const Options& options = {}) const;

  /// Raw samples at a time in seconds, by the names of their channels, which docs/library.md lists. With no channels
  /// named, the result has `count` and `distance`, or as many of those as the scene has.
  [[nodiscard]] std::map<std::string, SampleArray> samples(double time, const std::vector<std::string>& channels = {},
                                                           const Options& options = {}) const;

  /// Reads a range of frames. This is far quicker than calling `picture` for each, since frames share their samples.
  [[nodiscard]] FrameReader frames(Frames range = {}, Depth depth = Depth::bits8, const Options& options = {}) const;

  /// As `mandelreel preview`: a contact sheet for .png, and otherwise a small, quick video.
  void preview(const std::filesystem::path& output, const PreviewSettings& settings = {},
               const Options& options = {}) const;

  /// As `mandelreel info`, with the camera at a time in seconds.
  [[nodiscard]] Info info(double time = 0, const Options& options = {}) const;

 private:
  struct State;
  explicit Movie(std::shared_ptr<State> state);

  std::shared_ptr<State> state_;
};

/// Makes a video, a GIF or a WebP of pictures from anywhere.
class VideoEncoder {
 public:
  struct Settings {
    double fps = 30;
    EncoderSettings encoder{};
    std::filesystem::path audio{};
  };

  /// The extension of `output` picks the format.
  VideoEncoder(const std::filesystem::path& output, const Settings& settings, const Options& options = {});
  VideoEncoder(VideoEncoder&& other) noexcept;
  VideoEncoder& operator=(VideoEncoder&& other) noexcept;
  /// No output is written unless `finish` has been called.
  ~VideoEncoder();

  /// Adds a frame, which must have the size of the first.
  void write(const Pixels& pixels);
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The options of `mandelreel new` with the same names, spelt as they are there.
struct DiveSettings {
  using Text = std::optional<std::string>;

  Text zoom{};  ///< The zoom to dive to, as `--dive`.
  Text route{}, from{}, name{}, near{}, seed{}, formula{}, power{}, look{}, audio{}, start{}, duration{}, size{};
  int shots = 0;
  bool loop = false;
  bool terrain = false;
  /// Where the scene will be saved, so that it can name its song from there.
  std::filesystem::path folder{};
  Text speed{}, mood{}, palette{}, colour_seed{}, revise{}, reroll{};
  std::vector<std::string> settings{};  ///< Each is `KEY=VALUE`, as for `--set`.
  Text revised_text{};                  ///< If set, is taken for the text of the file `revise`, which need not exist.
  Text formulas{};                      ///< A folder of .frm files, as for `--formulas`.
};

/// Composes a scene automatically, as `mandelreel new` does, and returns its YAML. The scene's zoom path is a *dive*.
std::string compose(const DiveSettings& settings, const Options& options = {});

/// The options of `mandelreel new` as typed values. Each may be left unset.
struct DiveSpec {
  /// The zoom `mantissa` × 10^`exponent`, which may be beyond a double's range.
  struct Zoom {
    double mantissa = 1;
    int exponent = 0;
  };
  /// A point of the complex plane. Its parts are decimal text, so that they keep every digit.
  struct Coordinates {
    std::string re, im;
  };
  struct PictureSize {
    int width = 0;
    int height = 0;
  };

  std::optional<Zoom> zoom{};                    ///< The zoom to dive to.
  std::vector<std::string> route{};              ///< The figures to zoom through, such as "minibrot" or "tree:2".
  std::optional<std::filesystem::path> from{};   ///< A saved location, a picture of ours, or a scene.
  std::optional<std::string> name{};             ///< The entry of `from`, in a file that has several.
  std::optional<Coordinates> near{};             ///< Where to look for a dive or a loop.
  std::optional<std::uint64_t> seed{};           ///< Chooses among dives. At most 10^15.
  std::optional<std::string> formula{};          ///< A formula's name, or an expression.
  std::optional<int> power{};                    ///< The power of a named formula.
  std::optional<std::string> look{};             ///< A built-in colouring preset, or a YAML file of colouring keys.
  std::optional<std::filesystem::path> audio{};  ///< A song for the dive to follow.
  std::optional<double> start{};                 ///< The time in the song at which the video starts, in seconds.
  std::optional<double> duration{};              ///< The video's length in seconds.
  std::optional<PictureSize> size{};             ///< The video's size in pixels.
  int shots = 0;                                 ///< If above 0, the song gets a film of this many dives.
  bool loop = false;                             ///< Whether to compose an endless zoom.
  bool terrain = false;                          ///< Whether the camera flies over terrain.
  /// Where the scene will be saved, so that it can name its song from there.
  std::filesystem::path folder{};
  std::optional<double> speed{};                    ///< The mean speed, in doublings of the zoom a second.
  std::optional<std::string> mood{};                ///< "calm", "flowing" or "driving".
  std::optional<std::string> palette{};             ///< Colours to keep to: a palette's name or file, or "navy,gold".
  std::optional<std::uint64_t> colour_seed{};       ///< Chooses other colours for the same dive.
  std::optional<std::filesystem::path> revise{};    ///< A scene to change, in place of composing a new one.
  std::optional<int> reroll{};                      ///< The first landmark of `revise` to replace, counted from 1.
  std::vector<std::string> settings{};              ///< Each is `KEY=VALUE`, as for `--set`.
  std::optional<std::filesystem::path> formulas{};  ///< A folder with the .frm files that a .par file names.
};

/// As `compose`, from typed values. An error names a value by its option of `mandelreel new`.
std::string compose_dive(const DiveSpec& spec, const Options& options = {});

/// A scene's text as JSON. A number that a double would not hold as it is written stays text.
std::string scene_as_json(const std::string& yaml);

/// Ends the threads that the engine keeps between calls; the next call starts them again. Call it before `fork`, or the
/// child will have one core. Returns false if some threads are in use, by a `FrameReader`, by a call on another thread
/// or by another user of oneTBB, or if another thread that has made a call still runs.
bool release_threads();

/// The library's version, like "1.0.0".
const char* version();

}  // namespace mandelreel
