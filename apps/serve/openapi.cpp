#include "apps/serve/routes.hpp"

namespace roofyield::serve {
namespace {

/// A field that has a name goes into `schemas`, and is referred to.
Json content_of(const Field& field, const std::string& type, Json& schemas) {
  if (field.name.empty()) return {{type, {{"schema", field.schema}}}};
  schemas[field.name] = field.schema;
  return {{type, {{"schema", {{"$ref", "#/components/schemas/" + field.name}}}}}};
}

Json operation_of(const Route& route, Json& schemas) {
  Json operation{{"summary", route.summary}};
  if (route.input == Route::Input::json_body) {
    operation["requestBody"] = {{"required", true},
                                {"content", content_of(route.request, "application/json", schemas)}};
  } else {
    for (const Field& field : route.request.members) {
      operation["parameters"].push_back(
          {{"name", field.name}, {"in", "query"}, {"required", route.request.needs(field)}, {"schema", field.schema}});
    }
  }
  if (route.input == Route::Input::file) {
    const Json content = content_of(text("").with("format", "binary"), "application/octet-stream", schemas);
    operation["requestBody"] = {{"required", true}, {"content", content}};
  }
  const Field error = object("Error", {flag("success").with("enum", Json::array({false})), text("error"),
                                       text("field").or_null().with("example", "pv.loss_percent")});
  operation["responses"] = {
      {"200", {{"description", "Success"}, {"content", content_of(route.reply, route.reply_type, schemas)}}},
      {"default",
       {{"description", "A 4xx or 5xx status"}, {"content", content_of(error, "application/json", schemas)}}}};
  return operation;
}

}  // namespace

Json openapi() {
  Json schemas{{"Value", Field("", "number", "Null where it is unknown or undefined").or_null().schema}};
  Json paths;
  for (const Route& route : routes())
    paths[route.path][route.is_post() ? "post" : "get"] = operation_of(route, schemas);
  const char* purpose = "Estimates the solar yield and the financial return of a roof.";
  return {{"openapi", "3.0.3"},
          {"info", {{"title", "roofyield"}, {"version", "1"}, {"description", purpose}}},
          {"paths", paths},
          {"components", {{"schemas", schemas}}}};
}

}  // namespace roofyield::serve
