"""What GraphML and GEXF share: safe XML, and values of a declared type."""

import re
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...network.tables.messages import shown
from ..unpack import refuse_entities

_XML_PROLOG = re.compile(r"\A(\s*)<\?xml[^>]*>")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str | None, Callable[[str], Any]] = {
    "boolean": lambda text: _TRUTHS[text.strip().lower()],
    **dict.fromkeys(("int", "integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
}


def parse_xml(text: str, tag: str) -> Element:
    """The element ``tag``, with all namespaces removed, since writers spell each of them in several ways."""
    xml = _XML_PROLOG.sub(r"\1", text).encode()  # the declaration may name an encoding that is already undone
    refuse_entities(xml)
    root = ElementTree.fromstring(xml)
    local: dict[str, str] = {}
    for element in root.iter():
        element.tag = local.get(element.tag) or local.setdefault(element.tag, element.tag.rpartition("}")[2])
    found = next(root.iter(tag), None)
    if found is None or found.find("graph") is None:
        raise ValueError(f"it has no <graph> within <{tag}>")
    return found


def required(element: Element, name: str) -> str:
    """An XML attribute that the format demands."""
    value = element.get(name)
    if value is None:
        raise ValueError(f"one <{element.tag}> has no {name}; add it")
    return value


def chosen(element: Element, name: str, meanings: dict[str, Any], default: Any) -> Any:
    """The meaning of an XML attribute that takes one of a few words."""
    word = element.get(name, "").strip().lower()
    if word and word not in meanings:
        raise ValueError(f"one <{element.tag}> has {name}={shown(word)}; write {' or '.join(meanings)}")
    return meanings.get(word, default)


def truth(element: Element, name: str, default: bool) -> bool:
    """An XML attribute that is true or false."""
    return chosen(element, name, _TRUTHS, default)


def value_of(text: str, kind: str | None) -> Any:
    """Text in its declared type. What does not suit the type stays text."""
    try:
        return _TYPES.get(kind, str)(text)
    except (KeyError, ValueError):
        return text if text.strip() else ""
