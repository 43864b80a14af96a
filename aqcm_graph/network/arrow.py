"""Tables and columns of polars, pyarrow and any other library that speaks Arrow's protocol, as those of pandas."""

import sys
from typing import Any

import numpy as np

from .checked import Network


def is_pandas_frame(value: Any) -> bool:
    """Whether this is a DataFrame of pandas, found without importing pandas."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_arrow(value: Any) -> bool:
    """Whether this is a table or a column to convert. Those of pandas speak the protocol too, but have an index."""
    if is_pandas_frame(value) or ("pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)):
        return False
    return hasattr(type(value), "__arrow_c_stream__") or hasattr(type(value), "__arrow_c_array__")


def is_arrow_table(value: Any) -> bool:
    """Whether it has columns, found without reading it, since a stream can be read only once."""
    return is_arrow(value) and (hasattr(type(value), "schema") or hasattr(value, "columns"))


def as_pandas(value: Any) -> Any:
    """A table as a DataFrame, and a column as a Series. Anything else stays as it is."""
    if not is_arrow(value):
        return value
    import pyarrow as pa

    try:
        if is_arrow_table(value):
            return _frame(pa.table(value))
        if hasattr(value, "to_frame"):  # older polars exports categories rightly only in a table
            return _frame(pa.table(value.to_frame())).iloc[:, 0].rename(value.name or None)
        column = pa.chunked_array(value if hasattr(value, "__arrow_c_stream__") else [pa.array(value)])
        return _frame(pa.table({"": column}))[""].rename(None)
    except pa.ArrowException as error:
        raise ValueError(
            f"the {type(value).__name__} cannot be read through Arrow; cast or drop the column at fault: {error}"
        ) from None


def _frame(table: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    try:
        return table.to_pandas(integer_object_nulls=True)  # as floats, long ids would lose digits
    except (pa.ArrowNotImplementedError, pa.ArrowTypeError):  # such as for polars' lists of text
        if table.num_columns > 1:
            return pd.concat(
                [_frame(pa.table([table[at]], [name])) for at, name in enumerate(table.column_names)], axis=1
            )
        kind = "category" if pa.types.is_dictionary(table[0].type) else object
        return pd.Series(table[0].to_pylist(), dtype=kind).to_frame(table.column_names[0])


def as_list(value: Any) -> Any:
    """A column as a list of Python's values, and otherwise as `as_pandas`."""
    return as_pandas(value).tolist() if is_arrow(value) and not is_arrow_table(value) else as_pandas(value)


def is_numbered(network: Network) -> bool:
    """Whether the nodes are 0, 1, 2 and so on, in whatever order."""
    return network.labels == list(range(len(network)))


def in_graph_order(values: Any, network: Network, name: str) -> Any:
    """As `by_node`, and an array, a list or a Series with the default index becomes a mapping from each node."""
    import pandas as pd

    values = by_node(values, network, name)
    is_counted = isinstance(values, pd.Series | pd.DataFrame) and isinstance(values.index, pd.RangeIndex)
    if is_counted and not all(number in network.index for number in values.index):
        values = values.to_numpy()
    elif isinstance(values, pd.DataFrame):
        return dict(zip(values.index, values.to_numpy().tolist(), strict=True))
    if not isinstance(values, np.ndarray | pd.Index | pd.api.extensions.ExtensionArray | list | tuple):
        return values
    if len(values) != len(network):
        raise ValueError(
            f"{name} has {len(values):,} values, but the graph has {len(network):,} nodes; "
            "give one per node in the order of the graph, or a mapping from node to value"
        )
    rows = list(values)
    return {label: rows[place] for label, place in zip(network.labels, network.position.tolist(), strict=True)}


def _names_rows_of_a_matrix(value: Any, network: Network) -> bool:
    """Whether a pandas object has a text for each node of a matrix, such as the barcodes of cells."""
    if not hasattr(value, "iloc") or len(value) != len(network) or value.index.inferred_type != "string":
        return False
    is_shuffled = all(map(str.isdecimal, value.index)) and not value.index.map(int).is_monotonic_increasing
    return not is_shuffled and is_numbered(network) and bool((np.diff(network.position) == 1).all())


def by_node(value: Any, network: Network, name: str) -> Any:
    """As `as_pandas`, with the nodes as the index.

    Arrow has no index, so that is a table's column that names every node once. Without one, row i is the node i if
    the nodes are so numbered, as with pandas' default index, and otherwise the rows are in the order of the graph.
    """
    if not is_arrow(value):
        return value.set_axis(network.labels) if _names_rows_of_a_matrix(value, network) else value
    import pandas as pd

    rows = as_pandas(value)
    if not isinstance(rows.index, pd.RangeIndex):  # pyarrow keeps the index of a table that came from pandas
        return rows
    if rows.ndim == 2 and rows.shape[1] > 1:
        for key, column in rows.select_dtypes(exclude=["floating", "bool"]).items():
            if all(map(pd.api.types.is_hashable, column)) and column.is_unique and network.index.keys() <= {*column}:
                return rows.set_index(key)
    if len(rows) != len(network):
        raise ValueError(
            f"{name} has {len(rows):,} rows, but the graph has {len(network):,} nodes; give one row per node, in the "
            f"order of the graph{', or a column that names every node' * (rows.ndim == 2)}"
        )
    if is_numbered(network):
        return rows
    nodes = [network.labels[node] for node in np.argsort(network.position).tolist()]
    return rows.set_axis(pd.Index(nodes, tupleize_cols=False))
