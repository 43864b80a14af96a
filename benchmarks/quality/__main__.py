"""How well AQCM recovers known communities, beside its peers in the same run.

    python -m benchmarks.quality --data FOLDER --output docs

Without a data folder, only generated graphs and scikit-learn's point sets are used.
"""

import argparse
from pathlib import Path

from ..tables import write
from .choice import choice
from .covers import groups, overlap
from .inputs.arrivals import arrivals
from .inputs.features import features
from .inputs.layers import layers
from .inputs.seeds import seeds
from .inputs.sides import sides
from .inputs.snapshots import snapshots
from .options import options
from .partitions import generated, levels, neighbours, public, test_set
from .points import points
from .scale import scale
from .study import Study
from .trust import trust
from .unlabelled import false_alarms, held_out

PARTS = {
    part.__name__: part
    for part in (
        choice,
        generated,
        neighbours,
        public,
        scale,
        levels,
        overlap,
        groups,
        options,
        features,
        points,
        arrivals,
        layers,
        sides,
        snapshots,
        trust,
        seeds,
        test_set,
        held_out,
        false_alarms,
    )
}
NEED_DATA = ("choice", "sides", "features", "public", "groups", "test_set", "held_out")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks and point sets")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--fast-peers", action="store_true", help="leave out the peers that take minutes")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    given = parser.parse_args()
    study = Study(given.data, range(given.first_seed, given.first_seed + given.seeds), not given.fast_peers)
    for part in given.only:
        if given.data or part not in NEED_DATA:
            for name, table in PARTS[part](study).items():
                write(table, f"quality-{name}", given.output)


if __name__ == "__main__":
    main()
