#include "base/text.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Packages = InFolder;

// Stand-ins say that cmake is there, and note what they are asked for.
TEST_F(Packages, ThatAreMissingGoToEachSystemsOwnManager) {
  for (const auto& [manager, lister, wanted] : {std::tuple{"dnf", "rpm", "install --assumeyes gcc-c++ ninja-build "},
                                                {"pacman", "pacman", "--sync --needed --noconfirm gcc ninja "},
                                                {"brew", "brew", "install ninja boost "}}) {
    const std::string setup = std::string("rm -rf bin; mkdir bin; ln -s $(type -P awk dirname grep xargs echo) bin; ") +
                              "printf '#!/bin/sh\\necho cmake; echo \"$*\" >asked' | tee bin/" + lister + " >bin/" +
                              manager + "; printf '#!/bin/sh\\n\"$@\"' >bin/sudo; chmod +x bin/sudo bin/" + lister +
                              " bin/" + manager;
    EXPECT_EQ(shell(setup + "; hash -r; PATH=$PWD/bin; source " +
                    shell_word(SOURCE_FOLDER "/src/packaging/packages.sh") + "; need_build_packages")
                  .status,
              0);
    EXPECT_THAT(read_file("asked"), ::testing::StartsWith(wanted));
  }
}

}  // namespace
}  // namespace mandelreel::testing
