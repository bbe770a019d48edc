#include "apps/studio/server.h"

#include <future>

#include "apps/studio/http.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Studio : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    serving_ = std::async(std::launch::async, [this] {
      serve_studio(
          {.scene = "scene.yaml", .ready = [this](const std::string& address) { address_.set_value(address); }},
          {Cancel(stop_)});
    });
    const std::string address = address_.get_future().get();
    origin = address.substr(0, address.find('/', 8));
    root = address.substr(origin.size());
  }

  void TearDown() override {
    stop_ = true;
    EXPECT_THROW(serving_.get(), Cancelled);
    InFolder::TearDown();
  }

  /// The status, or 0 if the server hung up.
  int post(const std::string& action, const std::string& body, const httplib::Headers& headers = {}) {
    const httplib::Result result =
        httplib::Client(origin).Post(root + "api/" + action, headers, body, "application/json");
    return result ? result->status : 0;
  }

  int get(const std::string& path) { return httplib::Client(origin).Get(path)->status; }

  std::string origin;
  std::string root;

 private:
  std::atomic<bool> stop_ = false;
  std::promise<std::string> address_;
  std::future<void> serving_;
};

TEST_F(Studio, SendsSmallAnswersWithoutDelay) {
  const auto option = [](int socket, int level, int name) {
    int value = 0;
    socklen_t size = sizeof value;
    return getsockopt(socket, level, name, reinterpret_cast<char*>(&value), &size) == 0 && value != 0;
  };
  int listening = 0;
  while (listening < 1024 && !option(listening, SOL_SOCKET, SO_ACCEPTCONN)) ++listening;
  EXPECT_TRUE(option(listening, IPPROTO_TCP, TCP_NODELAY));
}

TEST_F(Studio, AdmitsOnlyItsOwnPage) {
  EXPECT_THAT(origin, ::testing::StartsWith("http://127.0.0.1:"));
  EXPECT_EQ(get(root), 200);
  EXPECT_EQ(post("state", "{}", {{"Origin", origin}}), 200);
  EXPECT_EQ(get("/"), 403);
  EXPECT_EQ(get("/0123456789abcdef0123456789abcdef/main.js"), 403);
  EXPECT_THAT(post("save", "{}", {{"Origin", "http://other.example"}}), ::testing::AnyOf(403, 0));
  EXPECT_THAT(post("save", "{}", {{"Host", "other.example"}}), ::testing::AnyOf(403, 0));
  EXPECT_EQ(get(root + "../scene.yaml"), 404);
  EXPECT_TRUE(listing().empty());
}

TEST_F(Studio, RefusesOversizedAndMalformedRequests) {
  EXPECT_THAT(post("state", std::string(2 << 20, ' ') + "{}"), ::testing::AnyOf(413, 0));
  EXPECT_EQ(post("state", std::string(100'000, '[')), 400);
  EXPECT_EQ(post("render", R"({"format": "/../x.mp4", "size": "scene", "quality": "scene"})"), 400);
  const std::string picture =
      R"({"view": {"re": "0", "im": "1", "zoom": "1e100", "rotation": 0}, "time": 0, "onPath": false, "channel": "stage", "density": 1, "height": 9, "width": )";
  EXPECT_EQ(post("picture", picture + "16}"), 200);
  EXPECT_EQ(post("picture", picture + "1000000}"), 400);
}

}  // namespace
}  // namespace mandelreel::testing
