import gc
import importlib
import os

# As the command line does, and before numpy is imported. The workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# On a few rows, polars' threads take longer to wake than to work. Commands in a new Python keep them.
os.environ["POLARS_MAX_THREADS"] = "1"
importlib.import_module("polars").thread_pool_size()
del os.environ["POLARS_MAX_THREADS"]
gc.set_threshold(100_000)
