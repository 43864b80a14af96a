"""The options of `read_network`, for files and DataFrames alike."""

import codecs
import dataclasses
import numbers
from collections.abc import Sequence
from typing import Any, Literal

from ..checked import DEFAULT_WEIGHT
from .windows import Window, parse_window

Shape = Literal["matrix", "edgelist", "hyperedges"]

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclasses.dataclass(frozen=True)
class Split:
    """The column that tells each edge's layer or time. ``option`` says which."""

    option: str
    column: str
    window: Window | None

    @staticmethod
    def of(layer: Any, time: Any, window: Any) -> "Split | None":
        """Check the options. None stands for a single network."""
        if layer is not None and time is not None:
            raise ValueError("a network has layers or times, not both; leave out the option layer or time")
        if window is not None and time is None:
            raise ValueError("the option window needs the option time, which names the column of the times")
        option, column = ("layer", layer) if time is None else ("time", time)
        if column is None:
            return None
        if isinstance(column, bool) or not isinstance(column, str | numbers.Integral):
            raise ValueError(f"the option {option} must be the name or number of a column, not {column!r:.40}")
        return Split(option, str(column), None if window is None else parse_window(window))


@dataclasses.dataclass
class Options:
    """The options of `read_network`, checked. None leaves a choice to be detected."""

    weight: str | None = DEFAULT_WEIGHT
    directed: bool | None = None
    columns: Sequence[str | int] | None = None
    header: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: bool | str | None = None
    encoding: str | None = None
    sheet: str | None = None
    signed: bool = False
    bipartite: bool | None = None
    split: Split | None = None
    shape: Shape | None = None
    only_signs: bool = dataclasses.field(init=False)  # without weights, the default ones are read for their signs

    def __post_init__(self) -> None:
        self.only_signs = self.signed and self.weight is None
        if self.only_signs:
            self.weight = DEFAULT_WEIGHT
        if isinstance(self.weight, numbers.Integral) and not isinstance(self.weight, bool):
            self.weight = str(self.weight)
        if isinstance(self.columns, str):
            self.columns = self.columns.split(",")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
        for name, valid, expected in (
            ("weight", isinstance(self.weight, str), "the name or number of a column, or an attribute"),
            ("directed", self.directed in (True, False), "true or false"),
            ("bipartite", self.bipartite in (True, False), "true or false"),
            ("comments", self.comments in (True, False, "#", "%", "# ", "% "), "true, false, '#', '%', '# ' or '% '"),
            ("columns", isinstance(self.columns, Sequence) and len(self.columns) == 2, "two columns"),
            ("header", isinstance(self.header, int) and self.header >= 0, "a line number, or 0 for none"),
            ("delimiter", self.delimiter in list("\t ,;|:~^&/!=@$*+-_"), "tab, space or a sign such as ';'"),
            ("decimal", self.decimal in (".", ","), "'.' or ','"),
            ("encoding", _is_encoding(self.encoding), "the name of an encoding, such as cp1250"),
        ):
            if getattr(self, name) is not None and not valid:
                raise ValueError(f"the option {name} must be {expected}, not {getattr(self, name)!r}")

    @property
    def names_columns(self) -> bool:
        """Whether an option names a column, which only a table of edges has."""
        return self.columns is not None or self.split is not None or self.weight not in (None, DEFAULT_WEIGHT)


def _is_encoding(name: Any) -> bool:
    try:
        return isinstance(codecs.lookup(name).name, str) and bool("a".encode(name))
    except (LookupError, TypeError, ValueError):
        return False
