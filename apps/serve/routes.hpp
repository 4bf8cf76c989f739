#pragma once

#include <functional>

#include "apps/serve/api.hpp"

namespace roofyield::serve {

struct Route {
  /// Where its request's fields are. A file is the body, beside a query. One with a body is a POST.
  enum class Input : std::uint8_t { none, query, json_body, file };

  std::string path, summary;
  Input input;
  Field request, reply;  ///< One that has a name is a component of openapi.json.
  std::function<std::string(const Api&, const Fields&)> answer;
  std::string reply_type = "application/json";

  bool is_post() const { return input > Input::query; }
};

const std::vector<Route>& routes();

/// The routes as an OpenAPI 3.0 document.
Json openapi();

}  // namespace roofyield::serve
