import importlib
import os

from eedi_fleet.tuning import tune_process

tune_process()
# On a few rows, polars' threads take longer to wake than to work. Commands in a new Python keep them.
os.environ["POLARS_MAX_THREADS"] = "1"
importlib.import_module("polars").thread_pool_size()
del os.environ["POLARS_MAX_THREADS"]
