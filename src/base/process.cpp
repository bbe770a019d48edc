#include "base/process.h"

#include <array>

#include "base/errors.h"
#include "base/files.h"
#include "base/platform/programs.h"

namespace mandelreel {
namespace {

std::string contents(const File& file) {
  std::rewind(file.get());
  std::string text;
  std::array<char, 4096> buffer{};
  while (const std::size_t got = std::fread(buffer.data(), 1, buffer.size(), file.get()))
    text.append(buffer.data(), got);
  return text;
}

}  // namespace

ProcessResult run_program(const std::vector<std::string>& arguments, bool collect_errors) {
  const auto refuse = [&](int error) {
    throw WorkError("cannot run " + arguments[0] + ": " + std::generic_category().message(error));
  };
  // A file, not a pipe, so that a child which leaves its own children running cannot hold us up.
  const File captured(std::tmpfile());
  const File errors(std::tmpfile());
  if (!captured || !errors) refuse(errno);
  int status = 0;
  try {
    status = run_and_wait(arguments, *captured, collect_errors ? errors.get() : nullptr);
  } catch (const std::system_error& error) {
    refuse(error.code().value());
  }
  return {status, contents(captured), contents(errors)};
}

}  // namespace mandelreel
