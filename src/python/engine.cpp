// The public API as the module mandelreel._engine. What users call is in mandelreel/, and _engine.pyi gives the types.

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "python/streams.h"

namespace mandelreel::python {
namespace {

namespace py = pybind11;
using Path = std::filesystem::path;
using SharedWatch = std::shared_ptr<Watch>;
using Texts = std::vector<std::string>;

/// A class that refuses to be pickled. Under the first protocols pybind11's own refusal ends the process.
template <class Class, class... Options, class... Extras>
py::class_<Class, Options...> private_class(py::module_& module, const char* name, const Extras&... extras) {
  return py::class_<Class, Options...>(module, name, extras...).def("__reduce__", [](const Class&) {
    throw py::type_error("this is a part of Mandelreel's engine, and cannot be pickled; pickle the Movie");
  });
}

void add_settings(py::module_& module) {
  py::enum_<Depth>(module, "Depth")
      .value("bits8", Depth::bits8)
      .value("bits16", Depth::bits16)
      .value("linear", Depth::linear);
  using Text = DiveSettings::Text;
  private_class<EncoderSettings>(module, "EncoderSettings")
      .def(py::init<std::string, std::optional<double>, std::string, std::string, std::map<std::string, std::string>,
                    std::optional<std::uint64_t>>());
  private_class<Frames>(module, "Frames").def(py::init<std::int64_t, std::int64_t>());
  private_class<RenderSettings::Part>(module, "Part").def(py::init<std::int64_t, std::int64_t>());
  private_class<RenderSettings>(module, "RenderSettings")
      .def(py::init<std::optional<Frames>, std::optional<RenderSettings::Part>, EncoderSettings, bool,
                    std::optional<std::size_t>, std::string>())
      .def_readwrite("start", &RenderSettings::from)
      .def_readwrite("end", &RenderSettings::to);
  private_class<DiveSettings>(module, "DiveSettings")
      .def(py::init<Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, Text, int, bool, bool,
                    std::string, Text, Text, Text, Text, Text, Text, Texts, Text, Text>());
}

void add_tasks(py::module_& module) {
  private_class<Watch, SharedWatch>(module, "Watch").def(py::init<int>()).def("take_news", [](Watch& watch) {
    const auto [status, warnings] = watch.take_news();
    py::list said;
    for (const std::string& warning : warnings) said.append(py::bytes(warning));
    if (!status) return py::make_tuple(said, py::none());
    return py::make_tuple(said,
                          py::make_tuple(status->stage, status->fraction, status->frames_done, status->frame_count));
  });
  private_class<Task>(module, "Task").def("wait", &Task::wait).def("stop", &Task::stop).def("result", &Task::result);
  private_class<Array>(module, "Array", py::buffer_protocol()).def_buffer([](const Array& array) {
    return py::buffer_info(array.data.get(), array.value_bytes, array.format, std::ssize(array.shape), array.shape,
                           array.strides);
  });
  module.def("before_fork", before_fork).def("after_fork_in_child", after_fork_in_child);
  Py_AtExit(end_all_threads);
}

/// A method of `Movie` that takes a `Watch` after the given arguments, and starts a task that calls `work` with the
/// movie, those arguments and the watch's options.
template <class... Arguments, class Work>
auto movie_task(Work work) {
  return [work](const Movie& movie, const Arguments&... arguments, const SharedWatch& watch) {
    return Task::start(watch, [=](const Options& options) { return work(movie, arguments..., options); });
  };
}

std::map<std::string, Array> sample_arrays(const Movie& movie, double time, const Texts& channels,
                                           const Options& options) {
  std::map<std::string, Array> arrays;
  for (auto& [name, samples] : movie.samples(time, channels, options)) arrays.emplace(name, std::move(samples));
  return arrays;
}

void add_movie(py::module_& module) {
  private_class<Movie>(module, "Movie")
      .def_static("load",
                  [](const Path& path, const Texts& settings, const SharedWatch& watch) {
                    return Task::start(watch, [=](const Options&) { return Movie::load(path, settings); });
                  })
      .def_static("parse",
                  [](const std::string& yaml, const Texts& settings, const SharedWatch& watch) {
                    return Task::start(watch, [=](const Options&) { return Movie::parse(yaml, settings); });
                  })
      .def_static("from_bytes",
                  [](const std::string& bytes, const SharedWatch& watch) {
                    return Task::start(watch, [=](const Options&) { return Movie::from_bytes(bytes); });
                  })
      .def("to_bytes", [](const Movie& movie) { return py::bytes(movie.to_bytes()); })
      .def_property_readonly("width", &Movie::width)
      .def_property_readonly("height", &Movie::height)
      .def_property_readonly("fps", &Movie::fps)
      .def_property_readonly("frame_count", &Movie::frame_count)
      .def_property_readonly("duration", &Movie::duration)
      .def("picture", movie_task<double, Depth>(
                          [](const Movie& movie, const auto&... rest) { return Array(movie.picture(rest...)); }))
      .def("samples", movie_task<double, Texts>(sample_arrays))
      .def("render",
           movie_task<Path, RenderSettings>([](const Movie& movie, const auto&... rest) { movie.render(rest...); }))
      .def("save_frame", movie_task<double, Path>(std::mem_fn(&Movie::save_frame)))
      .def("preview", movie_task<Path>([](const Movie& movie, const Path& output, const Options& options) {
             movie.preview(output, {}, options);
           }))
      .def("info",
           movie_task<double>([](const Movie& movie, const auto&... rest) { return movie.info(rest...).json; }));
}

void add_streams(py::module_& module) {
  private_class<FrameStream>(module, "FrameStream")
      .def(py::init<Movie, Frames, Depth, SharedWatch>())
      .def("open", &FrameStream::open)
      .def("next", &FrameStream::next);
  private_class<PictureStream>(module, "PictureStream")
      .def(py::init<SharedWatch>())
      .def("open",
           [](PictureStream& stream, const Path& output, double fps, const EncoderSettings& encoder,
              const std::string& audio) {
             return stream.open(output, {fps, encoder, audio});
           })
      .def("write", &PictureStream::write)
      .def("finish", &PictureStream::finish)
      .def("close", &PictureStream::close);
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
  add_tasks(module);
  add_movie(module);
  add_streams(module);
  module.def("compose", [](const DiveSettings& settings, const SharedWatch& watch) {
    return Task::start(watch, [=](const Options& options) { return compose(settings, options); });
  });
  module.def("scene_as_json", [](const std::string& text) { return scene_as_json(text); });
  module.def("version", version);
}
