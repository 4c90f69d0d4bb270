"""Lets CMake build the Python package, with the program and the examples in it."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def project_version() -> str:
    found = re.search(r"project\(cloak VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert found is not None
    return found[1]


def parallel_jobs() -> int:
    """A compiler may take 2 GB on a file that includes deal.II."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return max(1, min(len(os.sched_getaffinity(0)), memory // 2_000_000_000))


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        build = Path(self.build_temp).resolve()
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        subprocess.run(["cmake", "-S", ROOT, "-B", build, *generator, "-DCLOAK_BINDINGS=ON",
                        f"-DPython3_EXECUTABLE={sys.executable}"], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(parallel_jobs()))
        subprocess.run(["cmake", "--build", build, "--target", "cloak_python", "--parallel", jobs],
                       check=True)
        shutil.copytree(build / "python/cloak", Path(self.build_lib) / "cloak", dirs_exist_ok=True)


setup(version=project_version(), ext_modules=[Extension("cloak._core", [])],
      cmdclass={"build_ext": BuildWithCMake}, options={"build": {"build_base": "build-wheel"}})
