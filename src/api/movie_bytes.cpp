// A movie as bytes, for another process: its source in MessagePack, which takes any bytes as text.

#include <nlohmann/json.hpp>

#include "api/calls.h"
#include "api/movie_state.h"
#include "jobs/checkpoint/fingerprint.h"

namespace mandelreel {

namespace {

constexpr int movie_bytes_version = 1;

/// The source, and the fingerprint that its scene had.
std::pair<SceneSource, std::string> source_in(std::string_view bytes) {
  try {
    const nlohmann::json json = nlohmann::json::from_msgpack(bytes);
    if (json.at("mandelreel_movie").get<int>() > movie_bytes_version)
      throw InputError("a later release of Mandelreel saved this movie; use that release");
    SceneSource source{json.at("text"), json.at("name").get<std::string>(), {}, json.at("folder").get<std::string>()};
    for (const nlohmann::json& each : json.at("settings"))
      source.overrides.push_back({each.at(0), each.at(1), each.at(2), each.at(3)});
    return {source, json.at("fingerprint")};
  } catch (const nlohmann::json::exception&) {
    throw InputError("these bytes are not a saved movie, or are damaged; load the scene again");
  }
}

}  // namespace

std::string Movie::to_bytes() const {
  const SceneSource& source = state_->source;
  nlohmann::json json{{"mandelreel_movie", movie_bytes_version},
                      {"text", source.text},
                      {"name", source.name.string()},
                      {"folder", source.folder.string()},
                      {"settings", nlohmann::json::array()},
                      {"fingerprint", fingerprint_of(state_->film, false, std::nullopt)}};
  for (const auto& [key, value, option, clears_colouring] : source.overrides)
    json["settings"].push_back(nlohmann::json::array({key, value, option, clears_colouring}));
  std::string bytes;
  nlohmann::json::to_msgpack(json, bytes);
  return bytes;
}

Movie Movie::from_bytes(std::string_view bytes) {
  return translated([&] {
    const auto [source, fingerprint] = source_in(bytes);
    auto state = std::make_shared<State>(source);
    const std::vector<std::string> known = earlier_fingerprints_of(state->film, false, std::nullopt)
                                               .and_current(fingerprint_of(state->film, false, std::nullopt));
    if (std::ranges::count(known, fingerprint) == 0)
      throw InputError(
          "a file that the scene names has changed since this movie was loaded, so its frames would differ; put the "
          "file back, or load the scene again");
    return Movie(std::move(state));
  });
}

}  // namespace mandelreel
