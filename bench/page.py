"""A page of results. Each table in it follows a comment that names it, such as <!-- ratio -->."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def markdown(rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


class Page:
    def __init__(self, source: Path, path: Path) -> None:
        """Starts from the text of `source`, and saves to `path`."""
        self.text = source.read_text()
        self.path = path

    def table(self, name: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Replaces a table. Columns of figures are aligned to the right."""
        rules = [
            "---:" if all(re.fullmatch(r"([-+]?[\d.,]+%?)?", cell) for cell in column) else "---"
            for column in zip(*rows, strict=True)
        ]
        self.replace(name, markdown([headings, rules, *rows]))

    def replace(self, name: str, table: str) -> None:
        mark = f"<!-- {name} -->\n\n"
        self.text, found = re.subn(rf"{mark}(\|.*\n)+", lambda _: mark + table, self.text)
        if not found:
            raise SystemExit(f"the page has no table after <!-- {name} -->")
        print(table, flush=True)

    def picture(self, name: str) -> Path:
        """Where to save a picture that the page shows."""
        folder = self.path.with_suffix("")
        folder.mkdir(parents=True, exist_ok=True)
        return folder / name

    def save(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(self.text)
