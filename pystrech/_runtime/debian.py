"""Debian 11's package of Julia 1.5.3, unpacked into a folder without root.

apt runs on a sources list and state of its own, so that the system's are neither read nor changed.
It keeps the machine's mirror, proxy and signature checks.
"""

import os
import platform
import shutil
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.progress import step
from pystrech._runtime.settings import is_set
from pystrech._runtime.tools import run_tool

_SUITE = "bullseye"
_KEYRINGS = [
    Path("/usr/share/keyrings") / name
    for name in ("debian-archive-keyring.gpg", "debian-archive-removed-keys.gpg")
]
# These must match the system's dynamic loader, and SCIP needs newer ones than Debian 11's.
_FROM_THE_SYSTEM = {"libc6", "libcrypt1", "libgcc-s1", "libstdc++6"}
# The system's hooks clean its own caches and notify its services.
_CLEARED = (
    "APT::Update::Pre-Invoke",
    "APT::Update::Post-Invoke",
    "APT::Update::Post-Invoke-Success",
    "APT::Install::Pre-Invoke",
    "APT::Install::Post-Invoke-Success",
    "APT::Architectures",
    "APT::Default-Release",
    "AptCli::Hooks",
    "DPkg::Pre-Invoke",
    "DPkg::Post-Invoke",
)


def install_debian(folder: Path) -> None:
    """Fill `folder` so that it holds usr/bin/julia and the libraries that this needs."""
    if is_set("PYSTRECH_OFFLINE"):
        raise SetupError("PYSTRECH_OFFLINE rules it out")
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb") and _KEYRINGS[0].exists()):
        raise SetupError("it needs apt-get, dpkg-deb and Debian's keyring")
    state = folder / "apt"
    failure = SetupError("apt knows no Debian mirror; name one in PYSTRECH_DEBIAN_MIRROR")
    for mirror in _mirrors():
        try:
            _unpack(_download(mirror, state), folder)
        except SetupError as error:
            failure = error
        else:
            return
        finally:
            shutil.rmtree(state, ignore_errors=True)
    raise failure


def library_folders(root: Path) -> list[Path]:
    """The folders of an unpacked installation that Julia's process must search."""
    return [*root.glob("usr/lib/*-linux-gnu*"), *root.glob("lib/*-linux-gnu*")]


def _mirrors() -> list[str]:
    if chosen := os.environ.get("PYSTRECH_DEBIAN_MIRROR"):
        return [chosen]
    try:
        codename = platform.freedesktop_os_release().get("VERSION_CODENAME")
    except OSError:
        codename = None
    query = ["--no-release-info", "--format", "$(RELEASE) $(REPO_URI)", "Component: main"]
    listing = run_tool(["apt-get", "indextargets", *query])
    sources = [line.partition(" ")[::2] for line in listing.splitlines()]
    # Other vendors also call their suites "stable", so those come last.
    suites = (codename, "stable", "oldstable", "testing", "unstable", "sid")
    return list(dict.fromkeys(uri for suite in suites for name, uri in sources if name == suite))


def _download(mirror: str, state: Path) -> list[Path]:
    for name in ("lists/partial", "archives/partial", "empty"):
        (state / name).mkdir(parents=True)
    (state / "status").touch()
    keyrings = ",".join(str(keyring) for keyring in _KEYRINGS if keyring.exists())
    (state / "sources.list").write_text(f"deb [signed-by={keyrings}] {mirror} {_SUITE} main\n")
    (state / "apt.conf").write_text("".join(f"#clear {name};\n" for name in _CLEARED))
    options = {
        "Dir::Etc::SourceList": state / "sources.list",
        "Dir::Etc::SourceParts": state / "empty",
        "Dir::Etc::Preferences": state / "status",
        "Dir::Etc::PreferencesParts": state / "empty",
        "Dir::State": state,
        "Dir::State::Lists": state / "lists",
        "Dir::State::status": state / "status",
        "Dir::Cache": state,
        "Dir::Cache::Archives": state / "archives",
        "Dir::Log": state,
        "Acquire::Languages": "none",
        "Acquire::Retries": 2,
        "Acquire::http::Timeout": 20,
        "APT::Status-Fd": 1,
        "APT::Update::Error-Mode": "any",
    }
    apt = ["apt-get", "--quiet", "--yes", "--config-file", str(state / "apt.conf")]
    apt += [f"--option={name}={value}" for name, value in options.items()]
    _run_apt("Reading Debian's list of packages", [*apt, "update"])
    _run_apt(
        "Downloading Debian's Julia (80 MB)",
        [*apt, "install", "--download-only", "--no-install-recommends", "julia"],
    )
    return sorted((state / "archives").glob("*.deb"))


def _run_apt(title: str, command: list[str]) -> None:
    with step(title) as report:

        def read_status(line: str) -> None:
            if line.startswith("dlstatus:"):
                report(float(line.split(":")[2]) / 100)

        run_tool(command, environment={**os.environ, "LC_ALL": "C"}, on_line=read_status)


def _unpack(packages: list[Path], folder: Path) -> None:
    with step("Unpacking Julia") as report:
        for index, package in enumerate(packages):
            if package.name.partition("_")[0] not in _FROM_THE_SYSTEM:
                run_tool(["dpkg-deb", "--extract", package, folder])
            report(index / len(packages))
