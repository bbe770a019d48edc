#include "apps/studio/server.h"

#include <fmt/format.h>

#include <future>
#include <random>

#include "apps/studio/assets.h"
#include "apps/studio/http.h"
#include "apps/studio/session.h"
#include "base/platform/programs.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* loopback = "127.0.0.1";
/// Room for a view with a hundred thousand digits in each part, and more.
constexpr std::size_t most_request_bytes = std::size_t{1} << 20;

std::string random_token() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

/// Compares in constant time, so that timing does not reveal where the two differ.
bool starts_with_secret(std::string_view text, std::string_view secret) {
  unsigned difference = text.size() < secret.size() ? 1 : 0;
  for (std::size_t i = 0; i < std::min(text.size(), secret.size()); ++i)
    difference |= static_cast<unsigned char>(text[i] ^ secret[i]);
  return difference == 0;
}

void refuse(Response& response, int status, const std::string& message) {
  response.status = status;
  response.set_content(message, "text/plain; charset=utf-8");
}

/// The Host check stops a site that points its own name at this machine, the Origin check stops
/// other pages in the browser, and the token stops the machine's other users.
bool admit(const Request& request, Response& response, int port, const std::string& root) {
  const std::string host = request.get_header_value("Host");
  const bool own_host = host == fmt::format("{}:{}", loopback, port) || host == fmt::format("localhost:{}", port);
  const bool own_origin = !request.has_header("Origin") || request.get_header_value("Origin") == "http://" + host;
  // The library's limit holds only for a body that states its plain length.
  const bool measured = !request.has_header("Transfer-Encoding") && !request.has_header("Content-Encoding") &&
                        (request.method == "GET" || request.method == "HEAD" || request.has_header("Content-Length"));
  if (!own_host || !own_origin || !starts_with_secret(request.path, root)) {
    refuse(response, 403, "Open the address that 'mandelreel studio' printed.");
  } else if (!measured) {
    refuse(response, 411, "A request must state its length.");
  }
  return response.status < 400;
}

void send_asset(const std::string& name, Response& response) {
  const std::map<std::string, std::string> types{
      {".html", "text/html"}, {".css", "text/css"}, {".js", "text/javascript"}, {".svg", "image/svg+xml"}};
  for (const Asset& asset : studio_assets()) {
    if (asset.name == name)
      return response.set_content(std::string(asset.bytes), types.at(extension_of(name)) + "; charset=utf-8");
  }
  refuse(response, 404, "There is no such page.");
}

void send_film(const Path& film, Response& response) {
  const std::map<std::string, std::string> types{{".mp4", "video/mp4"},       {".webm", "video/webm"},
                                                 {".gif", "image/gif"},       {".webp", "image/webp"},
                                                 {".mov", "video/quicktime"}, {".mkv", "video/x-matroska"}};
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(film, error);
  const std::shared_ptr<std::FILE> file = open_file(film, Opening::read);
  if (error || !file) return refuse(response, 404, "Nothing has been rendered.");
  response.set_content_provider(
      size, types.at(extension_of(film)), [file](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        std::string bytes(std::min(length, most_request_bytes), 0);
        return seek(*file, offset) && std::fread(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
               sink.write(bytes.data(), bytes.size());
      });
}

Json json_in(const Request& request) {
  // Parsing is not recursive, but copying a deeply nested value would be.
  const auto shallow = [](int depth, Json::parse_event_t, Json&) {
    return depth < 8 ? true : throw InputError("the request is nested too deeply");
  };
  return Json::parse(request.body, shallow);
}

Uploads::Chunk chunk_in(const Request& request) {
  const auto bytes = [&](const char* key) { return parse_whole(request.get_param_value(key), 0, 1e15); };
  return {request.get_param_value("name"), bytes("size"), bytes("offset"), request.body};
}

void send_answer(Session& session, const Request& request, Response& response, const Notify& notify) {
  try {
    const std::string action = request.matches[1];
    const Session::Answer answer =
        action == "upload" ? session.upload(chunk_in(request)) : session.answer(action, json_in(request));
    response.set_content(answer.body, answer.type);
  } catch (const Cancelled&) {
    response.status = 204;
  } catch (const Stopped&) {
    response.status = 204;
  } catch (const SceneError& error) {
    refuse(response, 400, error.what());
  } catch (const InputError& error) {
    refuse(response, 400, error.what());
  } catch (const Json::exception& error) {
    refuse(response, 400, error.what());
  } catch (const std::exception& error) {
    refuse(response, 500, error.what());
    notify(fmt::format("the studio failed to answer '{}': {}", request.matches.str(1), error.what()));
  }
}

int bind_port(httplib::Server& server, int wanted) {
  // The library's default lets a second program listen on the same port.
  server.set_socket_options([](socket_t socket) { claim_port(static_cast<std::uintptr_t>(socket)); });
  // Connections inherit this from the listening socket, so it must be set before that is made.
  server.set_tcp_nodelay(true);
  const int port = wanted == 0                             ? server.bind_to_any_port(loopback)
                   : server.bind_to_port(loopback, wanted) ? wanted
                                                           : -1;
  if (port < 0)
    throw WorkError(fmt::format("cannot listen on port {}; choose another with --port, or 0 for a free one", wanted));
  return port;
}

}  // namespace

void serve_studio(const StudioOptions& options, const Control& control) {
  Session session(options.scene, options.threads, options.choosing);
  if (!options.first_file.empty()) session.offer(options.first_file);
  std::mutex notifying;
  const Notify notify_in_turn = [&](const std::string& notice) {
    const std::lock_guard lock(notifying);
    control.notify(notice);
  };
  httplib::Server server;
  const int port = bind_port(server, options.port);
  const std::string root = '/' + random_token() + '/';
  // A browser opens up to six connections, and a film that is paused holds one.
  server.new_task_queue = [] { return new httplib::ThreadPool(16); };  // NOLINT(cppcoreguidelines-owning-memory)
  server.set_payload_max_length(most_request_bytes);
  // A refused request's body is left unread, and must not be taken for the next request.
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(1);
  server.set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler([&](const Request& request, Response& response) {
    return admit(request, response, port, root) ? httplib::Server::HandlerResponse::Unhandled
                                                : httplib::Server::HandlerResponse::Handled;
  });
  server.Get(root + "film", [&](const Request&, Response& response) { send_film(session.film(), response); });
  server.Get(root + "([a-z.-]{0,40})", [](const Request& request, Response& response) {
    send_asset(request.matches.length(1) == 0 ? "index.html" : request.matches.str(1), response);
  });
  server.Post(root + "api/([a-z-]{1,40})", [&](const Request& request, Response& response) {
    send_answer(session, request, response, notify_in_turn);
  });

  const std::string address = fmt::format("http://{}:{}{}", loopback, port, root);
  options.ready(address);
  // Detached, since some browsers do not return until they are closed.
  if (options.open_browser) std::thread(open_in_browser, address).detach();
  std::future<bool> listening = std::async(std::launch::async, [&] { return server.listen_after_bind(); });
  while (listening.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout) {
    if (!control.cancel.requested()) continue;
    session.stop();
    server.stop();
  }
  if (const std::string notice = session.close(); !notice.empty()) control.notify(notice);
  control.cancel.check();
  throw WorkError("the studio's server stopped; start it again");
}

}  // namespace mandelreel
