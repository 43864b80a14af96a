"""The nodes' own data."""

from .checked import Network

_NAMES = ("label", "name", "title")


def name_attribute(network: Network) -> str | None:
    """The attribute that people see in place of an id. It must tell most nodes apart, as a class label does not."""
    for wanted in _NAMES:
        for key, values in network.attributes.items():
            known = [str(value) for value in values if value is not None] if str(key).lower() == wanted else []
            if 2 * len(set(known)) > len(known):
                return key
    return None


def display_names(network: Network) -> list[str]:
    """What people see of each node."""
    names = network.attributes[key] if (key := name_attribute(network)) is not None else network.labels
    return [
        str(label if name is None or name == "" else name) for name, label in zip(names, network.labels, strict=True)
    ]
