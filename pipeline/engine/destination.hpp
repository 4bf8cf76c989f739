#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/staged_output.hpp"
#include "pipeline/engine/job.hpp"
#include "pipeline/engine/stage.hpp"
#include "vector/writer.hpp"

namespace roofyield {

inline constexpr std::string_view html_format = "HTML";
inline constexpr std::string_view settings_format = "roofyield settings";
inline constexpr std::string_view text_format = "roofyield text";

/// One output's place, claimed before any input is read so that a mistake in it costs no time.
class Destination {
 public:
  Destination(OutputSpec spec, bool overwrite);

  const OutputSpec& spec() const { return spec_; }
  const std::string& format() const { return format_; }
  /// Where to write now.
  std::string path() const { return staged_ ? staged_->path() : spec_.path; }
  /// Where to write a file that goes with it.
  std::string beside(const char* extension) const;
  /// The files asked for: itself, and any quick look or style.
  std::vector<std::string> files() const;
  /// Those, and a Shapefile's other parts or a GML file's schema.
  std::vector<std::string> parts() const;
  /// Throws a UsageError when it would replace one of the files that the run reads.
  void check_not_among(const std::vector<std::string>& sources) const;
  std::unique_ptr<Writer> open(const Schema& schema, const Plan& plan, int threads = 1) const;
  /// Writes the whole file at once.
  void write(std::string_view bytes) const;
  void check_free() const;
  void publish();

  /// Runs `action`, naming this output in any DataError.
  template <class Action>
  auto guarded(const Action& action) const {
    try {
      return action();
    } catch (const DataError& error) {
      fail(error.what());
    }
  }

 private:
  [[noreturn]] void fail(std::string reason) const;

  OutputSpec spec_;
  std::string format_;
  std::optional<StagedOutput> staged_;
};

/// Every output of a job. None is published until all are whole.
class Destinations {
 public:
  explicit Destinations(bool overwrite) : overwrite_(overwrite) {}
  ~Destinations();
  Destinations(const Destinations&) = delete;
  Destinations& operator=(const Destinations&) = delete;

  /// Throws a UsageError for an output that clashes with another.
  void claim(const OutputSpec& spec);
  /// Makes a folder for outputs. If it stays empty, it is removed again.
  void make_folder(const std::string& path);
  /// Where an output is while the run lasts; any other path is returned as it is.
  std::string current_path(const std::string& path) const;
  std::vector<std::string> paths() const;
  const Destination& at(const std::string& path) const;
  void check_not_among(const std::vector<std::string>& sources) const;
  void publish();

 private:
  bool overwrite_;
  std::deque<Destination> all_;
  std::vector<std::string> made_folders_;
};

/// Settings as an output records them: without the services', which play no part and whose addresses may hold a key.
Json recorded_settings(const Settings& settings);

/// The `aggregate.` settings alone. Totals record theirs apart, since the other settings are those of their roofs.
Json rules_of_totals(const Settings& settings);

/// The version, inputs, settings and credits of a run so far.
Json record_of(const Plan& plan);

/// That record as an output stores it, with the declarations of the results that it holds.
Provenance provenance_of(const Plan& plan, const Schema& written = {});

}  // namespace roofyield
