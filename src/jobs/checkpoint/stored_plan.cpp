#include "jobs/checkpoint/stored_plan.h"

#include <nlohmann/json.hpp>

#include "base/digest.h"

namespace mandelreel {

namespace {

/// The least shift of colour that counts as visible, in turns of the palette. Surveys on different kinds of processor
/// agree far better than this.
constexpr double visible_turns = 0.01;
/// What `video.filter: auto` stands for in a new render.
constexpr std::string_view filter_name = "mitchell";

void add_survey(Digest& digest, const Survey& survey) {
  digest.add(survey.fixed_limit().value_or(0));
  for (const SurveyPoint& point : survey.points())
    digest.add(point.position, point.log_zoom, point.median, point.steps, point.limit, point.given_up_at,
               point.undecided);
  if (const auto& transfer = survey.transfer()) {
    const Transfer::Knots knots = transfer->knots();
    for (const double count : knots.counts) digest.add(count);
    for (const double rate : knots.rates) digest.add(rate);
    digest.add(knots.origin);
  }
  if (!survey.ranks().framed) return;
  for (const CountDistribution& point : survey.ranks().points) {
    for (const double count : point.counts) digest.add(count);
    digest.add(point.edge);
  }
}

/// A checksum of a stored plan's values and not their spelling, so that it holds however the JSON is formatted.
std::string checksum_of(const StoredPlan& plan) {
  Digest digest;
  digest.add(plan.fingerprint);
  for (const auto& survey : plan.surveys) add_survey(digest, *survey);
  for (const std::int64_t end : plan.part_ends) digest.add(end);
  if (plan.symmetry) digest.add(*plan.symmetry);
  if (!plan.released_filter) digest.add(filter_name);
  return digest.hex();
}

/// Reads a survey. Null if the lengths of its lists do not match.
std::shared_ptr<const Survey> survey_from(const nlohmann::json& json) {
  std::vector<SurveyPoint> points;
  for (const nlohmann::json& row : json.at("points"))
    points.push_back({row.at(0), row.at(1), row.at(2), row.at(3), row.at(4), row.at(5), row.at(6)});
  std::shared_ptr<const Transfer> transfer;
  if (json.contains("transfer")) {
    const nlohmann::json& stored = json.at("transfer");
    const Transfer::Knots knots{stored.at("counts"), stored.at("rates"), stored.at("origin")};
    if (knots.rates.empty() || knots.counts.size() != knots.rates.size() + 1) return nullptr;
    transfer = std::make_shared<const Transfer>(knots);
  }
  const auto limit = json.contains("limit") ? std::optional(json.at("limit").get<std::uint64_t>()) : std::nullopt;
  RankTrack ranks{{}, json.contains("ranks")};
  for (const nlohmann::json& row : json.value("ranks", nlohmann::json::array()))
    ranks.points.push_back({row.at("counts"), row.at("edge")});
  if (ranks.framed && (!transfer || ranks.points.size() != points.size())) return nullptr;
  return std::make_shared<const Survey>(limit, std::move(points), transfer, std::move(ranks));
}

nlohmann::json json_of(const Survey& survey) {
  nlohmann::json json{{"points", nlohmann::json::array()}};
  for (const SurveyPoint& point : survey.points())
    json["points"].push_back(
        {point.position, point.log_zoom, point.median, point.steps, point.limit, point.given_up_at, point.undecided});
  if (const auto limit = survey.fixed_limit()) json["limit"] = *limit;
  if (survey.transfer()) {
    const Transfer::Knots knots = survey.transfer()->knots();
    json["transfer"] = {{"counts", knots.counts}, {"rates", knots.rates}, {"origin", knots.origin}};
  }
  if (!survey.ranks().framed) return json;
  for (const CountDistribution& point : survey.ranks().points)
    json["ranks"].push_back({{"counts", point.counts}, {"edge", point.edge}});
  return json;
}

bool same_colours(const std::shared_ptr<const Survey>& a, const std::shared_ptr<const Survey>& b) {
  const Transfer* own = a->transfer().get();
  const Transfer* theirs = b->transfer().get();
  if (own == nullptr || theirs == nullptr) return own == theirs;
  return std::ranges::all_of(a->points(), [&](const SurveyPoint& point) {
    return std::abs(own->at(point.median) - theirs->at(point.median)) < visible_turns;
  });
}

}  // namespace

std::optional<FrameRange> StoredPlan::part(Part part) const {
  if (std::ssize(part_ends) != part.count) return std::nullopt;
  return FrameRange{part.number > 1 ? part_ends[part.number - 2] : 0, part_ends[part.number - 1]};
}

bool StoredPlan::colours_match(const StoredPlan& other) const {
  return surveys.empty() || other.surveys.empty() || std::ranges::equal(surveys, other.surveys, same_colours);
}

std::string StoredPlan::json() const {
  nlohmann::json json = surveys.empty() ? nlohmann::json::object() : json_of(*surveys.front());
  json.update({{"mandelreel_plan", symmetry || !released_filter ? 3
                                   : surveys.size() > 1         ? 2
                                                                : 1},
               {"scene", fingerprint},
               {"part_ends", part_ends},
               {"checksum", checksum_of(*this)}});
  if (symmetry) json["symmetry"] = *symmetry;
  if (!released_filter) json["filter"] = filter_name;
  for (std::size_t shot = 1; shot < surveys.size(); ++shot) json["later_shots"].push_back(json_of(*surveys[shot]));
  return json.dump();
}

StoredPlan StoredPlan::parse(std::string_view text) {
  const std::string damaged = "its plan is damaged; copy or make it again";
  try {
    const nlohmann::json json = nlohmann::json::parse(text);
    if (json.at("mandelreel_plan").get<int>() > version)
      throw ValueError("a later release of Mandelreel made its plan; use that release");
    StoredPlan plan{json.at("scene"), {}, json.at("part_ends")};
    if (json.contains("symmetry")) plan.symmetry = json.at("symmetry").get<bool>();
    plan.released_filter = !json.contains("filter");
    if (json.contains("points")) plan.surveys.push_back(survey_from(json));
    for (const nlohmann::json& shot : json.value("later_shots", nlohmann::json::array()))
      plan.surveys.push_back(survey_from(shot));
    if (std::ranges::count(plan.surveys, nullptr) > 0 || json.at("checksum") != checksum_of(plan))
      throw ValueError(damaged);
    return plan;
  } catch (const nlohmann::json::exception&) {
    throw ValueError(damaged);
  }
}

}  // namespace mandelreel
