"""What the text of a cell stands for: a number with either decimal mark, a truth value, or a missing value."""

import re

GROUP_SEPARATORS = " '’\xa0\u202f"
_MISSING = ("", "na", "nan", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", ".")
VALUE_WORDS = dict.fromkeys(_MISSING, "nan") | {"true": "1", "false": "0", "inf": "inf", "+inf": "inf", "-inf": "-inf"}


def _number_pattern(decimal: str, grouper: str) -> str:
    whole = f"[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouper}{GROUP_SEPARATORS}][0-9]{{3}})+"
    return f"^[+-]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?$"


NUMBER_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
NUMBER = re.compile("|".join(NUMBER_PATTERNS.values()))


def is_number(text: str) -> bool:
    """Whether this is a number with either decimal mark."""
    return bool(NUMBER.match(text))


def is_missing(cell: str) -> bool:
    """Whether this is one of the ways to leave a cell empty."""
    return cell.lower() in _MISSING


def is_value(cell: str) -> bool:
    """Whether a matrix could hold this."""
    return cell.lower() in VALUE_WORDS or is_number(cell)
