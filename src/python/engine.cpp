// The public API as the module mandelreel._engine. What users call is in mandelreel/, and _engine.pyi gives the types.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "python/watch.h"

namespace mandelreel::python {
namespace {

namespace py = pybind11;
using Path = std::filesystem::path;

/// Keeps a value for as long as an array needs it.
template <class Value>
py::capsule owner_of(std::unique_ptr<Value> value) {
  py::capsule owner(value.get(), [](void* kept) { delete static_cast<Value*>(kept); });
  static_cast<void>(value.release());  // NOLINT(bugprone-unused-return-value): the capsule has it now.
  return owner;
}

py::dtype dtype_of(Depth depth) {
  return depth == Depth::bits8    ? py::dtype::of<std::uint8_t>()
         : depth == Depth::bits16 ? py::dtype::of<std::uint16_t>()
                                  : py::dtype::of<float>();
}

py::array array_of(const Pixels& pixels) {
  return {dtype_of(pixels.depth), std::vector<py::ssize_t>{pixels.height, pixels.width, 3},
          std::vector<py::ssize_t>{pixels.row_stride, pixels.pixel_stride, pixels.channel_stride}, pixels.data.get(),
          owner_of(std::make_unique<Pixels>(pixels))};
}

py::array array_of(SampleArray samples) {
  std::vector<py::ssize_t> shape{samples.height, samples.width};
  if (samples.values_per_pixel > 1) shape.push_back(samples.values_per_pixel);
  auto values = std::make_unique<std::vector<double>>(std::move(samples.values));
  const double* first = values->data();
  return py::array_t<double>(shape, first, owner_of(std::move(values)));
}

/// The result points into the array.
Pixels view_of(const py::array& array, Depth depth) {
  if (array.ndim() != 3 || array.shape(2) != 3 || !array.dtype().equal(dtype_of(depth)))
    throw SceneError("a picture is an array of height, width and 3 channels, of the type that its depth names");
  auto* first = static_cast<std::byte*>(const_cast<void*>(array.data()));
  return {static_cast<int>(array.shape(1)),
          static_cast<int>(array.shape(0)),
          depth,
          {std::shared_ptr<void>(), first},
          array.strides(0),
          array.strides(1),
          array.strides(2)};
}

void add_settings(py::module_& module) {
  py::enum_<Depth>(module, "Depth")
      .value("bits8", Depth::bits8)
      .value("bits16", Depth::bits16)
      .value("linear", Depth::linear);
  using Text = DiveSettings::Text;
  py::class_<EncoderSettings>(module, "EncoderSettings")
      .def(py::init<std::string, std::optional<double>, std::string, std::string, std::map<std::string, std::string>,
                    std::optional<std::uint64_t>>());
  py::class_<Frames>(module, "Frames").def(py::init<std::int64_t, std::int64_t>());
  py::class_<RenderSettings::Part>(module, "Part").def(py::init<std::int64_t, std::int64_t>());
  py::class_<RenderSettings>(module, "RenderSettings")
      .def(py::init<std::optional<Frames>, std::optional<RenderSettings::Part>, EncoderSettings, bool,
                    std::optional<std::size_t>, std::string>());
  py::class_<DiveSettings>(module, "DiveSettings")
      .def(py::init<Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, int, bool, bool>());
  py::class_<Watch>(module, "Watch").def(py::init<int, py::object, py::object>());
}

void add_movie(py::module_& module) {
  py::class_<FrameReader>(module, "FrameReader").def("next", [](FrameReader& reader, Watch& watch) {
    const std::optional<Pixels> pixels = watch.run([&] { return reader.next(); });
    return pixels ? std::optional(array_of(*pixels)) : std::nullopt;
  });
  py::class_<Movie>(module, "Movie")
      .def_static("load", [](const Path& path, const std::vector<std::string>& settings,
                             Watch& watch) { return watch.run([&] { return Movie::load(path, settings); }); })
      .def_static("parse", [](const std::string& yaml, const std::vector<std::string>& settings,
                              Watch& watch) { return watch.run([&] { return Movie::parse(yaml, settings); }); })
      .def_property_readonly("width", &Movie::width)
      .def_property_readonly("height", &Movie::height)
      .def_property_readonly("fps", &Movie::fps)
      .def_property_readonly("frame_count", &Movie::frame_count)
      .def_property_readonly("duration", &Movie::duration)
      .def("picture",
           [](const Movie& movie, double time, Depth depth, Watch& watch) {
             return array_of(watch.run([&] { return movie.picture(time, depth, watch.options()); }));
           })
      .def("samples",
           [](const Movie& movie, double time, const std::vector<std::string>& channels, Watch& watch) {
             py::dict arrays;
             for (auto& [name, samples] : watch.run([&] { return movie.samples(time, channels, watch.options()); }))
               arrays[name.c_str()] = array_of(std::move(samples));
             return arrays;
           })
      .def(
          "frames",
          [](const Movie& movie, Frames range, Depth depth, Watch& watch) {
            return movie.frames(range, depth, watch.options());
          },
          py::keep_alive<0, 4>())
      .def("render", [](const Movie& movie, const Path& output, const RenderSettings& settings,
                        Watch& watch) { watch.run([&] { return movie.render(output, settings, watch.options()); }); })
      .def("save_frame", [](const Movie& movie, double time, const Path& output,
                            Watch& watch) { watch.run([&] { movie.save_frame(time, output, watch.options()); }); })
      .def("preview", [](const Movie& movie, const Path& output,
                         Watch& watch) { watch.run([&] { movie.preview(output, {}, watch.options()); }); })
      .def("info", [](const Movie& movie, double time, Watch& watch) {
        return watch.run([&] { return movie.info(time, watch.options()); }).json;
      });
}

void add_encoder(py::module_& module) {
  py::class_<VideoEncoder>(module, "VideoEncoder")
      .def(py::init([](const Path& output, double fps, const EncoderSettings& encoder, const std::string& audio,
                       Watch& watch) {
             return VideoEncoder(output, {fps, encoder, audio}, watch.options());
           }),
           py::keep_alive<1, 6>())
      .def("write",
           [](VideoEncoder& encoder, const py::array& picture, Depth depth, Watch& watch) {
             watch.run([&encoder, pixels = view_of(picture, depth)] { encoder.write(pixels); });
           })
      .def("finish", [](VideoEncoder& encoder, Watch& watch) { watch.run([&] { encoder.finish(); }); });
}

/// A message may quote a file's name, which need not be UTF-8.
template <class Error>
void add_error(py::module_& module, const char* name, PyObject* base, const char* doc) {
  static PyObject* const type =
      PyErr_NewExceptionWithDoc((std::string("mandelreel.") + name).c_str(), doc, base, nullptr);
  module.attr(name) = py::handle(type);
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
      PyErr_SetObject(type, py::bytes(error.what()).attr("decode")("utf-8", "replace").ptr());
    }
  });
}

}  // namespace
}  // namespace mandelreel::python

PYBIND11_MODULE(_engine, module) {  // NOLINT
  using namespace mandelreel;
  using namespace mandelreel::python;
  add_error<SceneError>(module, "SceneError", PyExc_ValueError, "The scene or an argument is wrong.");
  add_error<RenderError>(module, "RenderError", PyExc_RuntimeError,
                         "Something failed while working, such as a write to a full disk.");
  add_error<Stopped>(module, "Stopped", PyExc_RuntimeError, "The work was stopped. A render's progress is saved.");
  add_settings(module);
  add_movie(module);
  add_encoder(module);
  module.def("compose", [](const DiveSettings& settings, Watch& watch) {
    return watch.run([&] { return scene_as_json(compose(settings, watch.options())); });
  });
  module.def("version", version);
}
