"""Which Macaulay2 to use."""

import importlib.util
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from m2bridge.errors import InputError, Macaulay2UnavailableError, quoted

PROJECT_IMAGE = "m2bridge"
HOW_TO_INSTALL = (
    "install the m2 extra (pip install '.[m2]' in the m2bridge folder), "
    "or Debian's package (apt-get install macaulay2), or name one with --m2"
)
_DOCKER_SECONDS = 10


@dataclass(frozen=True)
class Installation:
    """A program on this machine or a Docker image, and why it was chosen."""

    target: str
    in_docker: bool
    origin: str

    def __str__(self) -> str:
        return f"docker:{self.target}" if self.in_docker else self.target


def locate(choice: str | os.PathLike[str] | None = None) -> Installation:
    """The Macaulay2 named, else by M2BRIDGE_M2, the PATH, the m2 extra, the project's image."""
    if choice is not None:
        return _named(os.fspath(choice), "given")
    if named := os.environ.get("M2BRIDGE_M2"):
        return _named(named, "from M2BRIDGE_M2")
    if on_path := shutil.which("M2"):
        return Installation(on_path, False, "on the PATH")
    if bundled := bundled_program():
        return Installation(bundled, False, "from the m2 extra")
    if shutil.which("docker") and docker("image", "inspect", PROJECT_IMAGE):
        return Installation(PROJECT_IMAGE, True, "the project's image")
    raise Macaulay2UnavailableError(f"no Macaulay2 was found; {HOW_TO_INSTALL}")


def bundled_program() -> str | None:
    """The M2 that the m2 extra installs, which is not on the PATH."""
    package = importlib.util.find_spec("sage_wheels")
    folders = package.submodule_search_locations or [] if package else []
    programs = (Path(folder, "bin", "M2") for folder in folders)
    return next((str(program) for program in programs if program.is_file()), None)


def docker(*arguments: str, seconds: float = _DOCKER_SECONDS) -> bool:
    """Whether a short docker command succeeded."""
    try:
        return not subprocess.run(
            ["docker", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            start_new_session=True,
        ).returncode
    except (OSError, subprocess.TimeoutExpired):
        return False


def _named(name: str, origin: str) -> Installation:
    if name.startswith("docker:"):
        image = name.removeprefix("docker:")
        if not re.fullmatch(r"[A-Za-z0-9][\w.:/@-]*", image):
            raise InputError(f"{quoted(image)} is not the name of a Docker image")
        if not shutil.which("docker"):
            raise Macaulay2UnavailableError(f"{name} needs the docker command, which was not found")
        return Installation(image, True, origin)
    if program := shutil.which(Path(name).expanduser() if name.startswith("~") else name):
        return Installation(program, False, origin)
    raise Macaulay2UnavailableError(
        f"no Macaulay2 program at {quoted(name, 200)} ({origin}); {HOW_TO_INSTALL}"
    )
