"""Runs rdflib's own tests under `take_over`: rdflib_suite.py FOLDER [pytest's arguments]

The source package of the installed rdflib is downloaded into FOLDER, unless it is there. With the
argument --stock, the tests run without `take_over`.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
import rdflib.plugin
import rdfpush.rdflib


def stay_on_this_machine(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] not in (None, "localhost", "127.0.0.1"):
        pytest.skip("it needs the network")


def source_package(folder):
    name = f"rdflib-{rdflib.__version__}"
    if not (folder / name).exists():
        download = ["download", "--quiet", "--no-deps", "--no-binary=rdflib", f"--dest={folder}"]
        wanted = f"rdflib=={rdflib.__version__}"
        subprocess.run([sys.executable, "-m", "pip", *download, wanted], check=True)
        subprocess.run(["tar", "-xf", f"{name}.tar.gz"], cwd=folder, check=True)
    return folder / name


def main():
    folder, *arguments = sys.argv[1:]
    os.chdir(source_package(Path(folder).resolve()))
    # The tests try every plugin that is installed, and are meant for rdflib's names.
    for key, plugin in list(rdflib.plugin._plugins.items()):
        if isinstance(plugin, rdflib.plugin.PKGPlugin):
            del rdflib.plugin._plugins[key]
    if "--stock" in arguments:
        arguments.remove("--stock")
    else:
        rdfpush.rdflib.take_over(serializers=True)
    sys.addaudithook(stay_on_this_machine)
    options = ["--quiet", "-p", "no:cacheprovider", "-m", "not webtest", "--disable-warnings"]
    return pytest.main([*options, *arguments])


if __name__ == "__main__":
    sys.exit(main())
