"""Fixtures that run the command line in this process, where all tests share one engine."""

import csv
import io
import json
from dataclasses import dataclass

import pytest

from pystrech import _engine
from pystrech._cli import execute


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.reader(io.StringIO(self.out)))

    def assert_refused(self, cause):
        assert (self.code, self.out) == (2, ""), self.err
        assert self.err.startswith("error: ")
        assert self.err.count("\n") == 1
        assert cause in self.err


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def cli(*arguments):
        capsys.readouterr()
        code = execute([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return cli


@pytest.fixture
def no_engine(monkeypatch):
    monkeypatch.setattr(_engine, "run", lambda *_, **__: pytest.fail("the engine was started"))


@pytest.fixture
def requests(monkeypatch):
    """Record what the real engine is asked."""
    seen, run = [], _engine.run

    def recording(request, **keywords):
        seen.append(request)
        return run(request, **keywords)

    monkeypatch.setattr(_engine, "run", recording)
    return seen


def write_table(path, columns):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return path
