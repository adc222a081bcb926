"""A fixture that reads a file as the command line does."""

import pytest

from pystrech._tables import ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    """Read content as `fit` does, giving the columns in use and the notices."""

    def read(content, drop_missing=False, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        table = read_table(str(path), ReadOptions(**options))
        target = table.target(None)
        used = [*table.inputs([target]), target]
        rows = table.usable_rows(used, drop_missing)
        return {c.name: c.at(rows).tolist() for c in used}, "\n".join(table.notices)

    return read
