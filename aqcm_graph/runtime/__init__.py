"""What every other part stands on: threads, Dask, numba, memory limits, atomic writes and checks of arguments."""
