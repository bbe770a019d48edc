// Renders a scene at a small size, and prints the colour at the middle of its first frame.

#include <mandelreel/mandelreel.h>

#include <iostream>

int main(int count, char** words) {
  if (count != 3) {
    std::cerr << "usage: render_scene SCENE OUTPUT\n";
    return 2;
  }
  try {
    const auto movie = mandelreel::Movie::load(words[1], {"video.size=320x180"});

    const std::stop_source stop;  // Any thread may call stop.request_stop().
    mandelreel::Options options;
    options.stop = stop.get_token();
    options.on_progress = [&](const mandelreel::Status& status) {
      std::cerr << '\r' << status.stage << ' ' << status.frames_done << '/' << movie.frame_count() << "   ";
    };
    movie.render(words[2], options);

    const mandelreel::Image image = movie.frame(0);
    const std::size_t middle = 3 * static_cast<std::size_t>(image.height / 2 * image.width + image.width / 2);
    std::cout << "\nmiddle: " << +image.rgb[middle] << ' ' << +image.rgb[middle + 1] << ' ' << +image.rgb[middle + 2]
              << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
