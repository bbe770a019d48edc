"""Builds the engine with the project's CMake files, which lie two folders up.

MANDELREEL_BUILD may name a build to use in place of a new one, and CMAKE_ARGS may hold options for a new one.
"""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parents[2]


def version() -> str:
    return str(re.findall(r"project\(Mandelreel VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        build = Path(os.environ.get("MANDELREEL_BUILD") or Path(self.build_temp, "mandelreel-build"))
        if not (build / "CMakeCache.txt").exists():
            subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), "-G", "Ninja", "-DMANDELREEL_TESTS=OFF",
                            "-DCMAKE_UNITY_BUILD=ON", f"-DPython_EXECUTABLE={sys.executable}",
                            *shlex.split(os.environ.get("CMAKE_ARGS", ""))], check=True)
        subprocess.run(["cmake", "--build", str(build), "--parallel", str(os.cpu_count() or 1), "--target",
                        "mandelreel_python"], check=True)
        path_of: Callable[[str], str] = self.get_ext_fullpath
        target = Path(path_of(extension.name))
        made = build / "python/mandelreel" / target.name
        if not made.exists():
            sys.exit(f"no module was built for {sys.executable}; install its headers and pybind11, which on Debian "
                     "are python3-dev and pybind11-dev")
        target.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(made), str(target))


setup(version=version(), ext_modules=[Extension("mandelreel._engine", [])], cmdclass={"build_ext": BuildWithCMake})
