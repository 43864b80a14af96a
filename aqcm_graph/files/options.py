"""The caller's choices, and what every reader does with ``weight``."""

import codecs
import contextlib
import dataclasses
import numbers
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..network.checked import DEFAULT_WEIGHT
from ..network.tables.assembly import Split
from ..runtime.limits import TooLargeError

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# openpyxl remarks on every style and extension that it lacks. What it says of a cell concerns the data.
_HUSH = ("ignore", re.compile("(?!Cell )"), UserWarning, re.compile("openpyxl"), 0)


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
    split: Split | None = None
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
            ("comments", self.comments in (True, False, "#", "%", "# ", "% "), "true, false, '#', '%', '# ' or '% '"),
            ("columns", isinstance(self.columns, Sequence) and len(self.columns) == 2, "two columns"),
            ("header", isinstance(self.header, int) and self.header >= 0, "a line number, or 0 for none"),
            ("delimiter", self.delimiter in list("\t ,;|:~^&/!=@$*+-_"), "tab, space or a sign such as ';'"),
            ("decimal", self.decimal in (".", ","), "'.' or ','"),
            ("encoding", _is_encoding(self.encoding), "the name of an encoding, such as cp1250"),
        ):
            if getattr(self, name) is not None and not valid:
                raise ValueError(f"the option {name} must be {expected}, not {getattr(self, name)!r}")


def _is_encoding(name: Any) -> bool:
    try:
        return isinstance(codecs.lookup(name).name, str) and bool("a".encode(name))
    except (LookupError, TypeError, ValueError):
        return False


def shown(value: Any) -> str:
    """A value from a file as it appears in a message: quoted, short and on one line."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Iterable[Any]) -> str:
    """The first few names, for a message."""
    quoted = [shown(name) for name in names]
    return ", ".join(quoted[:20] + ["..."] * (len(quoted) > 20)) or "none"


def find_weight(weight: str | None, names: Iterable[str]) -> str | None:
    """The edge attribute that ``weight`` names in any letter case. Only the default may be absent."""
    if weight is None:
        return None
    names = sorted(names, key=lambda name: (name != weight, name))
    found = next((name for name in names if name.casefold() == weight.casefold()), None)
    if found is None and weight != DEFAULT_WEIGHT:
        raise ValueError(f"the option weight names {weight!r}, but the edge attributes are: {listed(names)}")
    return found


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever a parser raises on a damaged file into one line."""
    # catch_warnings would restore the filters that it saw, another thread's among them. This takes back only its own.
    filters: Any = warnings.filters
    filters.insert(0, _HUSH)
    try:
        yield
    except (TooLargeError, ImportError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        if isinstance(error, KeyError):
            reason = f"{reason} is missing or unknown"
        raise ValueError(f"not a readable {kind} file: {reason}") from error
    finally:
        with contextlib.suppress(ValueError):  # the filters were reset meanwhile
            filters.remove(_HUSH)
