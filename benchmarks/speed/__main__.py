"""Time and peak memory beside the peers, in the same run. Needs Linux.

    python -m benchmarks.speed --data FOLDER --output docs

Without a data folder, only generated graphs are used.
"""

import argparse
from pathlib import Path

from ..tables import write
from .cores import cluster, cores, many_runs
from .hierarchy import cuts, exact, trust
from .inputs import features, multilayer, points, seeds
from .leiden import leiden
from .partitions import backend, default, huge, shapes
from .versions import first_call, modularity

PARTS = {
    part.__name__: part
    for part in (
        leiden,
        modularity,
        cores,
        backend,
        first_call,
        default,
        huge,
        exact,
        shapes,
        cuts,
        cluster,
        many_runs,
        points,
        features,
        multilayer,
        seeds,
        trust,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--patience", type=float, default=400, help="seconds after which a method is given up")
    parser.add_argument("--baseline", type=Path, help="another checkout, for the first call and the modularity")
    options = parser.parse_args()
    for name in options.only:
        write(PARTS[name](options), f"speed-{name}", options.output)


if __name__ == "__main__":
    main()
