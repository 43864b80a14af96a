"""What the command says on standard error."""

import contextlib
import re
import sys

PROGRAM = "aqcm-graph"

# The library's messages name arguments. Here they are flags.
_ARGUMENT = re.compile(
    r"""\b(?:the option )?(cut|mode|k|level|n_communities|min_size|max_size|min_strength|format)=["']?(\w+)["']?"""
)
_OPTION = re.compile(r"\bthe option (\w+)(?: or (weight|columns|encoding|layer|time)\b)?(?: of read_network)?")
_NO_WEIGHT = re.compile(r"set the option weight to none\b|(?<=or )to none\b")
_SWITCH = re.compile(r"turn the option (\w+) (on|off)(?:( (?:to|if) [^,]+, or) off)?")


def say(*lines: str) -> None:
    """Print to standard error. If nobody listens, the job goes on."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"{PROGRAM}: " + "\n".join(lines), file=sys.stderr)


def flag(name: str) -> str:
    """The flag for one of the library's arguments."""
    return "--" + name.replace("_", "-")


def describe(problem: object) -> str:
    """An error or a warning as one line, in the words of the command line."""
    if isinstance(problem, OSError) and problem.strerror:
        text = f"{problem.filename}: {problem.strerror}" if problem.filename else problem.strerror
    elif isinstance(problem, MemoryError) and not str(problem):
        text = "out of memory"
    else:
        text = _SWITCH.sub(_switch, str(problem).replace("signed=True", "--signed"))
        text = re.sub(r"^layer_weights\b", "--layer-weights", text)
        text = _NO_WEIGHT.sub("give --no-weight", text.replace("the option comments to", "--comment-sign to"))
        text = _ARGUMENT.sub(lambda found: f"{flag(found[1])} {found[2]}", text)
        text = _OPTION.sub(lambda found: " or ".join(map(flag, filter(None, found.groups()))), text)
    return " ".join(text.splitlines())


def _switch(found: re.Match[str]) -> str:
    name, state, otherwise = found.groups()
    text = f"give --{name}" if state == "on" else f"give --no-{name}"
    return f"{text}{otherwise} --no-{name}" if otherwise else text
