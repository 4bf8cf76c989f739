#include "apps/serve/server.hpp"

#include <arpa/inet.h>
#include <httplib.h>
#include <semaphore.h>

#include <regex>
#include <thread>

#include "apps/serve/connections.hpp"
#include "apps/serve/map_routes.hpp"
#include "apps/serve/routes.hpp"
#include "core/embedded.hpp"
#include "core/interrupt.hpp"
#include "core/text.hpp"
#include "pipeline/estimate/building_reader.hpp"
#include "report/single_page.hpp"

namespace roofyield {
/// The page, compiled in by CMake.
std::span<const EmbeddedFile> web_files();
}  // namespace roofyield

namespace roofyield::serve {

namespace {

constexpr std::size_t largest_json = 1 << 20;
constexpr std::size_t largest_file = 20 << 20;

/// Bounds the requests that are worked on at once, and so their memory. A turn is taken as a mutex is. GCC 12's
/// std::counting_semaphore can leave a waiter asleep while a turn is free.
class Turns {
 public:
  explicit Turns(unsigned count) { sem_init(&free_, 0, count); }

  void lock() {
    while (sem_wait(&free_) != 0) continue;  // A signal interrupts it.
  }
  void unlock() { sem_post(&free_); }

 private:
  sem_t free_{};
};

void send_error(httplib::Response& response, int status, const std::string& message, const std::string& field = "") {
  response.status = status;
  response.set_content(error_reply(message, field), "application/json");
}

template <class Action>
void respond(httplib::Response& response, const std::string& type, const Action& action) {
  try {
    response.set_content(action(), type == "application/json" ? type + "; charset=utf-8" : type);
  } catch (const BadRequest& error) {
    send_error(response, error.status, error.what(), error.field);
  } catch (const ServiceUnavailable& error) {
    send_error(response, 502, error.what());
  } catch (const Error& error) {
    send_error(response, 400, error.what());
  } catch (const std::exception& error) {
    send_error(response, 500, error.what());
  }
}

/// Another site can point a name of its own at this address, but cannot make its page's host an address.
bool is_allowed_host(std::string host, const ServerOptions& options) {
  host = lower(host.starts_with('[') ? host.substr(1, host.find(']') - 1) : host.substr(0, host.find(':')));
  in6_addr address{};
  return host == "localhost" || host == lower(options.host) || inet_pton(AF_INET, host.c_str(), &address) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &address) == 1 ||
         std::ranges::any_of(options.allowed_hosts,
                             [&](const std::string& name) { return same_ignoring_case(name, host); });
}

/// The origin of a setting's URL, as a content security policy writes it. In a tile URL, {s} stands for a subdomain.
std::string policy_source(const Settings& settings, const char* key) {
  static const std::regex form(R"((https?://)(\{s\}\.)?([A-Za-z0-9.-]+(:[0-9]+)?)([/?].*)?)");
  const std::string& url = settings.entry(key).value.text;
  std::smatch parts;
  if (url.size() > 2000 || !std::regex_match(url, parts, form))
    throw UsageError("{} cannot be {}; give an http or https URL with a host name or an IPv4 address", key, quote(url));
  return parts.str(1) + (parts[2].matched ? "*." : "") + parts.str(3);
}

void guard(httplib::Server& server, const ServerOptions& options) {
  server.set_pre_routing_handler([&options](const httplib::Request& request, httplib::Response& response) {
    const std::string host = request.get_header_value("Host");
    const std::string origin = request.get_header_value("Origin");
    if (!is_allowed_host(host, options)) {
      send_error(response, 403, "this Host is not allowed; start the server with --allow-host", "Host");
    } else if (!origin.empty() && origin != "http://" + host && origin != "https://" + host) {
      send_error(response, 403, "pages of other sites may not call this server", "Origin");
    } else if (request.method != "GET" && request.method != "HEAD" && request.method != "POST") {
      send_error(response, 405, "only GET and POST are served");
    } else {
      return httplib::Server::HandlerResponse::Unhandled;
    }
    return httplib::Server::HandlerResponse::Handled;
  });
  server.set_default_headers(
      {{"X-Content-Type-Options", "nosniff"},
       {"Content-Security-Policy",
        fmt::format("default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob: https: {}; "
                    "connect-src 'self' https: {}; frame-ancestors 'none'",
                    policy_source(options.settings, "service.street_tiles_url"),
                    policy_source(options.settings, "service.address_search_url"))}});
}

/// The size is checked as the body arrives, which also holds for chunked and compressed ones.
std::string read_body(const httplib::Request& request, const httplib::ContentReader& reader, std::size_t most_bytes) {
  if (request.is_multipart_form_data()) throw BadRequest("body", "must be JSON or a file's bytes, and not a form", 415);
  std::string body;
  bool too_large = request.get_header_value<std::uint64_t>("Content-Length") > most_bytes;
  const bool whole = !too_large && reader([&](const char* bytes, std::size_t size) {
    too_large = body.size() + size > most_bytes;
    if (!too_large) body.append(bytes, size);
    return !too_large;
  });
  if (too_large) throw BadRequest("body", fmt::format("is over the limit of {} MB", most_bytes >> 20), 413);
  if (!whole) throw BadRequest("body", "was not received completely; send the request again");
  note_body_read();
  return body;
}

Json parse_body(const std::string& body) {
  try {
    return parse_json(body, "it");
  } catch (const UsageError& error) {
    throw BadRequest("body", fmt::format("is unreadable: {}", error.what()));
  }
}

Json query_of(const httplib::Request& request) {
  Json query = Json::object();
  for (const auto& [key, value] : request.params) query[key] = value;
  return query;
}

/// A request takes one of `turns` only once it has arrived, so a slow client holds none. A file is large, so it takes
/// one of `uploads` before that.
std::string answer_post(const httplib::Request& request, const httplib::ContentReader& reader, const Api& api,
                        Turns& turns, Turns& uploads) {
  const auto route = std::ranges::find(routes(), request.path, &Route::path);
  if (route != routes().end() && route->input == Route::Input::file) {
    const std::lock_guard turn(uploads);
    allow_more_bytes(largest_file);
    const std::string bytes = read_body(request, reader, largest_file);
    return route->answer(api, Fields(query_of(request), route->request, bytes));
  }
  const std::string bytes = read_body(request, reader, largest_json);
  if (route == routes().end() || !route->is_post())
    throw BadRequest("path", "is not a route that accepts POST; see /api/openapi.json", 404);
  const std::lock_guard turn(turns);
  return route->answer(api, Fields(parse_body(bytes), route->request));
}

void add_routes(httplib::Server& server, const Api& api, Turns& turns, Turns& uploads) {
  server.Post(".*",
              [&](const httplib::Request& request, httplib::Response& response, const httplib::ContentReader& body) {
                respond(response, "application/json", [&] { return answer_post(request, body, api, turns, uploads); });
              });
  for (const Route& route : routes()) {
    if (route.is_post()) continue;
    server.Get(route.path, [&](const httplib::Request& request, httplib::Response& response) {
      std::unique_lock turn(turns, std::defer_lock);
      if (route.input != Route::Input::none) turn.lock();
      respond(response, route.reply_type, [&] { return route.answer(api, Fields(query_of(request), route.request)); });
    });
  }
}

void add_page(httplib::Server& server) {
  std::map<std::string, std::string> files;
  for (const EmbeddedFile& file : library_files()) files.emplace(file.name, file.text);
  // As in the report, our scripts become one, in the order of their names.
  for (const EmbeddedFile& file : web_files())
    files[file.name.ends_with(".js") ? "page.js" : std::string(file.name)] += file.text;
  for (const auto& [name, text] : files) {
    const char* type = name.ends_with(".html")  ? "text/html; charset=utf-8"
                       : name.ends_with(".css") ? "text/css; charset=utf-8"
                                                : "text/javascript; charset=utf-8";
    server.Get(name == "index.html" ? "/(index.html)?" : '/' + name,
               [content = text, type](const httplib::Request&, httplib::Response& response) {
                 response.set_content(content, type);
               });
  }
}

}  // namespace

void run_server(const ServerOptions& options, const std::function<void()>& on_listening) {
  if (options.port < 0 || options.port > 65535)
    throw UsageError("--port {} is out of range; give 0 to 65535", options.port);
  const Api api(options.sources, options.settings, options.source,
                read_building_map(options.footprints, options.settings));
  Turns turns(32);
  Turns uploads(2);
  const std::unique_ptr<httplib::Server> owned = make_server();
  httplib::Server& server = *owned;
  server.set_tcp_nodelay(true);
  server.set_keep_alive_max_count(10000);
  server.set_payload_max_length(largest_file);
  socket_t listener = INVALID_SOCKET;
  // Its default would let a second server share the port unnoticed.
  server.set_socket_options([&listener](socket_t socket) {
    listener = socket;
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  guard(server, options);
  add_routes(server, api, turns, uploads);
  add_page(server);
  if (!options.map_folder.empty()) add_map_routes(server, options.map_folder);

  const int port = options.port == 0                                 ? server.bind_to_any_port(options.host)
                   : server.bind_to_port(options.host, options.port) ? options.port
                                                                     : -1;
  if (port < 0)
    throw DataError("cannot listen on {} port {}; it may be in use. Choose another with --port", options.host,
                    options.port);
  // httplib lets five clients wait to be accepted. A sixth would try again only after a second.
  listen(listener, SOMAXCONN);
  const bool is_ipv6 = options.host.find(':') != std::string::npos;
  std::fprintf(stderr, "Serving http://%s:%d/%s (Ctrl-C stops it)\n",
               (is_ipv6 ? '[' + options.host + ']' : options.host).c_str(), port,
               options.map_folder.empty() ? "" : "map/");
  on_listening();

  const std::jthread watcher([&](const std::stop_token& done) {
    while (!done.stop_requested() && !(stop_signal != 0 && server.is_running()))
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    server.stop();
  });
  if (!server.listen_after_bind() && stop_signal == 0) throw DataError("the server's socket failed");
}

}  // namespace roofyield::serve
