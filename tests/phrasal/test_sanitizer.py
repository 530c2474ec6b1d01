"""Build the extension with AddressSanitizer, and run the tests of the native code against it."""

import os
import subprocess
import sys
from pathlib import Path

import nanobind
import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build" / f"sanitized-{sys.implementation.cache_tag}"
NATIVE_TESTS = ["array_file", "chart", "decoder", "edits", "language_model", "table", "tuning"]
RUNNER = """
import importlib, sys, pytest
sys.path.insert(0, sys.argv[1])
for package, name in ("phrasal", "_native"), ("methods.pointer", "_int8"):
    sys.modules[f"reorder_plugin.{package}.{name}"] = module = importlib.import_module(name)
    assert b"__asan_report" in open(module.__file__, "rb").read()
    setattr(importlib.import_module(f"reorder_plugin.{package}"), name, module)
sys.exit(pytest.main(["-q", "-x", "--capture=sys", "-p", "no:cacheprovider", *sys.argv[2:]]))
"""


def run(*command, **variables):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])  # For cmake.
    environment = os.environ | {"PATH": path} | variables
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr[-5000:]
    return done.stdout.strip()


@pytest.mark.skipif(sys.platform != "linux", reason="preloads GCC's libasan")
def test_the_native_code_is_clean_under_address_sanitizer():
    settings = [
        "-DREORDER_SANITIZE=ON",
        "-DCMAKE_CXX_COMPILER=g++",
        "-DCMAKE_BUILD_TYPE=Debug",
        "-DCMAKE_CXX_FLAGS_DEBUG=-Og",
        f"-DPython_EXECUTABLE={sys.executable}",
        f"-Dnanobind_DIR={nanobind.cmake_dir()}",
    ]
    run("cmake", "-S", ROOT, "-B", BUILD, *settings)
    run("cmake", "--build", BUILD, "--parallel", "2")
    # Python links neither, and the sanitizer needs both from the start to follow exceptions.
    libraries = [run("g++", f"-print-file-name={name}") for name in ("libasan.so", "libstdc++.so")]
    files = [HERE / f"test_{name}.py" for name in NATIVE_TESTS]
    files.append(HERE.parent / "methods" / "pointer" / "test_int8.py")
    report = run(
        *(sys.executable, "-c", RUNNER, BUILD, *files),
        LD_PRELOAD=" ".join(libraries),
        ASAN_OPTIONS="detect_leaks=0",  # The interpreter never frees all that it holds.
    )
    assert " passed" in report
